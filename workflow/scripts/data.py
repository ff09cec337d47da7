"""Store the seeds of a range of trials at every grid point, and any arrays that are costly to draw.

The samples themselves come from ``draw`` in problems/<problem>.py. Later scripts call it with these
seeds, through `kerntest.study.draws.replay`.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from kerntest.study import store
from kerntest.study.draws import Sampler
from kerntest.study.jobs import ExperimentJob
from kerntest.study.problems import Problem
from kerntest.study.script import execute


class DataJob(ExperimentJob):
    points: list[store.Point]
    #: For each point, its own limit on the trials, if it has one.
    most_trials: list[int | None]
    #: The shard's first trial, and the one after its last.
    trials: list[int]


def run(
    job: DataJob, output: Path, *, dataset: Path | None = None, pools: Sequence[Path] = ()
) -> None:
    start, stop = job["trials"]
    if start == 0 and Problem.find(job["problem"]).is_own:
        sampler = Sampler(job["problem"], job["seed"], job["dataset"], dataset, pools)
        for point in job["points"]:
            sampler.check_randomness(point)
    spans = (range(start, min(stop, most or stop)) for most in job["most_trials"])
    cells = (_cell(job, *each) for each in zip(job["points"], spans, strict=True) if each[1])
    store.write(output, "data", job, cells)


def _cell(job: DataJob, point: store.Point, trials: range) -> store.Cell:
    problem = Problem.find(job["problem"])
    seeds = [problem.trial_seed(job["seed"], point, trial) for trial in trials]
    arrays = {"trial": np.array(trials), "seed": np.array(seeds)}
    if problem.prepare:
        prepared = [problem.prepare(np.random.default_rng(seed), **point) for seed in seeds]
        arrays |= {name: np.stack([each[name] for each in prepared]) for name in prepared[0]}
    return point, arrays


if __name__ == "__main__":
    execute(run, globals())
