"""An experiment of the config: a problem on a grid of parameters."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from kerntest.study.planning.config import Config, Run
from kerntest.study.planning.models import Pool, named
from kerntest.study.problems import Problem
from kerntest.study.questions import method_names
from kerntest.study.store import Point


@dataclass(frozen=True)
class RuleMethod:
    """A method that is a rule of the user's."""

    question: str
    #: Of the rule, and of the programs among its inputs.
    digest: str = ""


@dataclass(frozen=True, kw_only=True)
class Experiment:
    #: With its paper's, as in "kubler2020/blobs".
    name: str
    config: Config
    problem: Problem
    question: str
    dataset: str | None
    pools: list[Pool]
    own_files: list[Path]
    points: list[Point]
    #: The trials of every point and method, where the run leaves none of them fewer.
    even_trials: int | None
    #: The paper's own number, where it is known.
    papers_trials: int | None
    #: For each point, its own limit on the trials, if it has one.
    most_trials: list[int | None]
    #: The methods of its question that are rules.
    rule_methods: dict[str, RuleMethod]

    @classmethod
    def parse(
        cls,
        name: str,
        entry: Config,
        run: Run,
        pools: dict[str, Pool],
        rules: Mapping[str, RuleMethod],
    ) -> Self:
        config = {**entry, **run.at_scale(entry)}
        problem = Problem.find(config["problem"])
        question = config.get("question", problem.QUESTION)
        points = _grid_points(config.get("parameters", {}), config["grid"])
        most = [point.pop("trials", None) for point in points]
        papers_trials = entry.get("paper", {}).get("trials")
        even_trials = run.trials or (papers_trials if run.scale == "paper" else None)
        for point in points:
            problem.check_point(point)
        return cls(
            name=name,
            config=config,
            problem=problem,
            question=question,
            dataset=config.get("dataset", problem.DATASET),
            pools=named("pools", config.get("pools", []), pools),
            own_files=[Path(file).expanduser() for file in config.get("files", [])],
            points=points,
            even_trials=even_trials,
            papers_trials=papers_trials,
            most_trials=[None if even_trials else each for each in most],
            rule_methods={key: rule for key, rule in rules.items() if rule.question == question},
        )

    @property
    def method_names(self) -> list[str]:
        """The methods that can answer its question."""
        return sorted({*method_names(self.question), *self.rule_methods})

    @property
    def datasets(self) -> list[str]:
        """Its own data set, and those behind its pools."""
        return [*filter(None, [self.dataset]), *(pool.dataset for pool in self.pools)]

    @property
    def timed(self) -> bool:
        return bool(self.config.get("timed"))

    @property
    def runs_alone(self) -> bool:
        return self.config.get("timed") is True

    @property
    def tuned_by(self) -> str | None:
        """The experiment whose tuned bandwidths this one uses; it may be itself."""
        paper = self.name.partition("/")[0]
        return f"{paper}/{self.config['tuned_by']}" if "tuned_by" in self.config else None


def _grid_points(fixed: Config, grid: Config) -> list[Point]:
    """Return every combination of the grid's values. A mapping among them sets several at once."""
    points = [dict(fixed)]
    for name, values in grid.items():
        settings = [value if isinstance(value, dict) else {name: value} for value in values]
        points = [point | setting for point in points for setting in settings]
    return points
