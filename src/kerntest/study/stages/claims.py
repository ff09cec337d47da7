"""Give a verdict on each claim of papers/<paper>/claims.py."""

from pathlib import Path

from kerntest.study.report.records import Record
from kerntest.study.report.sections import ClaimsJob, judged
from kerntest.study.report.templates import render
from kerntest.study.runtime.files import write_text


def run(job: ClaimsJob, output: Path, *, record: Path) -> None:
    write_text(output, render("claims.md", **judged(job, Record.read(record))))
