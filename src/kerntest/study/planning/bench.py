"""The files and jobs of benchmarks: what the record serves, and what must be run."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from kerntest.inputs.options import check_choice
from kerntest.study import own, store
from kerntest.study.bench.series import Case
from kerntest.study.bench.trials import Entrant
from kerntest.study.datasets import Dataset
from kerntest.study.digests import value_digest
from kerntest.study.planning.caches import Cache, fingerprints
from kerntest.study.planning.datasets import dataset_file
from kerntest.study.planning.suite import POWER_SETS, Suite
from kerntest.study.plots import merged
from kerntest.study.problems import Problem
from kerntest.study.questions import create_method, methods_of
from kerntest.study.report import pages
from kerntest.study.report.provenance import commit

#: A job runs one part: a set of problems, or `TIME`, which is the set "growth" beside references.
TIME = "time"
PARTS = ("level", *POWER_SETS, "growth", TIME)
#: The method on trial runs every problem, a rival those that the record lacks, and a rival that
#: is being recorded every problem again.
ON_TRIAL, RIVAL, RECORDING = ROLES = ("method", "rival", "recording")


@dataclass(frozen=True)
class TrialsJobs:
    """One method on one part."""

    bench: "Bench"
    question: str
    role: str
    label: str
    part: str

    @cached_property
    def cases(self) -> list[Case]:
        cases = self.bench.suite.cases(self.question, "growth" if self.part == TIME else self.part)
        return [c for c in cases if self.role != RIVAL or not self.bench.serves(c, self.label)]

    @property
    def file(self) -> Path:
        return self.cache.file(self.part)

    @cached_property
    def datasets(self) -> dict[str, Path]:
        names = dict.fromkeys(filter(None, (case["dataset"] for case in self.cases)))
        return {name: dataset_file(name, self.bench.suite.run) for name in names}

    @cached_property
    def cache(self) -> Cache:
        suite = self.bench.suite
        beside = self.bench.references(self.question, self.label) if self.part == TIME else []
        entrants = [self._entrant(label) for label in [self.label, *beside]]
        warm_up = suite.cases(self.question, "level")[0]
        modules = [Problem.find(case["problem"]).module for case in [warm_up, *self.cases]]
        modules += [Dataset.find(name).module for name in self.datasets]
        in_python = (each["method"] for each in entrants if not each["is_rule"])
        modules += map(methods_of(self.question).module, in_python)
        rules = [suite.rules[each["method"]].digest for each in entrants if each["is_rule"]]
        job = {
            "entrants": entrants,
            "warm_up": warm_up,
            "datasets": list(self.datasets),
            "alpha": suite.settings["alpha"],
            "seed": suite.run.seed,
            "time_limit": suite.settings["time_limit"],
            "of": [*fingerprints(self.datasets.values()), *rules],
            **suite.run.code("trials", *modules),
        }
        return Cache(suite.run.results / "bench" / self.question / self.role / self.label, job)

    def _entrant(self, label: str) -> Entrant:
        suite = self.bench.suite
        entry, budget = suite.entry(label), suite.budget(None if self.role == ON_TRIAL else label)
        if remedy := self.bench.missing(self.question, label):
            raise ValueError(remedy)
        return {
            "label": label,
            "method": entry["method"],
            "options": entry["options"],
            "is_rule": entry["method"] in suite.rules,
            "tasks": [
                {"case": case, "trials": suite.trials(self.part), "budget": budget}
                for case in self.cases
            ],
        }


class Bench:
    def __init__(self, suite: Suite) -> None:
        self.suite, self._path = suite, suite.run.root / "data" / "rivals.h5"
        self._jobs: dict[tuple[str, ...], TrialsJobs] = {}

    def jobs(self, question: str, role: str, label: str, part: str) -> TrialsJobs:
        key = question, role, label, part
        return self._jobs.setdefault(key, TrialsJobs(self, *key))

    def files(self, question: str, role: str, labels: Sequence[str], *parts: str) -> list[Path]:
        if role == RIVAL:
            labels = [label for label in labels if not self.missing(question, label)]
        jobs = (self.jobs(question, role, label, part) for label in labels for part in parts)
        return [each.file for each in jobs if each.cases]

    def missing(self, question: str, label: str) -> str | None:
        """Return what to install, if a method cannot run here."""
        entry = self.suite.entry(label)
        if entry["method"] not in self.suite.rules:
            return create_method(question, entry["method"], entry["options"]).missing_extra()
        if entry["options"]:
            raise ValueError(f"{entry['method']!r} is a rule, which takes no options.")
        return None

    def references(self, question: str, label: str) -> list[str]:
        """Return the methods that are timed beside `label`."""
        listed = self.suite.questions[question]["references"]
        return [each for each in listed if each != label and not self.missing(question, each)]

    def is_own(self, question: str, label: str) -> bool:
        name = self.suite.entry(label)["method"]
        return name in self.suite.rules or methods_of(question).module(name).startswith(
            own.__name__
        )

    # The record

    @property
    def record(self) -> list[Path]:
        """Its file, unless this run's draws are others."""
        return [self._path] if self._about.get("seed") == self.suite.run.seed else []

    def serves(self, case: Case, label: str) -> bool:
        status = self._about.get("held", {}).get(self._identity(case, label))
        if (
            not status
            or self.is_own(case["question"], label)
            or Problem.find(case["problem"]).is_own
        ):
            return False
        has_more_time = self.suite.settings["time_limit"] > self._about["time_limit"]
        has_more_trials = self.suite.trials(case["set"]) > self._about["trials"][case["set"]]
        return not (has_more_trials or (has_more_time and status == "timed out"))

    def left_out(self, question: str, labels: Sequence[str], *sets: str) -> dict[str, str]:
        """Return the rivals that neither the record nor this machine can give, and the remedy."""
        cases = self.suite.cases(question, *sets)
        lacking = (label for label in labels if not all(self.serves(c, label) for c in cases))
        return {label: why for label in lacking if (why := self.missing(question, label))}

    @cached_property
    def _about(self) -> dict[str, Any]:
        return store.read_job(self._path) if self._path.exists() else {}

    def _identity(self, case: Case, label: str) -> str:
        drawn = [case["name"], case["problem"], case["dataset"], case["point"], self.suite.run.seed]
        return value_digest([drawn, label, self.suite.entry(label), self.suite.settings["alpha"]])

    @cached_property
    def _to_record(self) -> list[TrialsJobs]:
        run, suite = self.suite.run, self.suite
        if run.scale != "full" or run.trials or suite.chosen:
            raise ValueError("The rivals are recorded at full scale, without `trials` or `bench`.")
        return [
            self.jobs(question, RECORDING, label, part)
            for question, config in suite.questions.items()
            for part in PARTS[:-1]
            for label in config["references" if part == "growth" else "rivals"]
            if suite.cases(question, part)
        ]

    def files_to_record(self) -> list[Path]:
        return [each.file for each in self._to_record]

    def record_job(self) -> dict[str, Any]:
        identities: dict[str, dict[str, str]] = {}
        for each in self._to_record:
            for case in each.cases:
                identities.setdefault(case["name"], {})[each.label] = self._identity(
                    case, each.label
                )
        return {
            "identities": identities,
            "trials": {part: self.suite.trials(part) for part in PARTS[:-1]},
            "commit": commit(),
            "seed": self.suite.run.seed,
            "time_limit": self.suite.settings["time_limit"],
            "path": str(self._path),
        }


