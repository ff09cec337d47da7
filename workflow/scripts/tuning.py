"""Choose each method's bandwidth at each grid point, on draws of its own, once per group of trials.

Groups share no draws, so they are independent, and intervals on their means cover a tuning's luck.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NotRequired

import numpy as np

from kerntest.arrays import Rows
from kerntest.methods.two_sample._tuned import Scan
from kerntest.study import store
from kerntest.study.draws import Sampler, runs_at
from kerntest.study.jobs import MethodsJob
from kerntest.study.problems import DRAW_KEYS
from kerntest.study.questions import create_method
from kerntest.study.script import execute
from kerntest.study.seeds import derive_seed, generator_for

LOG_FLOOR = np.log(1e-16)


class TuningJob(MethodsJob):
    points: list[store.Point]
    #: The pairs of samples that the log p-value is averaged over.
    pairs: int
    #: Also choose on only so many of the first pairs.
    fewer_pairs: NotRequired[list[int]]
    #: The shard's first group, and the one after its last.
    groups: list[int]
    #: Bandwidths are `unit` times a power of two, from the first of `exponents` to the last.
    unit: float
    exponents: list[int]


def run(
    job: TuningJob, output: Path, *, dataset: Path | None = None, pools: Sequence[Path] = ()
) -> None:
    sampler = Sampler(job["problem"], job["seed"], job["dataset"], dataset, pools, training=True)
    store.write(output, "tuning", job, _cells(job, sampler))


def _cells(job: TuningJob, sampler: Sampler) -> Iterator[store.Cell]:
    counts = {"bandwidth": job["pairs"]} | {f"bandwidth_{k}": k for k in job.get("fewer_pairs", [])}
    sharing = defaultdict(list)  # points that share their trials' draws share these too
    for point in job["points"]:
        if any(runs_at(spec, point) for spec in job["methods"].values()):
            sharing[sampler.problem.trial_seed(job["seed"], point, 0)].append(point)
    for first_seed, points in sharing.items():
        chosen = defaultdict(list)
        for group in range(*job["groups"]):
            seeds = [derive_seed(first_seed, "tuning", group, pair) for pair in range(job["pairs"])]
            for cell, scans in _scans(job, sampler, points, seeds).items():
                chosen[cell].append([_best(scans[:count], job) for count in counts.values()])
        for (place, label), rows in chosen.items():
            arrays = dict(zip(counts, np.transpose(rows), strict=True))
            yield {**points[place], "method": label}, arrays


def _scans(
    job: TuningJob, sampler: Sampler, points: list[store.Point], seeds: list[int]
) -> dict[tuple[int, str], list[Scan]]:
    """By a point's place and a method's label, return a scan of each seed's draw."""
    scans: dict[tuple[int, str], list[Scan]] = defaultdict(list)
    prepare = sampler.problem.prepare
    for seed in seeds:
        wanted = [(p, prepare(np.random.default_rng(seed), **p) if prepare else {}) for p in points]
        for place, draw in enumerate(sampler.draws(seed, wanted)):
            for label, spec in job["methods"].items():
                if runs_at(spec, points[place]):
                    method: Any = create_method(job["question"], spec["method"], spec["options"])
                    rows = (
                        Rows(draw[k][: spec["tuning_rows"]]) for k in DRAW_KEYS[job["question"]]
                    )
                    scans[place, label].append(
                        cache(method.scan(*rows, generator_for(seed, label)))
                    )
    return dict(scans)


def _best(scans: Sequence[Scan], job: TuningJob) -> float:
    """Search whole powers of two, then the half-steps beside the best. Ties go to the larger."""

    def loss(exponent: float) -> float:
        outcomes = (scan(job["unit"] * 2.0**exponent) for scan in scans)
        return float(np.mean([max(outcome.log_pvalue.item(), LOG_FLOOR) for outcome in outcomes]))

    first, last = job["exponents"]
    whole: float = min(range(last, first - 1, -1), key=loss)
    return float(job["unit"] * 2 ** min((whole + 0.5, whole, whole - 0.5), key=loss))


if __name__ == "__main__":
    execute(run, globals())
