"""The benchmark's problems, rivals and limits: config/bench.yaml, under the config's `bench`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

from kerntest.inputs.options import check_choice
from kerntest.study.bench.series import Case
from kerntest.study.planning import own
from kerntest.study.planning.config import Config, Run, located, read_yaml
from kerntest.study.planning.experiment_jobs import ExperimentJobs
from kerntest.study.planning.experiments import RuleMethod
from kerntest.study.planning.figure_jobs import FigureJobs
from kerntest.study.planning.figures import panels_of
from kerntest.study.problems import Problem
from kerntest.study.questions import method_names

POWER_SETS = ("leaderboard", "published", "own")
LEADERBOARD = "leaderboard"


@dataclass(frozen=True)
class Suite:
    run: Run
    rules: Mapping[str, RuleMethod]
    #: Those of the plan, which hold the published problems.
    figures: Mapping[str, FigureJobs]
    experiments: Mapping[str, ExperimentJobs]

    @cached_property
    def shipped(self) -> Config:
        return cast(Config, read_yaml(self.run.root / "config" / "bench.yaml"))

    @cached_property
    def settings(self) -> Config:
        return {**self.shipped, **self.run.at_scale(self.shipped), **self.chosen}

    @property
    def chosen(self) -> Config:
        return self.run.settings.get("bench") or {}

    @property
    def questions(self) -> Config:
        return cast(Config, self.shipped["questions"])

    def trials(self, part: str) -> int:
        """`part` is "time", or a set of problems."""
        own_number = self.settings["trials"][part if part in ("level", "time") else "power"]
        return int(own_number if part == "time" else self.run.trials or own_number)

    def budget(self, rival: str | None) -> float | None:
        """Return the seconds for a problem, of a rival or else of the method on trial."""
        if self.run.trials:
            return None
        budgets = self.shipped["rivals_budget"]
        if rival is None or "budget" in self.chosen:
            return float(self.settings["budget"])
        return float(budgets.get(rival, budgets["default"]))

    # Methods go by their labels.

    def names(self, question: str) -> list[str]:
        rules = (name for name, rule in self.rules.items() if rule.question == question)
        return [*method_names(question), *rules]

    def entry(self, label: str) -> dict[str, Any]:
        return {"method": label, "options": {}, **self._methods[0].get(label, {})}

    def answers(self, label: str, question: str) -> bool:
        return self.entry(label)["method"] in self.names(question)

    def rivals(self, question: str) -> list[str]:
        if "rivals" not in self.chosen:
            return list(self.questions[question]["rivals"])
        return [label for label in self._methods[1] if self.answers(label, question)]

    def added(self, question: str) -> list[str]:
        """Return those that `add_methods` puts on the leaderboard."""
        labels = (label for label in self._methods[2] if self.answers(label, question))
        return [label for label in labels if label not in self.rivals(question)]

    @property
    def looks(self) -> dict[str, dict[str, str]]:
        return self._methods[1] | self._methods[2]

    @cached_property
    def _methods(self) -> tuple[dict[str, Any], dict[str, Any], dict[str, Any]]:
        """The entries of methods with options, and the looks of chosen rivals and added methods."""
        entries = dict(self.shipped["methods"])
        known = sorted({name for question in self.questions for name in self.names(question)})

        def entered(place: str, listed: list[Any]) -> dict[str, Any]:
            with located(f"the config's `{place}`"):
                for each in listed:
                    check_choice("method", each if isinstance(each, str) else each["method"], known)
                return own.enter_methods(listed, entries)

        added = (self.run.settings.get("add_methods") or {}).get(LEADERBOARD, [])
        return (
            entries,
            entered("bench", self.chosen.get("rivals", [])),
            entered("add_methods", added),
        )

    # Problems

    def cases(self, question: str, *sets: str) -> list[Case]:
        return [c for c in self._cases if c["question"] == question and c["set"] in sets]

    @cached_property
    def _cases(self) -> list[Case]:
        shipped = [case for question in self.questions for case in self._shipped_cases(question)]
        if "problems" not in self.chosen:
            return shipped
        power = [case for case in shipped if case["set"] in POWER_SETS]
        names = [each for each in self.chosen["problems"] if isinstance(each, str)]
        with located("the config's `bench`"):
            for name in names:
                check_choice("problem", name, [*POWER_SETS[:2], *(case["name"] for case in power)])
            entries = (each for each in self.chosen["problems"] if not isinstance(each, str))
            own_cases = [self._own_case(number, each) for number, each in enumerate(entries, 1)]
        left_out = [case for case in power if not {case["name"], case["set"]} & {*names}]
        return [case for case in shipped if case not in left_out] + own_cases

    def _own_case(self, number: int, entry: Config) -> Case:
        question, point = Problem.find(entry["problem"]).QUESTION, entry.get("parameters", {})
        check_choice("QUESTION", question, self.questions)
        Problem.find(entry["problem"]).check_point(point)
        title = ", ".join([entry["problem"], *(f"{key} = {point[key]}" for key in point)])
        return _case(question, "own", f"own{number}", {"title": title, **entry}, point)

    def _shipped_cases(self, question: str) -> Iterator[Case]:
        config = self.questions[question]
        for name, entry in config["level"]["cases"].items():
            point = {key: entry[key] for key in entry if key != "title"}
            yield _case(question, "level", f"{question}.{name}", config["level"] | entry, point)
        for name, entry in config["leaderboard"].items():
            yield _case(question, "leaderboard", name, entry, entry["parameters"])
        if config.get("published") in self.figures:
            yield from self._published(question, self.figures[config["published"]])
        for n in (growth := config["growth"])["sizes"]:
            yield _case(
                question, "growth", f"{question}.{n}", growth, {"n": n, **growth["parameters"]}
            )

    def _published(self, question: str, figure: FigureJobs) -> Iterator[Case]:
        shown = (
            self.experiments[panel["experiment"]].experiment for panel in panels_of(figure.spec)
        )
        points = [(each.problem.name, point) for each in shown for point in each.points]
        for entry in figure.spec["options"]["cases"]:
            for problem, point in points:
                if entry["where"].items() <= {**point, "problem": problem}.items():
                    case = _case(
                        question, "published", entry["name"], entry | {"problem": problem}, point
                    )
                    yield case | {"published": entry["best"], "source": entry["source"]}


def _case(question: str, of_set: str, name: str, entry: Config, point: Config) -> Case:
    case: Case = {
        "name": name,
        "title": entry["title"],
        "question": question,
        "set": of_set,
        "problem": entry["problem"],
        "dataset": entry.get("dataset", Problem.find(entry["problem"]).DATASET),
        "point": dict(point),
    }
    return case | {"half": entry["half"]} if "half" in entry else case
