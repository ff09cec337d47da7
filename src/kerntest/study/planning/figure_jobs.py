"""The files and jobs of one figure, and what it lacks or must disclose."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from kerntest.installation import LEARNING, remedy_if_missing
from kerntest.study.planning.code_hash import stage_hash, value_hash
from kerntest.study.planning.config import Config, Run
from kerntest.study.planning.datasets import originals
from kerntest.study.planning.experiment_jobs import ExperimentJobs
from kerntest.study.planning.figures import experiments_of, panels_of
from kerntest.study.planning.models import FittedModel, Pool
from kerntest.study.plots import FigureJob, FigureSpec
from kerntest.study.plugins import module_of
from kerntest.study.runtime.files import read_yaml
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
        return list(
            dict.fromkeys(file for jobs, label in self._curves for file in jobs.tests(label))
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
        shown, models = self._exemplified, [model.file for model in self.models]
        if shown:
            data = [shown.data("0-1")]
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
        # A paper's results lie in one folder, so the last four parts tell its files apart.
        inputs = [file.parts[-4:] for file in self.tests] + [(f.name,) for f in self.published]
        return {
            "summary": self.spec["summary"],
            "options": self.spec["options"],
            "curves": curves,
            "example_rows": self.spec["example_rows"],
            "run": self.run.name,
            "inputs": value_hash(inputs),
            "code": stage_hash("table", Summary.find(self.spec["summary"]).module),
        }

    def figure_job(self) -> FigureJob:
        return {
            **self.spec,
            "scale": self.run.scale,
            "seed": self.run.seed,
            "caveats": self.caveats,
            "style": value_hash(read_yaml(self.run.style)),
            "code": stage_hash("figure", module_of("plot", "plots", self.spec["plot"])),
        }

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
        return " ".join(remedies).strip() or None

    @property
    def caveats(self) -> list[str]:
        """What it must say of its extracts, stand-ins and missing methods."""
        remedies = (why for panel in panels_of(self.spec) for why in panel["missing"].values())
        return [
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
        """Whether its numbers depend on tuned bandwidths or on trained models."""
        tuned = (jobs.experiment.tuned_by for jobs, _ in self._curves)
        return bool(self.models or self._pools or any(tuned))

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
        return fitted + [file for jobs, label in self._curves for file in jobs.results(label)]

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
