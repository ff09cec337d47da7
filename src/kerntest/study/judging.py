"""The verdicts on one paper's claims, from the tables of its figures."""

from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

from kerntest.scanning import find_module
from kerntest.study.claims._verdicts import Tables, judge
from kerntest.study.store import Job
from kerntest.study.table import Table


def find_claims(paper: str) -> ModuleType:
    return find_module("paper", paper, "kerntest.study.claims")


def verdicts(job: Job, files: list[Path]) -> Iterator[dict[str, str]]:
    """Methods that the user added to a figure are no part of the paper's claims."""
    read = {
        name: Table(row for row in Table.read(file) if row.get("method") not in added)
        for (name, added), file in zip(job["tables"].items(), files, strict=True)
    }
    tables = Tables(read, job["lacking"], job["stand_ins"])
    for claim in find_claims(job["paper"]).CLAIMS:
        verdict = judge(claim, tables)
        statement = " ".join(claim.__doc__.split())
        yield {"statement": statement, "verdict": verdict.word, "evidence": verdict.evidence}
