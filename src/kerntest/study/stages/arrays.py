"""Write out a shard's draws, for a method in another language."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from kerntest.study.problems import DRAW_KEYS
from kerntest.study.runtime import store
from kerntest.study.runtime.draws import replay
from kerntest.study.runtime.jobs import ExperimentJob


class ArraysJob(ExperimentJob):
    question: str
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
