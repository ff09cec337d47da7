"""Run a method on a problem, trial after trial, whatever goes wrong in the method."""

import logging
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, TypedDict

import numpy as np

from kerntest.study.bench.series import Case, Series, Status, weighted_sum
from kerntest.study.draws import Sampler
from kerntest.study.problems import DRAW_KEYS, Draw

#: A method gets these, however slow it is.
FEWEST_TRIALS = 5
#: A p-value, and the test's seconds.
Answer = tuple[float, float]


class Task(TypedDict):
    case: Case
    trials: int
    #: The seconds after which no further trial starts.
    budget: float | None


class Entrant(TypedDict):
    label: str
    method: str
    options: dict[str, Any]
    is_rule: bool
    tasks: list[Task]


class Failure(Exception):
    """A method gave no answer to a trial."""

    def __init__(self, status: Status, message: str) -> None:
        super().__init__(status, message)
        self.status, self.message = status, message


@dataclass(frozen=True)
class Draws:
    """The trials of one case."""

    case: Case
    sampler: Sampler

    @classmethod
    def of(cls, case: Case, seed: int, datasets: Mapping[str, Path]) -> "Draws":
        name = case["dataset"]
        return cls(case, Sampler(case["problem"], seed, name, datasets[name] if name else None))

    def seed(self, trial: int) -> int:
        return self.sampler.problem.trial_seed(self.sampler.seed, self.case["point"], trial)

    def __getitem__(self, trial: int) -> Draw:
        point = self.case["point"]
        with self.sampler.blamed(point, trial, f"The problem {self.sampler.name!r}"):
            return self.sampler.draw(self.seed(trial), point)

    @property
    def first(self) -> float:
        draw = self[0]
        return weighted_sum(draw[key] for key in DRAW_KEYS[self.case["question"]])


class Runner(Protocol):
    def answers(self, draws: Draws, wanted: range) -> Iterator[list[Answer]]:
        """Yield the answers in batches, or raise a `Failure`."""

    def close(self) -> None: ...


def run_task(runner: Runner, label: str, task: Task, draws: Draws, alpha: float) -> Series:
    answers: list[Answer] = []
    status: Status = "done"
    first_draw, message, spent, last = draws.first, "", 0.0, time.perf_counter()
    try:
        for batch in runner.answers(draws, range(task["trials"])):
            answers += batch
            seconds, now = sum(each for _, each in batch), time.perf_counter()
            spent, last = spent + (now - last if np.isnan(seconds) else seconds), now
            if task["budget"] and spent > task["budget"] and len(answers) >= FEWEST_TRIALS:
                break
    except Failure as failure:
        status, message = failure.status, failure.message
        logging.getLogger(__name__).info("%s %s on %s: %s", label, status, task["case"], message)
    pvalues, times = np.reshape(answers, (-1, 2)).T
    return Series(
        case=task["case"]["name"],
        method=label,
        alpha=alpha,
        status=status,
        message=message,
        first_draw=first_draw,
        pvalues=pvalues,
        seconds=times,
    )
