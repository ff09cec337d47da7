"""The files and jobs that judge a paper's claims, and that make the report and the docs."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from kerntest.study import plugins
from kerntest.study.planning.code_hash import stage_hash, value_hash
from kerntest.study.planning.figure_jobs import FigureJobs
from kerntest.study.planning.plan import Plan
from kerntest.study.report import templates
from kerntest.study.report.judging import ClaimsJob, Paper
from kerntest.study.report.provenance import commit
from kerntest.study.runtime.files import read_yaml
from kerntest.study.stages.docs import DocsJob
from kerntest.study.stages.report import ReportJob

if TYPE_CHECKING:  # Matplotlib is slow to load
    from kerntest.study.stages.section import SectionJob


@dataclass(frozen=True)
class PaperJobs:
    """A paper that has claims."""

    name: str
    plan: Plan

    @cached_property
    def paper(self) -> Paper:
        return Paper.find(self.name)

    @cached_property
    def judged(self) -> dict[str, FigureJobs]:
        """The figures that its claims read and that can be built, by their key in `TABLES`."""
        figures = {key: self.plan.figures[name] for key, name in self.paper.TABLES.items()}
        return {key: figure for key, figure in figures.items() if not figure.lacks}

    @cached_property
    def built(self) -> list[FigureJobs]:
        return [figure for figure in self.plan.papers[self.name] if not figure.lacks]

    @property
    def references(self) -> list[Path]:
        return [self.plan.run.root / path for path in self.paper.REFERENCES.values()]

    @property
    def originals(self) -> list[Path]:
        return list(dict.fromkeys(file for figure in self.built for file in figure.originals))

    @property
    def results(self) -> list[Path]:
        return list(dict.fromkeys(file for figure in self.built for file in figure.results))

    @property
    def section(self) -> Path:
        return self.plan.run.results / self.name / "section.json"

    def claims_job(self) -> ClaimsJob:
        named = {key: self.plan.figures[name] for key, name in self.paper.TABLES.items()}
        # A claim's docstring is its statement, which the hash of the code leaves out.
        words = [templates.digest("claims.md"), *(claim.__doc__ for claim in self.paper.CLAIMS)]
        return {
            "paper": self.name,
            "added": {key: figure.added_methods for key, figure in self.judged.items()},
            "lacking": {key: figure.lacks for key, figure in named.items() if figure.lacks},
            "caveats": list(dict.fromkeys(c for f in self.judged.values() for c in f.caveats)),
            "stand_ins": [key for key, figure in self.judged.items() if figure.uses_stand_in],
            "scale": self.plan.run.scale,
            "seed": self.plan.run.seed,
            "code": value_hash([stage_hash("claims", self.paper.module), words]),
        }

    def section_job(self) -> "SectionJob":
        file = plugins.path_of(self.paper.module).with_name("notes.yaml")
        notes = read_yaml(file) if file.exists() else {}
        return {
            "claims": self.claims_job(),
            "figures": {figure.name: figure.figure_job() for figure in self.built},
            "show_data": [figure.name for figure in self.built if figure.shows_data],
            "lacking": {f.name: f.lacks for f in self.plan.papers[self.name] if f.lacks},
            "missing_methods": [why for figure in self.built for why in figure.missing_methods],
            "departures": notes.get("departures", []),
            "errata": notes.get("errata", []),
            "commit": commit(),
            "code": stage_hash("section"),
        }


class Reports:
    def __init__(self, plan: Plan) -> None:
        self._run = plan.run
        self.papers = {name: PaperJobs(name, plan) for name in plan.papers if name in Paper.names()}

    @cached_property
    def combined(self) -> list[PaperJobs]:
        """The papers of the combined report, in its order."""
        included = (each for each in self.papers.values() if each.paper.IN_COMBINED_REPORT)
        return sorted(included, key=lambda each: each.paper.POSITION)

    def report_job(self) -> ReportJob:
        code = value_hash([stage_hash("report"), templates.digest("report.html")])
        return {"run": self._run.name, "code": code}

    def docs_sections(self) -> list[Path]:
        """Return those of the papers whose reports were built. The others keep their summary."""
        files = [each.section for each in self.combined if each.section.exists()]
        if self._run.scale != "full" or not files or self._run.settings.get("add_methods"):
            raise ValueError(
                "The docs summarise reports at full scale, with no added methods. Build one first: "
                "figures/report.html, or figures/<paper>/report.html."
            )
        return files

    def docs_job(self) -> DocsJob:
        return {"order": [each.name for each in self.combined], "code": stage_hash("docs")}
