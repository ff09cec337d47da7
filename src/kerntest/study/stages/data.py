"""Store the seeds of a range of trials at every grid point, and any arrays that are costly to draw.

The samples themselves come from ``draw`` in problems/<problem>.py. Later stages call it with these
seeds, through `kerntest.study.runtime.draws.replay`.
"""

from pathlib import Path

import numpy as np

from kerntest.study.problems import Problem
from kerntest.study.runtime import store
from kerntest.study.runtime.jobs import ExperimentJob


class DataJob(ExperimentJob):
    points: list[store.Point]
    #: For each point, the first trial and the one after the last.
    trials: list[list[int]]


def run(job: DataJob, output: Path) -> None:
    spans = zip(job["points"], (range(*span) for span in job["trials"]), strict=True)
    cells = (_cell(job, point, trials) for point, trials in spans if trials)
    store.write(output, "data", job, cells)


def _cell(job: DataJob, point: store.Point, trials: range) -> store.Cell:
    problem = Problem.find(job["problem"])
    seeds = [problem.trial_seed(job["seed"], point, trial) for trial in trials]
    arrays = {"trial": np.array(trials), "seed": np.array(seeds)}
    if problem.prepare:
        prepared = [problem.prepare(np.random.default_rng(seed), **point) for seed in seeds]
        arrays |= {name: np.stack([each[name] for each in prepared]) for name in prepared[0]}
    return point, arrays
