"""An experiment of the config, and the jobs that run it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from kerntest.options import check_choice
from kerntest.study import shards
from kerntest.study.bandwidths import find_rule
from kerntest.study.config import Config
from kerntest.study.datasets import find_dataset
from kerntest.study.entrants import Entrant
from kerntest.study.learning import Learned
from kerntest.study.problems import check_point, find_problem
from kerntest.study.questions import method_names
from kerntest.study.sources import source_hash
from kerntest.study.statistics import find_statistic
from kerntest.study.steps import Step, dataset_file

#: Takes the place of a method's label where all methods run in one job.
JOINTLY = "all"
#: The trials in a shard of a method that is a rule. Its draws are written out, so they are few.
RULE_SHARD = 50


@dataclass(frozen=True)
class Run:
    """What a paper's experiments share. `rule_methods` maps each one's name to its question."""

    alpha: float
    seed: int
    root: Path
    results: Path
    rule_methods: Mapping[str, str]


@dataclass
class Experiment:
    """A problem on a grid, cut into shards: ranges of trials, named like "0-1000"."""

    name: str
    config: Config
    run: Run
    pools: list[Learned]
    #: The experiment whose tuned bandwidths this one uses; it may be itself.
    tuner: Self | None = None
    _entrants: dict[str, Entrant] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.folder = self.run.results / self.name
        self.own_files = [Path(file).expanduser() for file in self.config.get("files", [])]
        self.problem = find_problem(self.config["problem"])
        self.question: str = self.config.get("question", self.problem.QUESTION)
        self.dataset: str | None = self.config.get("dataset") or getattr(
            self.problem, "DATASET", None
        )
        self.timed = bool(self.config.get("timed"))
        self.alone = self.config.get("timed") is True
        self.points = _points(self.config.get("parameters", {}), self.config["grid"])
        self._most_trials = [point.pop("trials", self.config["trials"]) for point in self.points]
        for point in self.points:
            check_point(self.problem, point)

    @cached_property
    def method_names(self) -> list[str]:
        return sorted({*method_names(self.question), *self._rule_methods})

    def add_method(self, label: str, entry: Config, guest: bool = False) -> str | None:
        """Put a method on this experiment, and return what to install if it cannot run here.

        Its requests widen the shared statistics.
        """
        if label in self._rule_methods:
            return None
        if label not in self._entrants:
            check_choice("method", entry.get("method", label), ["auto", *self.method_names])
            self._entrants[label] = Entrant(label, entry, self.config, self.question, guest)
        entrant = self._entrants[label]
        entrant.guest &= guest
        if self.tuner and not entrant.guest and not entrant.tunable:
            raise ValueError(f"{label} has no bandwidth that the pipeline can tune.")
        if self.tuner and self.tuner is not self and entrant.tunable:
            self.tuner.add_method(label, entry, guest)
        return entrant.method.missing_extra()

    def has_kernel_sets(self, label: str) -> bool:
        return label in self._entrants and "" not in self._entrants[label].kernel_sets

    def test_files(self, label: str) -> list[Path]:
        """Return a method's shards. A slow method's are smaller, each within one of the data's."""
        batch, parts = self._batch(label), self._data_shards
        folder, slow = self.folder / "tests" / batch, self.config.get("slow", {}).get(batch)
        if label in self._rule_methods:
            slow = {"shard": RULE_SHARD, **(slow or {})}
        if slow:
            size, most = (slow.get(key, self.config[key]) for key in ("shard", "trials"))
            wholes = (range(part.start, min(part.stop, most)) for part in parts)
            parts = [part for whole in wholes for part in shards.cut(whole, size, folder)]
        return [shards.file_in(folder, part) for part in parts]

    def files(self, label: str) -> list[Path]:
        """Return a method's shards, and this paper's cached results that they are made from."""
        tests = self.test_files(label)
        before = [self.draw_files(shards.span(file.stem).start)[0] for file in tests]
        if label in self._entrants:
            steps = (self.tests(self._batch(label), file.stem) for file in tests)
            inputs = (file for step in steps for file in step.inputs)
            before += [file for file in inputs if file.is_relative_to(self.folder.parent)]
        return tests + before

    def draw_files(self, trial: int) -> list[Path]:
        """Return what it takes to replay a trial: its data shard, and any data set and pools."""
        shard = next(shard for shard in self._data_shards if trial in shard)
        return [shards.file_in(self.folder / "data", shard), *self._source_files()]

    def reading(self) -> Step:
        about = {"columns": self.config.get("columns", []), "seed": self.run.seed}
        return Step(self.own_files, about | {"source": source_hash("kerntest.tables.caching")})

    def data(self, shard: str) -> Step:
        start, stop = _span(shard)
        job = {"points": self.points, "trials": [[start, min(stop, n)] for n in self._most_trials]}
        return self._step("data", self._source_files(), job, self._problem_modules())

    def statistics(self, name: str, shard: str) -> Step:
        options = dict(self.config["statistics"][name])
        for entrant in self._entrants.values():
            for option, values in entrant.requests(name).items():
                options[option] = sorted({*options.get(option, []), *values})
        job, inputs = {"statistic": name, "options": options}, self.draw_files(_span(shard)[0])
        return self._step("statistics", inputs, job, [find_statistic(name).__name__])

    def tuning(self, batch: str) -> Step:
        job, modules = self._batch_job(batch)
        job |= {"points": self.points, **self.config["tuning"]}
        return self._step("tuning", self._source_files(), job, modules + self._problem_modules())

    def tests(self, batch: str, shard: str) -> Step:
        job, modules = self._batch_job(batch)
        job["alpha"] = self.run.alpha
        if batch != JOINTLY and (statistic := self._entrants[batch].statistic):
            inputs = [self.folder / "statistics" / statistic / f"{shard}.h5"]
            return self._step("tests", inputs, {**job, "statistic": statistic}, modules)
        rules = [rule for spec in job["methods"].values() for rule in spec["kernel_sets"].values()]
        modules += [find_rule(rule["rule"]).__name__ for rule in rules if rule]
        job |= {"trials": _span(shard), "timed": self.timed, "tuned_at": []}
        inputs = self.draw_files(_span(shard)[0])
        if self.tuner and (batch == JOINTLY or self._entrants[batch].tunable):
            job["tuned_at"] = list(self.tuner.config["grid"])
            inputs.append(self.tuner.folder / "tuning" / f"{self.tuner._batch(batch)}.h5")
        return self._step("tests", inputs, job, modules)

    def arrays(self, shard: str) -> Step:
        return self._step("arrays", self.draw_files(_span(shard)[0]), {"trials": _span(shard)}, [])

    def checking(self, label: str, shard: str) -> Step:
        written = self.folder / "pvalues" / label / f"{shard}.txt"
        job = {"question": self.question, "label": label, "alpha": self.run.alpha}
        job |= {"trials": _span(shard), "timed": self.timed}
        return self._step("pvalues", [self.draw_files(_span(shard)[0])[0], written], job, [])

    @cached_property
    def _data_shards(self) -> list[range]:
        return shards.cut(range(self.config["trials"]), self.config["shard"], self.folder / "data")

    @cached_property
    def _rule_methods(self) -> list[str]:
        return [name for name, asks in self.run.rule_methods.items() if asks == self.question]

    def _batch(self, label: str) -> str:
        return JOINTLY if label in self._entrants and self._entrants[label].joint else label

    def _batch_job(self, batch: str) -> tuple[dict[str, Any], list[str]]:
        """Return the settings of the methods in one job, and their modules."""
        members = [self._entrants[at] for at in sorted(self._entrants) if self._batch(at) == batch]
        job = {"question": self.question, "methods": {each.label: each.spec for each in members}}
        return job, [type(each.method).__module__ for each in members]

    def _source_files(self) -> list[Path]:
        dataset = [dataset_file(self.dataset, self.run.root)] if self.dataset else []
        own = [self.folder / "files.h5"] if self.own_files else []
        return dataset + [pool.file for pool in self.pools] + own

    def _problem_modules(self) -> list[str]:
        datasets = [find_dataset(self.dataset).__name__] if self.dataset else []
        return [self.problem.__name__, *datasets]

    def _step(self, stage: str, inputs: list[Path], job: Config, modules: list[str]) -> Step:
        about = {"experiment": self.name, "problem": self.config["problem"], "seed": self.run.seed}
        return Step.of(stage, inputs, {**about, "dataset": self.dataset, **job}, *modules)


def _points(fixed: Config, grid: Config) -> list[dict[str, Any]]:
    """Return every combination of the grid's values. A mapping among them sets several at once."""
    points = [dict(fixed)]
    for name, values in grid.items():
        settings = [value if isinstance(value, dict) else {name: value} for value in values]
        points = [point | setting for point in points for setting in settings]
    return points


def _span(shard: str) -> list[int]:
    trials = shards.span(shard)
    return [trials.start, trials.stop]
