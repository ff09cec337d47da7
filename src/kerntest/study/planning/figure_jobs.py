"""The files and jobs of one figure, and what it lacks or must disclose."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from kerntest.installation import LEARNING, remedy_if_missing
from kerntest.study.digests import value_digest
from kerntest.study.planning.caches import fingerprints, latest_version
from kerntest.study.planning.config import Config, Run
from kerntest.study.planning.datasets import originals
from kerntest.study.planning.experiment_jobs import ExperimentJobs
from kerntest.study.planning.figures import experiments_of, panels_of
from kerntest.study.planning.models import FittedModel, Pool
from kerntest.study.plots import FigureJob, FigureSpec, plain
from kerntest.study.plugins import module_of
from kerntest.study.summaries import Curves, Summary, TableJob


@dataclass(frozen=True)
class FigureJobs:
    #: Its path under figures/, without the ending.
    name: str
    config: Config
    spec: FigureSpec
    run: Run
    experiments: Mapping[str, ExperimentJobs]
    #: The fitted models that it shows.
    models: list[FittedModel]

    @property
    def table(self) -> Path:
        return Path("figures", f"{self.name}.csv")

    @property
    def pdf(self) -> Path:
        return Path("figures", f"{self.name}.pdf")

    @cached_property
    def tests(self) -> list[Path]:
        """Every shard of every method and experiment that it shows."""
        return self._kept(file for jobs, label in self._curves for file in jobs.tests_files(label))

    @cached_property
    def statistics(self) -> list[Path]:
        """The first shard of each experiment's cached statistics, if its summary reads them."""
        wanted = self._curves if Summary.find(self.spec["summary"]).READS_STATISTICS else []
        return self._kept(
            jobs.statistics(name).file(jobs.tests_files(label)[0].stem)
            for jobs, label in wanted
            if label in jobs.methods and (name := jobs.methods[label].statistic)
        )

    @cached_property
    def published(self) -> list[Path]:
        summary, folder = Summary.find(self.spec["summary"]), self.run.settings.get("reference_dir")
        unshipped = summary.REFERENCE_FILES if folder else []
        return [
            *(Path(folder or "").expanduser() / name for name in unshipped),
            *(self.run.root / "data" / name for name in summary.SHIPPED_FILES),
        ]

    @cached_property
    def illustrations(self) -> dict[str, list[Path]]:
        """What it takes to show its fitted models, or observations of one of its problems."""
        shown, models = self._exemplified, self._kept(model.file for model in self.models)
        if shown:
            data = [shown.data_file("0-1")]
            return {"models": models, "data": data, "dataset": shown.dataset, "pools": shown.pools}
        dataset = [model.dataset_file for model in self.models[:1]]
        return {"models": models, "data": [], "dataset": dataset, "pools": []}

    def table_job(self) -> TableJob:
        curves: list[Curves] = [
            {
                "experiment": panel["experiment"],
                "times": panel.get("times"),
                "methods": panel["methods"],
                "kernels": panel.get("kernels"),
                "x": panel["x"],
                "half": panel.get("half"),
            }
            for panel in panels_of(self.spec)
        ]
        shown = [file for files in self.illustrations.values() for file in files]
        return {
            "summary": self.spec["summary"],
            "options": self.spec["options"],
            "curves": curves,
            "example_rows": self.spec["example_rows"],
            "of": value_digest(fingerprints(self.tests + self.published + shown)),
            **self.run.code("table", Summary.find(self.spec["summary"]).module),
        }

    def figure_job(self) -> FigureJob:
        return {
            **self.spec,
            "scale": self.run.scale,
            "seed": self.run.seed,
            "caveats": self.caveats,
            **self.run.code("figure", module_of("plot", "plots", self.spec["plot"])),
        }

    @property
    def caption(self) -> str:
        """Its title and notes, as reStructuredText for Snakemake's own report."""
        about = f"Scale {self.run.scale}, seed {self.run.seed}."
        words = " ".join([f"{plain(self.spec['title'])}.", self.spec["note"], *self.caveats, about])
        return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(words.split()))

    @cached_property
    def lacks(self) -> str | None:
        """What to fetch and to install, if it cannot be built here."""
        remedies = []
        for name in self._datasets:
            try:
                originals(name, self.run)
            except FileNotFoundError as error:
                remedies.append(str(error))
        own = dict.fromkeys(file for jobs, _ in self._curves for file in jobs.experiment.own_files)
        remedies += [f"The file {file} is missing." for file in own if not file.is_file()]
        packages = {name for jobs, _ in self._curves for name in jobs.experiment.problem.PACKAGES}
        if remedy := remedy_if_missing(str(self.pdf), sorted(packages), "peers"):
            remedies.append(remedy)
        if self.models or self._pools:
            remedies.append(remedy_if_missing(str(self.pdf), LEARNING, "torch") or "")
        if not any(remedies) and not self.run.downloads:
            for name in {name for pool in self._pools for name in pool.unfetched_networks}:
                remedies.append(f"To fetch the network {name}, add --config download=true.")
        return " ".join(remedies).strip() or None

    @property
    def caveats(self) -> list[str]:
        """What it must say of its trials, extracts, stand-ins and missing methods."""
        remedies = (why for panel in panels_of(self.spec) for why in panel["missing"].values())
        return [
            *self._shortfall,
            *self._notes(self._datasets),
            *(f"MISSING: {why}" for why in dict.fromkeys(remedies)),
        ]

    @property
    def stand_ins(self) -> list[str]:
        """Its experiments whose data or problems stand in for the paper's."""
        return [
            jobs.experiment.name
            for jobs, _ in self._curves
            if self.config.get("stand_in") or self._notes(jobs.experiment.datasets)
        ]

    @property
    def is_fitted(self) -> bool:
        """Whether its numbers depend on trained models."""
        return bool(self.models or self._pools)

    @property
    def shows_data(self) -> bool:
        """Whether it shows single observations of a real data set."""
        return bool(self.illustrations["dataset"])

    @property
    def originals(self) -> list[Path]:
        """The files of real data that it is made from."""
        return [path for name in self._datasets for path in originals(name, self.run)[1]]

    @property
    def results(self) -> list[Path]:
        """Every cached result behind it."""
        fitted = [model.file for model in self.models]
        fitted += [file for pool in self._pools for file in (pool.file, *pool.model_files)]
        return self._kept(fitted + [f for jobs, label in self._curves for f in jobs.results(label)])

    def _kept(self, files: Iterable[Path]) -> list[Path]:
        """Only a figure takes old results. A job that did would store them under a new digest."""
        distinct = dict.fromkeys(files)
        return list(map(latest_version, distinct) if self.run.keeps_old_results() else distinct)

    @cached_property
    def _curves(self) -> list[tuple[ExperimentJobs, str]]:
        """Each of its experiments, with each method's label."""
        return [
            (self.experiments[name], label)
            for panel in panels_of(self.spec)
            for name in experiments_of(panel)
            for label in panel["methods"]
        ]

    @property
    def _shortfall(self) -> list[str]:
        """Quick scale has a note of its own."""
        counts = {
            papers
            for jobs, label in ([] if self.run.scale == "quick" else self._curves)
            if (papers := jobs.experiment.papers_trials) and jobs.fewest_trials(label) < papers
        }
        listed = " or ".join(f"{count:,}" for count in sorted(counts))
        return [f"This run has fewer trials than the paper's {listed}."] if counts else []

    @property
    def _exemplified(self) -> ExperimentJobs | None:
        if "examples" not in self.config:
            return None
        panel = panels_of(self.spec)[self.config["examples"].get("panel", 0)]
        return self.experiments[panel["experiment"]]

    @property
    def _pools(self) -> list[Pool]:
        return [pool for jobs, _ in self._curves for pool in jobs.experiment.pools]

    @cached_property
    def _datasets(self) -> list[str]:
        names = [name for jobs, _ in self._curves for name in jobs.experiment.datasets]
        return list(dict.fromkeys([*names, *(model.dataset for model in self.models)]))

    def _notes(self, datasets: list[str]) -> list[str]:
        notes = (originals(name, self.run)[0].note for name in datasets)
        return list(dict.fromkeys(filter(None, notes)))