@dataclass(frozen=True)
class BenchJobs:
    """The outputs of one method: figures/bench/<method>.html, and those beside it."""

    bench: Bench
    #: A method's label, which a question and a slash may precede.
    target: str

    @property
    def label(self) -> str:
        return self.target.rpartition("/")[2]

    @cached_property
    def questions(self) -> list[str]:
        """Those that have a method of its name, starting with the one that is meant."""
        suite, asked = self.bench.suite, self.target.rpartition("/")[0]
        if asked:
            check_choice("question", asked, suite.questions)
        allowed = [asked] if asked else list(suite.questions)
        names = sorted({name for question in allowed for name in suite.names(question)})
        check_choice("method", suite.entry(self.label)["method"], names)
        found = (question for question in suite.questions if suite.answers(self.label, question))
        return sorted(found, key=lambda q: (q != asked, not self.bench.is_own(q, self.label)))

    @cached_property
    def trials(self) -> list[Path]:
        question, files = self.questions[0], self.bench.files
        return [
            *self.bench.record,
            *files(question, RIVAL, self._rivals, "level", *POWER_SETS),
            *files(question, RIVAL, self._references, "level", "growth"),
            *files(question, ON_TRIAL, [self.label], *PARTS[:-1]),
        ]

    @property
    def times(self) -> Path:
        return self.bench.jobs(self.questions[0], ON_TRIAL, self.label, TIME).file

    def job(self) -> dict[str, Any]:
        suite, (question, *others) = self.bench.suite, self.questions
        left_out = self.bench.left_out(question, self._rivals, "level", *POWER_SETS)
        if not suite.cases(question, *POWER_SETS):
            raise ValueError(
                f"None of the `problems` under `bench` asks the question {question!r}."
            )
        return {
            "method": self.label,
            "question": question,
            "title": suite.questions[question]["title"],
            "other_questions": others,
            "cases": suite.cases(question, *PARTS),
            "rivals": [label for label in self._rivals if label not in left_out],
            "references": self._references,
            "left_out": left_out,
            "styles": merged(suite.run.own_style.get("methods", {}), suite.looks),
            "style": suite.run.style,
            "alpha": suite.settings["alpha"],
            "time_limit": suite.settings["time_limit"],
            "budget": suite.budget(None),
            "scale": suite.run.scale,
            "seed": suite.run.seed,
            "commit": commit(),
            "of": value_digest([pages.digest(), fingerprints([*self.trials, self.times])]),
            **suite.run.code("bench"),
        }

    @property
    def _rivals(self) -> list[str]:
        return [each for each in self.bench.suite.rivals(self.questions[0]) if each != self.label]

    @property
    def _references(self) -> list[str]:
        return self.bench.references(self.questions[0], self.label)
