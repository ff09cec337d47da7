"""Make this run the recorded one, for the papers whose records were built."""

from collections.abc import Sequence
from pathlib import Path

from kerntest.study.report.records import Record
from kerntest.study.runtime.jobs import Job


def run(job: Job, output: Path, *, records: Sequence[Path]) -> None:
    """`output` is the folder of the recorded run."""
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
        record.shareable().write(output / f"{record.paper}.json.xz")
