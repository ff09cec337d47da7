"""Check the p-values that a rule wrote, and store them as the test stage would."""

import math
from collections import defaultdict
from pathlib import Path

import numpy as np

from kerntest.study import store
from kerntest.study.draws import cells_by_seed
from kerntest.study.jobs import ExperimentJob
from kerntest.study.script import execute


class CheckedPvaluesJob(ExperimentJob):
    label: str
    alpha: float
    trials: list[int]
    timed: bool


def run(job: CheckedPvaluesJob, output: Path, *, data: Path, pvalues: Path) -> None:
    by_seed = cells_by_seed(data, only=range(*job["trials"]))
    draws = [(cell, point) for cells in by_seed.values() for cell, (point, _) in cells.items()]
    lines = pvalues.read_text(encoding="utf-8-sig", errors="replace").rstrip().splitlines()
    if len(lines) != len(draws):
        raise ValueError(
            f"{pvalues} has {len(lines)} lines, and must have one for each of {len(draws)} draws."
        )
    answers = defaultdict(list)
    for number, ((cell, _), line) in enumerate(zip(draws, lines, strict=True), start=1):
        answers[cell].append(_answer(line, job["timed"], f"Line {number} of {pvalues}"))
    cells = (
        ({**point, "method": job["label"]}, _arrays(answers[cell], job["alpha"]))
        for cell, point in dict(draws).items()
    )
    store.write(output, "tests", {**job, "valid": {job["label"]: True}}, cells)


def _answer(line: str, timed: bool, place: str) -> list[float]:
    """Return a line's p-value, and in a timed experiment its seconds."""
    try:
        numbers = [float(word) for word in line.split()]
    except ValueError:
        numbers = []
    if len(numbers) not in (1, 2) or not 0 <= numbers[0] <= 1 or not 0 <= numbers[-1] < math.inf:
        raise ValueError(
            f"{place} is {line[:60]!r}. It must be a p-value from 0 to 1, and may add a space and "
            "the test's seconds."
        )
    if timed and len(numbers) == 1:
        raise ValueError(
            f"{place} must add a space and the test's seconds: the figure shows times."
        )
    return numbers[: 1 + timed]


def _arrays(answers: list[list[float]], alpha: float) -> store.Arrays:
    arrays = dict(zip(("pvalue", "seconds"), np.transpose(answers), strict=False))
    return arrays | {"reject": arrays["pvalue"] <= alpha}


if __name__ == "__main__":
    execute(run, globals())
