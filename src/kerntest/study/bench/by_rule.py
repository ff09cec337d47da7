"""A method that is a rule runs in a Snakemake of its own, whose failure ends only that."""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypedDict

import numpy as np

from kerntest.study import store
from kerntest.study.bench.in_python import kill_with_children
from kerntest.study.bench.trials import Answer, Draws, Failure
from kerntest.study.problems import DRAW_KEYS
from kerntest.study.rule_files import arrays_cell, read_answers

#: Seconds beyond the trials' limits, for Snakemake and the program to start.
START_UP = 20.0
#: Shards start small, so that a hang is soon noticed, and grow, since each costs a start.
FIRST_SHARD, GROWTH, MOST_BYTES = 20, 4, 200_000_000


class Nested(TypedDict):
    """How to call Snakemake, and the patterns of a rule's files."""

    arguments: list[str]
    settings: dict[str, Any]
    arrays: str
    pvalues: str
    log: str


class ByRule:
    def __init__(self, nested: Nested, digest: str, time_limit: float) -> None:
        self._nested, self._digest, self._limit = nested, digest, time_limit

    def answers(self, draws: Draws, wanted: range) -> Iterator[list[Answer]]:
        first, question = draws[0], draws.case["question"]
        most = max(1, MOST_BYTES // sum(8 * np.size(first[key]) for key in DRAW_KEYS[question]))
        done = 0
        while shard := wanted[done : done + min(max(FIRST_SHARD, GROWTH * done), most)]:
            yield self._run(draws, shard)
            done += len(shard)

    def close(self) -> None:
        pass

    def _run(self, draws: Draws, shard: range) -> list[Answer]:
        case, trials = draws.case, f"trials {shard.start} to {shard.stop - 1}"
        place = {"experiment": f"bench/{case['name']}", "digest": self._digest}
        place["shard"] = f"{shard.start}-{shard.stop}"
        arrays, pvalues, log = (
            Path(pattern.format(**place))
            for pattern in (self._nested["arrays"], self._nested["pvalues"], self._nested["log"])
        )
        cells = (
            arrays_cell(case["question"], case["point"], draws.seed(t), draws[t]) for t in shard
        )
        store.write(arrays, "arrays", {}, cells)
        settings = arrays.with_suffix(".json")
        settings.write_text(json.dumps(self._nested["settings"]))
        pvalues.unlink(missing_ok=True)
        try:
            self._call([str(pvalues), f"--configfile={settings}"], len(shard), log, trials)
            try:
                answers = read_answers(pvalues, len(shard), timed=False)
            except ValueError as error:
                raise Failure("crashed", str(error)) from None
        finally:
            for file in (arrays, settings, pvalues):
                file.unlink(missing_ok=True)
        if any(seconds > self._limit for _, seconds in answers[shard.start == 0 :]):
            raise Failure("timed out", f"One of {trials} took over {self._limit:g} s.")
        return answers

    def _call(self, arguments: list[str], count: int, log: Path, trials: str) -> None:
        command = [sys.executable, "-P", "-m", "snakemake", *arguments, *self._nested["arguments"]]
        with subprocess.Popen(command, stdout=sys.stderr) as process:
            try:
                process.wait(START_UP + count * self._limit)
            except subprocess.TimeoutExpired:
                kill_with_children(process.pid)
                raise Failure(
                    "timed out", f"Its {trials} took over {self._limit:g} s each."
                ) from None
        if process.returncode:
            lines = log.read_text(errors="replace").strip().splitlines() if log.exists() else []
            raise Failure("crashed", f"In {trials}: {lines[-1] if lines else 'its rule failed.'}")
