"""Make this run the recorded one, for the papers whose records were built."""

from collections.abc import Sequence
from pathlib import Path

from kerntest.study.jobs import Job
from kerntest.study.report.records import Record
from kerntest.study.script import execute


def run(job: Job, *, records: Sequence[Path]) -> None:
    read = [Record.read(path) for path in records]
    for record in read:
        panels = (
            p for f in record.figures.values() for g in f["job"]["pages"] for p in g["panels"]
        )
        if gaps := [
            *record.lacking.values(),
            *(why for p in panels for why in p["missing"].values()),
        ]:
            raise ValueError(f"The run of {record.paper} is not complete. {gaps[0]}")
    for record in read:
        record.shareable().write(Path("data", "recorded", f"{record.paper}.json.xz"))


if __name__ == "__main__":
    execute(run, globals())
