"""Write out a shard's draws, for a method in another language."""

from collections.abc import Sequence
from pathlib import Path

from kerntest.study import store
from kerntest.study.draws import replay
from kerntest.study.jobs import ExperimentJob
from kerntest.study.rule_files import arrays_cell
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
        arrays_cell(job["question"], trial.point, trial.seed, trial.data)
        for trial in replay(data, dataset, pools, only=range(*job["trials"]))
    )
    store.write(output, "arrays", job, cells)


if __name__ == "__main__":
    execute(run, globals())
