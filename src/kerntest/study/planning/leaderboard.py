"""The leaderboard, as a figure whose trials are those of the benchmark's record."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

from kerntest.study.planning.bench import ON_TRIAL, RIVAL, Bench
from kerntest.study.planning.figure_jobs import FigureJobs
from kerntest.study.planning.figures import resolve_figure
from kerntest.study.planning.suite import LEADERBOARD
from kerntest.study.plots import merged

SETS = ("level", "leaderboard", "own")


@dataclass(frozen=True)
class LeaderboardJobs(FigureJobs):
    bench: Bench

    @classmethod
    def of(cls, bench: Bench) -> Self:
        suite = bench.suite
        boards = [
            {
                "title": config["title"],
                "cases": suite.cases(question, *SETS),
                "methods": [*suite.rivals(question), *suite.added(question)],
                "added": suite.added(question),
            }
            for question, config in suite.questions.items()
            if suite.cases(question, *SETS[1:]) and suite.rivals(question) + suite.added(question)
        ]
        figure = {"title": "Leaderboard", "summary": LEADERBOARD, "plot": LEADERBOARD}
        styles = merged(suite.run.own_style.get("methods", {}), suite.looks)
        paper = {"alpha": suite.settings["alpha"], "styles": styles}
        spec = resolve_figure({**figure, "options": {"boards": boards}}, paper, {}, [])
        return cls(LEADERBOARD, figure, spec, suite.run, {}, [], bench)

    @cached_property
    def tests(self) -> list[Path]:
        suite, files = self.bench.suite, list(self.bench.record)
        for question in self._questions:
            files += self.bench.files(question, RIVAL, suite.rivals(question), *SETS)
            files += self.bench.files(question, ON_TRIAL, suite.added(question), *SETS)
        return files

    @property
    def results(self) -> list[Path]:
        return self.tests

    @property
    def caveats(self) -> list[str]:
        left_out = (
            self.bench.left_out(q, self.bench.suite.rivals(q), *SETS) for q in self._questions
        )
        return [f"MISSING: {why}" for each in left_out for why in each.values()]

    @property
    def _questions(self) -> list[str]:
        return [board["cases"][0]["question"] for board in self.spec["options"]["boards"]]
