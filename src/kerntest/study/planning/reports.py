"""The files and jobs that record a paper's run, judge its claims, and make the report."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kerntest.study import plugins
from kerntest.study.digests import value_digest
from kerntest.study.planning.caches import fingerprints
from kerntest.study.planning.config import read_yaml
from kerntest.study.planning.figure_jobs import FigureJobs
from kerntest.study.planning.plan import Plan
from kerntest.study.planning.suite import LEADERBOARD
from kerntest.study.plots import merged
from kerntest.study.report import pages
from kerntest.study.report.provenance import commit

if TYPE_CHECKING:  # SciPy and Matplotlib are slow to load, and a figure needs no claims
    from kerntest.study.report.claims import Paper

#: Takes the place of a scale and a seed, for the run that ships in data/recorded/.
RECORDED = "recorded"


@dataclass(frozen=True)
class PaperJobs:
    """A paper that has claims."""

    name: str
    #: That of its claims.py.
    module: str
    plan: Plan

    @cached_property
    def paper(self) -> "Paper":
        from kerntest.study.report.claims import Paper

        return Paper.load(self.module)

    @cached_property
    def built(self) -> list[FigureJobs]:
        return [figure for figure in self.plan.papers[self.name] if not figure.lacks]

    @property
    def tests(self) -> list[Path]:
        return list(dict.fromkeys(file for figure in self.built for file in figure.tests))

    @property
    def results(self) -> list[Path]:
        return list(dict.fromkeys(file for figure in self.built for file in figure.results))

    @property
    def originals(self) -> list[Path]:
        return list(dict.fromkeys(file for figure in self.built for file in figure.originals))

    @property
    def references(self) -> list[Path]:
        return [self.plan.run.root / path for path in self.paper.REFERENCES.values()]

    @property
    def record(self) -> Path:
        return self.plan.run.results / self.name / "record.json.xz"

    @property
    def recorded(self) -> list[Path]:
        """The file of its recorded run, if it has one."""
        return list(self.plan.run.root.glob(f"data/recorded/{self.name}.json.xz"))

    def section(self, run: str) -> Path:
        return Path("results", run, self.name, "section.json")

    def record_job(self) -> dict[str, Any]:
        return {
            "paper": self.name,
            "figures": {
                figure.name: {
                    "job": figure.figure_job(),
                    "shows_data": figure.shows_data,
                    "fitted": figure.is_fitted,
                    "originals": list(map(str, figure.originals)),
                }
                for figure in self.built
            },
            "lacking": {f.name: f.lacks for f in self.plan.papers[self.name] if f.lacks},
            "stand_ins": sorted({name for figure in self.built for name in figure.stand_ins}),
            "references": list(self.paper.REFERENCES),
            "commit": commit(),
            "scale": self.plan.run.scale,
            "seed": self.plan.run.seed,
            "of": value_digest(fingerprints(self.results + self.references)),
            **self.plan.run.code("record"),
        }

    def claims_job(self, run: str, script: str = "claims", *modules: str) -> dict[str, Any]:
        styles = (figure.spec["styles"] for figure in self.plan.papers[self.name])
        looks = merged(self.plan.run.style["methods"], *styles)
        return {
            "paper": self.name,
            "module": self.module,
            "labels": {method: look.get("label", method) for method, look in looks.items()},
            "run": run,
            # A claim's docstring is its statement, which the digest of the code leaves out.
            "words": [pages.digest(), *(claim.statement for claim in self.paper.claims)],
            "settings": value_digest(list(map(vars, self.paper.settings))),
            **self.plan.run.code(script, self.module, *modules),
        }

    def section_job(self, run: str) -> dict[str, Any]:
        file = plugins.path_of(self.module).with_name("notes.yaml")
        notes, figures = read_yaml(file) if file.exists() else {}, self.plan.papers[self.name]
        plots = (plugins.module_of("plot", "plots", figure.spec["plot"]) for figure in figures)
        return {
            **self.claims_job(run, "section", *plots),
            "figures": [figure.name for figure in figures],
            "departures": notes.get("departures", []),
            "errata": notes.get("errata", []),
            "style": self.plan.run.style,
            "of": fingerprints(self.recorded),
        }


class Reports:
    def __init__(self, plan: Plan) -> None:
        self._run = plan.run
        modules = {name: f"{package}.claims" for name, package in plugins.papers().items()}
        self.papers = {
            name: PaperJobs(name, modules[name], plan)
            for name in plan.papers
            if name in modules and plugins.path_of(modules[name]).with_suffix(".py").exists()
        }

    def sections(self, run: str) -> list[Path]:
        """Return those of the combined report, in its order."""
        included = (each for each in self.papers.values() if each.paper.IN_COMBINED_REPORT)
        return [each.section(run) for each in sorted(included, key=lambda e: e.paper.POSITION)]

    def report_job(self, run: str) -> dict[str, Any]:
        papers = list(map(str, self.sections(run)))
        return {"run": run, "of": [pages.digest(), *papers], **self._run.code("report")}

    def records_to_save(self) -> list[Path]:
        papers = (each for each in self.papers.values() if each.name != LEADERBOARD)
        files = [each.record for each in papers if each.record.exists()]
        changed = self._run.trials or self._run.settings.get("add_methods")
        if self._run.scale != "full" or not files or changed:
            raise ValueError(
                "A recorded run is at full scale, without `trials` or added methods. Build one "
                "first: figures/report.html, or figures/<paper>/report.html."
            )
        return files
