"""Parse a data set's files once, by ``read`` in datasets/<dataset>.py."""

from collections.abc import Sequence
from pathlib import Path

from kerntest.study import store
from kerntest.study.datasets import Dataset
from kerntest.study.datasets._downloads import DOWNLOADS, FOLDER
from kerntest.study.jobs import Job
from kerntest.study.script import execute


class DatasetJob(Job):
    dataset: str
    files: list[str]


def run(job: DatasetJob, output: Path, *, originals: Sequence[Path]) -> None:
    _verify_downloads(originals)
    store.write(output, "dataset", job, [({}, Dataset.find(job["dataset"]).read(list(originals)))])


def _verify_downloads(paths: Sequence[Path]) -> None:
    """A file may have been copied among the downloads, or damaged since it was fetched."""
    used = {path.absolute() for path in paths}
    faults = []
    for file, download in DOWNLOADS.items():
        path = FOLDER / file
        if path.absolute() in used and not download.matches(path):
            aside = path.replace(path.with_name(f"{path.name}.damaged"))
            faults.append(
                f"{path} is truncated or is another file: its checksum differs. It is now "
                f"{aside.name}."
            )
    if faults:
        raise ValueError(
            f"{' '.join(faults)} Run again with --config download=true. Your own copies belong in "
            "`data_dir`."
        )


if __name__ == "__main__":
    execute(run, globals())
