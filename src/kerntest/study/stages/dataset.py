"""Parse a data set's files once, by ``read`` in datasets/<dataset>.py."""

from collections.abc import Sequence
from pathlib import Path

from kerntest.study.datasets import Dataset
from kerntest.study.runtime import store
from kerntest.study.runtime.jobs import Job


class DatasetJob(Job):
    dataset: str
    files: list[str]


def run(job: DatasetJob, output: Path, *, originals: Sequence[Path]) -> None:
    store.write(output, "dataset", job, [({}, Dataset.find(job["dataset"]).read(list(originals)))])
