"""Give a verdict on each claim of papers/<paper>/claims.py."""

from pathlib import Path

from kerntest.study.files import write_text
from kerntest.study.report.pages import render
from kerntest.study.report.records import Record
from kerntest.study.report.sections import ClaimsJob, judged
from kerntest.study.script import execute


def run(job: ClaimsJob, output: Path, *, record: Path) -> None:
    write_text(output, render("claims.md", **judged(job, Record.read(record))))


if __name__ == "__main__":
    execute(run, globals())
