"""Write out a shard's draws, for a method in another language."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from kerntest.study import store
from kerntest.study.draws import replay
from kerntest.study.jobs import ExperimentJob
from kerntest.study.problems import DRAW_KEYS
from kerntest.study.script import execute


class ArraysJob(ExperimentJob):
    trials: list[int]


def run(
    job: ArraysJob,
    output: Path,
    *,
    data: Path,
    dataset: Path | None = None,
    pools: Sequence[Path] = (),
) -> None:
    cells = (
        (
            {**trial.point, "seed": trial.seed % 2**31},  # fits every language's integers
            {name: np.asarray(trial.data[name], np.float64) for name in DRAW_KEYS[job["question"]]},
        )
        for trial in replay(data, dataset, pools, only=range(*job["trials"]))
    )
    store.write(output, "arrays", job, cells)


if __name__ == "__main__":
    execute(run, globals())
