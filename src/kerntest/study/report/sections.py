"""What every page says of a paper's claims."""

from typing import Any

from kerntest.study.jobs import Job
from kerntest.study.report.claims import Paper
from kerntest.study.report.curves import Results
from kerntest.study.report.records import Record
from kerntest.study.report.settings import SOURCES
from kerntest.study.report.verdicts import judge


class ClaimsJob(Job):
    paper: str
    #: That of its claims.py.
    module: str
    #: By method, its label in the figures.
    labels: dict[str, str]
    #: The scale and the seed, as in "full/seed0", or "recorded".
    run: str


def judged(job: ClaimsJob, record: Record) -> dict[str, Any]:
    paper, results = Paper.load(job["module"]), Results(record, job["labels"])
    settings = paper.settings
    caveats = (caveat for figure in record.figures.values() for caveat in figure["job"]["caveats"])
    return {
        "paper": job["paper"],
        "title": paper.TITLE,
        "summary": paper.SUMMARY,
        "main_figure": paper.MAIN_FIGURE,
        "conventions": paper.CONVENTIONS,
        "provenance": record.provenance,
        "caveats": list(dict.fromkeys(caveats)),
        "claims": [
            {"number": number, **judge(claim, results, settings)}
            for number, claim in enumerate(paper.claims, start=1)
        ],
        "settings": [vars(each) | {"source": SOURCES[each.source]} for each in settings],
        "checks": record.checks,
    }
