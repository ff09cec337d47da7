"""The files and jobs of one experiment. A shard is a range of its trials, named like "0-1000"."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from kerntest.study.bandwidths import BandwidthRule
from kerntest.study.datasets import Dataset
from kerntest.study.planning import shards
from kerntest.study.planning.code_hash import stage_hash
from kerntest.study.planning.config import Run
from kerntest.study.planning.datasets import dataset_file
from kerntest.study.planning.experiments import Experiment
from kerntest.study.planning.methods import MethodConfig
from kerntest.study.runtime.jobs import ExperimentJob, MethodsJob
from kerntest.study.stages.arrays import ArraysJob
from kerntest.study.stages.checked_pvalues import CheckedPvaluesJob
from kerntest.study.stages.data import DataJob
from kerntest.study.stages.statistics import StatisticsJob
from kerntest.study.stages.tests import TestsJob
from kerntest.study.stages.tuning import TuningJob
from kerntest.study.statistics import Statistic

if TYPE_CHECKING:  # Polars is slow to load
    from kerntest.study.stages.own_files import OwnFilesJob

#: Stands for a method's label in the name of a job that runs all methods.
JOINTLY = "all"
#: The trials in a shard of a method that is a rule. Its draws are written out, so they are few.
RULE_SHARD = 50


@dataclass(frozen=True)
class ExperimentJobs:
    """A `batch` names the methods of one job: a method's label, or `JOINTLY`."""

    experiment: Experiment
    run: Run
    alpha: float
    #: By label, the methods in Python that any figure shows on it.
    methods: Mapping[str, MethodConfig]
    #: The experiment that tunes their bandwidths, if it is another.
    tuner: "ExperimentJobs | None" = None

    @property
    def folder(self) -> Path:
        return self.run.results / self.experiment.name

    # What the jobs read. A list that holds at most one file is an optional input of a rule.

    @cached_property
    def dataset(self) -> list[Path]:
        name = self.experiment.dataset
        return [dataset_file(name, self.run.root)] if name else []

    @cached_property
    def pools(self) -> list[Path]:
        own = [self.folder / "files.h5"] if self.experiment.own_files else []
        return [pool.file for pool in self.experiment.pools] + own

    def data(self, shard: str) -> Path:
        """Return the data shard that holds a shard of trials, which may be smaller."""
        whole = next(each for each in self._data_shards if shards.span(shard).start in each)
        return shards.file_in(self.folder / "data", whole)

    def tests_inputs(self, batch: str, shard: str) -> dict[str, list[Path]]:
        """Return the cached statistics that the methods test, or else what their draws need."""
        if batch != JOINTLY and (statistic := self.methods[batch].statistic):
            cached = self.folder / "statistics" / statistic / f"{shard}.h5"
            return {"statistics": [cached], "data": [], "dataset": [], "pools": [], "tuning": []}
        tuner = self._tuner_of(batch)
        return {
            "statistics": [],
            "data": [self.data(shard)],
            "dataset": self.dataset,
            "pools": self.pools,
            "tuning": [tuner.folder / "tuning" / f"{tuner._batch(batch)}.h5"] if tuner else [],
        }

    def tests(self, label: str) -> list[Path]:
        """Return a method's shards. A slow method's are smaller, each within one of the data's."""
        config, batch, parts = self.experiment.config, self._batch(label), self._data_shards
        folder, slow = self.folder / "tests" / batch, config.get("slow", {}).get(batch)
        if label in self.experiment.rule_methods:
            slow = {"shard": RULE_SHARD, **(slow or {})}
        if slow:
            size, most = (slow.get(key, config[key]) for key in ("shard", "trials"))
            wholes = (range(part.start, min(part.stop, most)) for part in parts)
            parts = [part for whole in wholes for part in shards.cut(whole, size, folder)]
        return [shards.file_in(folder, part) for part in parts]

    def results(self, label: str) -> list[Path]:
        """Return a method's shards, and the experiment's cached results that they come from."""
        tests = self.tests(label)
        earlier = [self.data(file.stem) for file in tests]
        for file in tests if label in self.methods else []:
            inputs = self.tests_inputs(self._batch(label), file.stem)
            earlier += inputs["statistics"] + inputs["tuning"] + inputs["pools"]
        return tests + earlier

    # The jobs, in the order of the pipeline.

    def own_files_job(self) -> "OwnFilesJob":
        columns = self.experiment.config.get("columns", [])
        return {"columns": columns, "seed": self.run.seed, "code": stage_hash("own_files")}

    def data_job(self, shard: str) -> DataJob:
        start, stop = _ends(shard)
        return {
            **self._job("data", *self._problem_modules),
            "points": self.experiment.points,
            "trials": [[start, min(stop, count)] for count in self.experiment.trials],
        }

    def tuning_job(self, batch: str) -> TuningJob:
        search = self.experiment.config["tuning"]
        return {
            **self._methods_job("tuning", batch, *self._problem_modules),
            "points": self.experiment.points,
            "pairs": search["pairs"],
            "unit": search["unit"],
            "exponents": search["exponents"],
        }

    def statistics_job(self, name: str) -> StatisticsJob:
        options = dict(self.experiment.config["statistics"][name])
        for method in self.methods.values():
            for option, values in method.statistic_options(name).items():
                options[option] = sorted({*options.get(option, []), *values})
        job = self._job("statistics", Statistic.find(name).module)
        return {**job, "statistic": name, "options": options}

    def tests_job(self, batch: str, shard: str) -> TestsJob:
        sets = (each.spec["kernel_sets"].values() for each in self._members(batch).values())
        rules = (rule["rule"] for each in sets for rule in each if isinstance(rule, dict))
        tuner = self._tuner_of(batch)
        return {
            **self._methods_job("tests", batch, *(BandwidthRule.find(n).module for n in rules)),
            "alpha": self.alpha,
            "trials": _ends(shard),
            "timed": self.experiment.timed,
            "tuned_at": list(tuner.experiment.config["grid"]) if tuner else [],
        }

    def arrays_job(self, shard: str) -> ArraysJob:
        return {**self._job("arrays"), "question": self.experiment.question, "trials": _ends(shard)}

    def checked_pvalues_job(self, label: str, shard: str) -> CheckedPvaluesJob:
        return {
            **self._job("checked_pvalues"),
            "question": self.experiment.question,
            "label": label,
            "alpha": self.alpha,
            "trials": _ends(shard),
            "timed": self.experiment.timed,
        }

    def _job(self, stage: str, *plugin_modules: str) -> ExperimentJob:
        return {
            "experiment": self.experiment.name,
            "problem": self.experiment.config["problem"],
            "dataset": self.experiment.dataset,
            "seed": self.run.seed,
            "code": stage_hash(stage, *plugin_modules),
        }

    def _methods_job(self, stage: str, batch: str, *plugin_modules: str) -> MethodsJob:
        members = self._members(batch)
        modules = (type(each.method).__module__ for each in members.values())
        return {
            **self._job(stage, *modules, *plugin_modules),
            "question": self.experiment.question,
            "methods": {label: each.spec for label, each in members.items()},
        }

    @cached_property
    def _data_shards(self) -> list[range]:
        config = self.experiment.config
        return shards.cut(range(config["trials"]), config["shard"], self.folder / "data")

    @property
    def _problem_modules(self) -> list[str]:
        name = self.experiment.dataset
        return [self.experiment.problem.module, *([Dataset.find(name).module] if name else [])]

    def _batch(self, label: str) -> str:
        return JOINTLY if label in self.methods and self.methods[label].joint else label

    def _members(self, batch: str) -> dict[str, MethodConfig]:
        labels = (label for label in sorted(self.methods) if self._batch(label) == batch)
        return {label: self.methods[label] for label in labels}

    def _tuner_of(self, batch: str) -> "ExperimentJobs | None":
        tunable = all(each.tunable and not each.statistic for each in self._members(batch).values())
        return self.tuner or self if self.experiment.tuned_by and tunable else None


def _ends(shard: str) -> list[int]:
    trials = shards.span(shard)
    return [trials.start, trials.stop]
