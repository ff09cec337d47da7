"""Means over trials and their differences, with tests that stay right at rates of 0 and 1.

Bounded outcomes get Gaffke's (2005) test: the trials are weighted at random, as in the Bayesian
bootstrap, together with one further trial of the worst possible outcome. For one rate that is the
Clopper–Pearson test, and for two paired rates the exact sign test. Over several independent grid
points, the one further trial goes where it weighs most. Unbounded outcomes get a t-test.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from kerntest.arrays import Array, Integers

JACKKNIFE_GROUPS = 20


@dataclass(frozen=True)
class Outcomes:
    """A value for each of some independent trials, with the range that it could have had."""

    values: Array
    low: float
    high: float

    def __add__(self, other: "Outcomes") -> "Outcomes":
        """Add trial by trial. Each trial of the shorter series meets a mean of several others."""
        count = min(len(self.values), len(other.values))
        first, second = (
            each[: len(each) // count * count].reshape(-1, count).mean(axis=0)
            for each in (self.values, other.values)
        )
        return Outcomes(first + second, self.low + other.low, self.high + other.high)

    def __mul__(self, factor: float) -> "Outcomes":
        return Outcomes(factor * self.values, *sorted([factor * self.low, factor * self.high]))


@dataclass(frozen=True)
class Estimate:
    """A sum of means over trials. Terms of one key share their draws, and so are paired."""

    terms: Mapping[object, Outcomes]

    @classmethod
    def mean(cls, draws: object, values: ArrayLike, low: float = 0, high: float = 1) -> Self:
        return cls({draws: Outcomes(np.asarray(values, np.float64), low, high)})

    @classmethod
    def jackknife(cls, draws: object, statistic: Callable[..., float], *samples: Array) -> Self:
        """Estimate what is no mean, by pseudo-values from leaving out groups of trials."""
        groups = min(JACKKNIFE_GROUPS, *map(len, samples))
        without = np.array(
            [
                statistic(*(each[np.arange(len(each)) % groups != group] for each in samples))
                for group in range(groups)
            ]
        )
        pseudo_values = statistic(*samples) + (groups - 1) * (without.mean() - without)
        return cls.mean(draws, pseudo_values, -math.inf, math.inf)

    def __add__(self, other: "Estimate") -> "Estimate":
        terms = dict(self.terms)
        for draws, outcomes in other.terms.items():
            terms[draws] = terms[draws] + outcomes if draws in terms else outcomes
        return Estimate(terms)

    def __mul__(self, factor: float) -> "Estimate":
        return Estimate({draws: outcomes * factor for draws, outcomes in self.terms.items()})

    def __sub__(self, other: "Estimate") -> "Estimate":
        return self + other * -1

    @cached_property
    def value(self) -> float:
        return sum(float(each.values.mean()) for each in self.terms.values())

    @property
    def trials(self) -> int:
        return min((len(each.values) for each in self.terms.values()), default=0)

    def pvalue_above(self, bound: float, repeats: int = 1) -> float:
        """Test that the true value is at most `bound`, as if each trial came `repeats` times."""
        gap, terms = self.value - bound, list(self.terms.values())
        ranges = np.array([each.high - each.low for each in terms])
        if np.isinf(ranges).any():
            return _t_tail(gap, terms, repeats)
        # Move each grid point's mean by its share of the gap, which puts the total on the bound.
        centres = [each.values.mean() for each in terms] - gap * ranges / ranges.sum()
        weights, counts, worst = [], [], 0.0
        for each, centre, (values, times) in zip(terms, centres, self._tallies, strict=True):
            weights.append((values - centre) / len(each.values))
            counts.append(times * repeats)
            worst = min(worst, (each.low - centre) / len(each.values))
        return _gamma_sum_below_zero(np.hstack([*weights, worst]), np.hstack([*counts, 1]))

    def pvalue_below(self, bound: float, repeats: int = 1) -> float:
        return self._negated.pvalue_above(-bound, repeats)

    def bounds(self, error: float = 0.05) -> tuple[float, float]:
        """Return the lower and the upper one-sided confidence bound."""
        return self._lower_bound(error), -self._negated._lower_bound(error)

    def _lower_bound(self, error: float) -> float:
        lowest = sum(each.low for each in self.terms.values())
        start = max(lowest, self.value - 1e6 * (1 + abs(self.value)))
        if self.pvalue_above(start) >= error:
            return lowest
        return float(optimize.brentq(lambda at: self.pvalue_above(at) - error, start, self.value))

    @cached_property
    def _negated(self) -> "Estimate":
        return self * -1

    @cached_property
    def _tallies(self) -> list[tuple[Array, Integers]]:
        return [np.unique(each.values, return_counts=True) for each in self.terms.values()]


def average(estimates: Iterable[Estimate]) -> Estimate:
    first, *others = estimates
    return sum(others, first) * (1 / (1 + len(others)))


def _gamma_sum_below_zero(weights: Array, shapes: Array) -> float:
    """Return P(Σ wᵢGᵢ ≤ 0) for independent gamma variables, by Lugannani and Rice's saddlepoint."""
    weights = np.where(np.abs(weights) < 1e-15, 0, weights)
    if weights.max() <= 0:
        return 1.0
    if weights.min() >= 0:
        return 0.0
    weights = weights / np.abs(weights).max()
    saddle = optimize.brentq(
        lambda t: shapes @ (weights / (1 - t * weights)),
        (1 - 1e-12) / weights.min(),
        (1 - 1e-12) / weights.max(),
    )
    root = math.copysign(math.sqrt(2 * abs(shapes @ np.log1p(-saddle * weights))), saddle)
    if abs(root) < 1e-3:  # the formula is 0/0 at the mean
        return 0.5
    scaled = saddle * math.sqrt(shapes @ (weights / (1 - saddle * weights)) ** 2)
    density = math.exp(-(root**2) / 2) / math.sqrt(2 * math.pi)
    return float(np.clip(special.ndtr(root) + density * (1 / root - 1 / scaled), 0, 1))


def _t_tail(gap: float, terms: list[Outcomes], repeats: int) -> float:
    fewest = min(len(each.values) for each in terms)
    if fewest < 2:
        return 1.0
    variance = sum(each.values.var(ddof=1) / len(each.values) for each in terms) / repeats
    if variance == 0:
        return 1.0  # equal values say nothing of how far an unbounded outcome can stray
    return float(special.stdtr(fewest * repeats - 1, -gap / math.sqrt(variance)))
