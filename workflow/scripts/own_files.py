"""Read the user's own files as the command line does, and cache their rows."""

import logging
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from kerntest.study import store
from kerntest.study.jobs import Job
from kerntest.study.script import execute
from kerntest.tables.choosing import SharedColumns
from kerntest.tables.reading import Reading
from kerntest.tables.samples import Request, read_samples


class OwnFilesJob(Job):
    columns: list[str]
    seed: int


def run(job: OwnFilesJob, output: Path, *, files: Sequence[Path]) -> None:
    reading = Reading()
    with ExitStack() as cleanup:
        shared = SharedColumns.open(list(map(str, files)), reading, cleanup)
        columns = shared.choose(shared.find_all("columns", job["columns"]))
        _, samples = read_samples(shared, columns, Request(seed=job["seed"]))
    for notice in reading.notices.texts:
        logging.getLogger("kerntest").info(notice)
        print(notice)
    values, encoding = samples.as_features()
    about = {"columns": [feature.name for feature in encoding.features]}
    store.write(output, "files", job, ((about, {"rows": each}) for each in values))


if __name__ == "__main__":
    execute(run, globals())
