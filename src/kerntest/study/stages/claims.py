"""Give a verdict on each claim of papers/<paper>/claims.py, from its figures' tables."""

from collections.abc import Sequence
from pathlib import Path

from kerntest.study.report.judging import ClaimsJob, Paper, verdicts
from kerntest.study.report.templates import render
from kerntest.study.runtime.files import write_text


def run(
    job: ClaimsJob, output: Path, *, tables: Sequence[Path], references: Sequence[Path] = ()
) -> None:
    paper, claims = Paper.find(job["paper"]), list(verdicts(job, tables, references))
    about = {"title": paper.TITLE, "conventions": paper.CONVENTIONS, **job}
    write_text(output, render("claims.md", claims=claims, **about))
