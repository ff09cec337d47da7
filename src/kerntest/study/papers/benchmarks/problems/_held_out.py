"""Held-out problems go by number, so that the config does not give them away."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from numpy.random import Generator

Drawn = TypeVar("Drawn")


@dataclass(frozen=True)
class HeldOut(Generic[Drawn]):
    #: Takes a generator, the number of rows and a strength. At 0 the null hypothesis holds.
    sample: Callable[[Generator, int, float], Drawn]
    strength: float

    @property
    def name(self) -> str:
        return self.sample.__name__

    def draw(self, rng: Generator, n: int, hypothesis: str) -> Drawn:
        return self.sample(rng, n, 0.0 if hypothesis == "null" else self.strength)


def numbered(problems: Sequence[HeldOut[Drawn]], number: int) -> HeldOut[Drawn]:
    if number not in range(1, len(problems) + 1):
        raise ValueError(f"`number` must be from 1 to {len(problems)}, not {number!r}.")
    return problems[number - 1]
