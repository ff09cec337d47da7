"""Make the CSV of the numbers that a figure plots, by default with summaries/rates.py."""

from collections.abc import Sequence
from pathlib import Path

from kerntest.study.script import execute
from kerntest.study.summaries import Summary, TableInputs, TableJob


def run(
    job: TableJob,
    output: Path,
    *,
    tests: Sequence[Path] = (),
    statistics: Sequence[Path] = (),
    published: Sequence[Path] = (),
    models: Sequence[Path] = (),
    data: Path | None = None,
    dataset: Path | None = None,
    pools: Sequence[Path] = (),
) -> None:
    inputs = TableInputs(tests, published, statistics, models, data, dataset, pools)
    Summary.find(job["summary"]).summarise(job, inputs).write(output)


if __name__ == "__main__":
    execute(run, globals())
