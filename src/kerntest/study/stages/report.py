"""Join papers' sections into one self-contained page."""

import json
from collections.abc import Sequence
from pathlib import Path

from kerntest.study.report.templates import render
from kerntest.study.runtime.files import write_text
from kerntest.study.runtime.jobs import Job


class ReportJob(Job):
    run: str


def run(job: ReportJob, output: Path, *, sections: Sequence[Path]) -> None:
    read = [json.loads(path.read_bytes()) for path in sections]
    write_text(output, render("report.html", sections=read, run=job["run"]))
