"""Join papers' sections into one self-contained page."""

import json
from collections.abc import Sequence
from pathlib import Path

from kerntest.study.files import write_text
from kerntest.study.jobs import Job
from kerntest.study.report.pages import render
from kerntest.study.script import execute


class ReportJob(Job):
    run: str


def run(job: ReportJob, output: Path, *, sections: Sequence[Path]) -> None:
    read = [json.loads(path.read_bytes()) for path in sections]
    write_text(output, render("report.html", sections=read, run=job["run"]))


if __name__ == "__main__":
    execute(run, globals())
