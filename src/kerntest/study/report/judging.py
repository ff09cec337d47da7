"""The verdicts on one paper's claims, from the tables of its figures."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from kerntest.options import check_choice
from kerntest.study import plugins
from kerntest.study.report.verdicts import Tables, Verdict, judge
from kerntest.study.runtime.jobs import Job
from kerntest.study.runtime.table import Table


@dataclass(frozen=True, kw_only=True)
class Paper(plugins.Plugin):
    """The parts of papers/<paper>/claims.py."""

    kind = "paper"

    TITLE: str
    #: How to read its evidence.
    CONVENTIONS: str
    #: The figures whose tables the claims read, each under a key.
    TABLES: Mapping[str, str]
    #: Functions from those tables to a verdict. Their docstrings state the claims.
    CLAIMS: Sequence[Callable[[Tables], Verdict]]
    #: Further tables, as paths from the project's folder.
    REFERENCES: Mapping[str, str | Path] = field(default_factory=dict)
    IN_COMBINED_REPORT: bool = True
    #: Its place in that report; by default the end.
    POSITION: int | float = math.inf

    @staticmethod
    def names() -> dict[str, str]:
        modules = {name: f"{package}.claims" for name, package in plugins.papers().items()}
        return {
            name: module
            for name, module in modules.items()
            if plugins.path_of(module).with_suffix(".py").exists()
        }

    @classmethod
    def find(cls, name: str) -> Self:
        check_choice("paper", name, cls.names())
        return cls.load(cls.names()[name])


class ClaimsJob(Job):
    paper: str
    #: For each table at hand, by its key, the methods that the user added to the figure.
    added: dict[str, list[str]]
    #: For each of the others, what to fetch or install.
    lacking: dict[str, str]
    stand_ins: list[str]
    caveats: list[str]
    scale: str
    seed: int


def verdicts(
    job: ClaimsJob, tables: Sequence[Path], references: Sequence[Path]
) -> Iterator[dict[str, str]]:
    """Methods that the user added to a figure are no part of the paper's claims."""
    paper = Paper.find(job["paper"])
    read = {
        key: Table(row for row in Table.read(file) if row.get("method") not in added)
        for (key, added), file in zip(job["added"].items(), tables, strict=True)
    }
    read |= dict(zip(paper.REFERENCES, map(Table.read, references), strict=True))
    known = Tables(read, job["lacking"], job["stand_ins"])
    for claim in paper.CLAIMS:
        verdict = judge(claim, known)
        statement = " ".join((claim.__doc__ or claim.__name__).split())
        yield {"statement": statement, "verdict": verdict.word, "evidence": verdict.evidence}
