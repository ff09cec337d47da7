"""The pipeline's job that reads users' own files as the command line does, and caches the rows."""

import logging
from contextlib import ExitStack
from pathlib import Path

from kerntest.study import store
from kerntest.study.__main__ import main
from kerntest.tables.choosing import SharedColumns
from kerntest.tables.reading import Reading
from kerntest.tables.samples import Request, read_samples


def run(job: store.Job, inputs: list[Path], output: Path) -> None:
    reading = Reading()
    with ExitStack() as cleanup:
        shared = SharedColumns.open(list(map(str, inputs)), reading, cleanup)
        columns = shared.choose(shared.find_all("columns", job["columns"]))
        samples = read_samples(shared, columns, Request(seed=job["seed"]))
    for notice in reading.notices:
        logging.getLogger("kerntest").info(notice)
        print(notice)
    about = {"columns": [feature for column in columns for feature in column.features]}
    store.write(output, "files", job, ((about, {"rows": each.values}) for each in samples))


if __name__ == "__main__":
    main(run)
