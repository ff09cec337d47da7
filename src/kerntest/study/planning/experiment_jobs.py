"""The files and jobs of one experiment."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from kerntest.study.bandwidths import BandwidthRule
from kerntest.study.datasets import Dataset
from kerntest.study.digests import file_digest
from kerntest.study.planning.caches import Cache, cut, fingerprints, span
from kerntest.study.planning.config import Run
from kerntest.study.planning.datasets import dataset_file
from kerntest.study.planning.experiments import Experiment
from kerntest.study.planning.methods import MethodConfig
from kerntest.study.statistics import Statistic

#: Stands for a method's label in the name of a job that runs all methods.
JOINTLY = "all"
#: The trials in a shard of a method that is a rule. Its draws are written out, so they are few.
RULE_SHARD = 50
#: Shards grow to stay this few, since Snakemake plans slowly for very many jobs.
MOST_SHARDS = 100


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
    _caches: dict[str, Cache] = field(default_factory=dict)

    # What the jobs read. A list that holds at most one file is an optional input of a rule.

    @cached_property
    def dataset(self) -> list[Path]:
        name = self.experiment.dataset
        return [dataset_file(name, self.run)] if name else []

    @cached_property
    def pools(self) -> list[Path]:
        own = [self.own_files.file("rows")] if self.experiment.own_files else []
        return [pool.file for pool in self.experiment.pools] + own

    def data_file(self, shard: str) -> Path:
        """Return the data shard that holds a shard of trials, which may be smaller."""
        first = span(shard).start
        return self.data.file(next(each for each in self._data_shards if first in span(each)))

    def tests_inputs(self, batch: str, shard: str) -> dict[str, list[Path]]:
        """Return the cached statistics that the methods test, or else what their draws need."""
        if batch != JOINTLY and (statistic := self.methods[batch].statistic):
            cached = self.statistics(statistic).file(shard)
            return {"statistics": [cached], "data": [], "dataset": [], "pools": [], "tuning": []}
        return {
            "statistics": [],
            "data": [self.data_file(shard)],
            "dataset": self.dataset,
            "pools": self.pools,
            "tuning": self._tuning_files(batch),
        }

    def tests_files(self, label: str) -> list[Path]:
        """Return a method's shards. A slow method's are smaller, each within one of the data's."""
        config, batch, shards = self.experiment.config, self._batch(label), self._data_shards
        is_rule, slow = label in self.experiment.rule_methods, config.get("slow", {}).get(batch)
        cache = self.rule_tests(label) if is_rule else self.tests(batch)
        if slow or is_rule:
            limits = {**config, **({"shard": RULE_SHARD} if is_rule else {}), **(slow or {})}
            most, held = self.experiment.even_trials or limits["trials"], self._held(cache)
            wholes = (range(each.start, min(each.stop, most)) for each in map(span, shards))
            size = max(limits["shard"], math.ceil(most / (10 * MOST_SHARDS)))
            shards = [part for whole in wholes for part in cut(whole, size, held)]
        return [cache.file(shard) for shard in shards]

    def fewest_trials(self, label: str) -> int:
        """Return the trials of a method at the grid point that has the fewest."""
        most = span(self.tests_files(label)[-1].stem).stop
        return min([most, *filter(None, self.experiment.most_trials)])

    def results(self, label: str) -> list[Path]:
        """Return a method's shards, and the experiment's cached results that they come from."""
        tests = self.tests_files(label)
        earlier = [self.data_file(file.stem) for file in tests]
        for file in tests if label in self.methods else []:
            inputs = self.tests_inputs(self._batch(label), file.stem)
            earlier += inputs["statistics"] + inputs["tuning"] + inputs["pools"]
        return tests + earlier

    # The jobs, in the order of the pipeline. Their types are in kerntest.study.jobs.

    @cached_property
    def own_files(self) -> Cache:
        sources = [[file.name, file_digest(file)] for file in self.experiment.own_files]
        job = {"columns": self.experiment.config.get("columns", []), "seed": self.run.seed}
        return Cache(self._folder / "files", {**self.run.code("own_files"), **job, "of": sources})

    @cached_property
    def data(self) -> Cache:
        name = self.experiment.dataset
        modules = [self.experiment.problem.module, *([Dataset.find(name).module] if name else [])]
        job = self._job("data", modules, fingerprints(self.dataset + self.pools))
        grid = {"points": self.experiment.points, "most_trials": self.experiment.most_trials}
        return Cache(self._folder / "data", job | grid)

    def tuning(self, batch: str) -> Cache:
        def job() -> dict[str, Any]:
            # A group's tuning does not depend on how many there are.
            settings = self.experiment.config["tuning"]
            grid = {key: settings[key] for key in settings if key not in ("groups", "shard")}
            grid["points"] = self.experiment.points
            return self._methods_job("tuning", batch, [], []) | grid

        return self._cache(f"tuning/{batch}", job)

    def statistics(self, name: str) -> Cache:
        def job() -> dict[str, Any]:
            options = dict(self.experiment.config["statistics"][name])
            for method in self.methods.values():
                for option, values in method.statistic_options(name).items():
                    options[option] = sorted({*options.get(option, []), *values})
            shared = self._job("statistics", [Statistic.find(name).module], [self.data.digest])
            return shared | {"statistic": name, "options": options}

        return self._cache(f"statistics/{name}", job)

    def tests(self, batch: str) -> Cache:
        def job() -> dict[str, Any]:
            members, tuner = self._members(batch).values(), self._tuner_of(batch)
            sets = (rule for each in members for rule in each.spec["kernel_sets"].values())
            rules = [BandwidthRule.find(r["rule"]).module for r in sets if isinstance(r, dict)]
            sources = [self.statistics(each.statistic).digest for each in members if each.statistic]
            sources += fingerprints(self._tuning_files(batch))
            tuning = self.experiment.config.get("tuning", {})
            varied = tuner and not self.experiment.timed
            return self._methods_job("tests", batch, rules, sources) | {
                "alpha": self.alpha,
                "timed": self.experiment.timed,
                "tuned_at": list(tuner.experiment.config["grid"]) if tuner else [],
                "fewer_pairs": tuning.get("fewer_pairs", []) if varied else [],
            }

        return self._cache(f"tests/{batch}", job)

    def rule_tests(self, label: str) -> Cache:
        """Its digest also names the draws that the rule reads, and the p-values that it writes."""

        def job() -> dict[str, Any]:
            sources = [self.arrays_job(), self.experiment.rule_methods[label].digest]
            settings = {"label": label, "alpha": self.alpha, "timed": self.experiment.timed}
            return self._job("checked_pvalues", [], sources) | settings

        return self._cache(f"tests/{label}", job)

    def arrays_job(self) -> dict[str, Any]:
        return self._job("arrays", [], [self.data.digest])

    @property
    def _folder(self) -> Path:
        return self.run.results / self.experiment.name

    def _cache(self, name: str, job: Callable[[], dict[str, Any]]) -> Cache:
        if name not in self._caches:
            self._caches[name] = Cache(self._folder / name, job())
        return self._caches[name]

    def _job(self, script: str, modules: list[str], sources: list[Any]) -> dict[str, Any]:
        return {
            "experiment": self.experiment.name,
            "question": self.experiment.question,
            "problem": self.experiment.config["problem"],
            "dataset": self.experiment.dataset,
            "seed": self.run.seed,
            # Each script draws again, so that an edit of the problem must stop it too.
            **self.run.code(script, self.experiment.problem.module, *modules),
            "of": sources,
        }

    def _methods_job(
        self, script: str, batch: str, modules: list[str], sources: list[str]
    ) -> dict[str, Any]:
        members = self._members(batch)
        classes = [type(each.method).__module__ for each in members.values()]
        job = self._job(script, classes + modules, [self.data.digest, *sources])
        return job | {"methods": {label: each.spec for label, each in members.items()}}

    @cached_property
    def _data_shards(self) -> list[str]:
        trials = self.experiment.even_trials or self.experiment.config["trials"]
        size = max(self.experiment.config["shard"], math.ceil(trials / MOST_SHARDS))
        return cut(range(trials), size, self._held(self.data))

    def _held(self, cache: Cache) -> list[range]:
        return list(cache.held(any_version=self.run.keeps_old_results()))

    def _batch(self, label: str) -> str:
        return JOINTLY if label in self.methods and self.methods[label].joint else label

    def _members(self, batch: str) -> dict[str, MethodConfig]:
        labels = (label for label in sorted(self.methods) if self._batch(label) == batch)
        return {label: self.methods[label] for label in labels}

    def _tuner_of(self, batch: str) -> "ExperimentJobs | None":
        tunable = all(each.tunable and not each.statistic for each in self._members(batch).values())
        return self.tuner or self if self.experiment.tuned_by and tunable else None

    def _tuning_files(self, batch: str) -> list[Path]:
        if not (tuner := self._tuner_of(batch)):
            return []
        settings = tuner.experiment.config["tuning"]
        groups = settings.get("groups", 1)
        shards = cut(range(groups), settings.get("shard", groups), [])
        batches = dict.fromkeys(map(tuner._batch, self._members(batch)))
        return [tuner.tuning(each).file(shard) for each in batches for shard in shards]
