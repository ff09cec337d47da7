"""Compute once what several methods share, by ``compute`` in statistics/<statistic>.py."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from kerntest.study import store
from kerntest.study.draws import replay
from kerntest.study.jobs import ExperimentJob
from kerntest.study.script import execute
from kerntest.study.seeds import generator_for
from kerntest.study.statistics import Statistic


class StatisticsJob(ExperimentJob):
    statistic: str
    options: dict[str, Any]


def run(
    job: StatisticsJob,
    output: Path,
    *,
    data: Path,
    dataset: Path | None = None,
    pools: Sequence[Path] = (),
) -> None:
    statistic = Statistic.find(job["statistic"])
    points, results = {}, defaultdict(list)
    for trial in replay(data, dataset, pools):
        rng = generator_for(trial.seed, job["statistic"])
        points[trial.cell] = trial.point
        results[trial.cell].append(vars(statistic.compute(trial.data, rng, **job["options"])))
    cells = (
        (points[cell], {name: np.concatenate([row[name] for row in rows]) for name in rows[0]})
        for cell, rows in results.items()
    )
    store.write(output, "statistics", job, cells)


if __name__ == "__main__":
    execute(run, globals())
