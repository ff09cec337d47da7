"""One column's distinct values, and which of them stand out without regard to any labels."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Mask

#: A value's frequency is compared with those of this many distinct values on each side.
NEIGHBOURS = 3
#: A gap sets rows apart once it multiplies their distance from the median by about exp of this.
WIDE_GAP = 0.6
#: A value lies on a grid if it is within this share of a step of it.
SLACK = 0.02


@dataclass(frozen=True, eq=False)
class SortedColumn:
    """Distinct ascending `values`, and how many rows lie `below` each; last comes the total."""

    values: Array
    below: Integers

    @classmethod
    def of(cls, column: Array) -> Self:
        """Sort a column, leaving out its NaNs."""
        ascending = np.sort(column)
        ascending = ascending[: ascending.searchsorted(np.nan)]
        changes = np.ones(len(ascending) + 1, bool)
        np.not_equal(ascending[1:], ascending[:-1], out=changes[1:-1])
        below = np.flatnonzero(changes)
        return cls(ascending if len(below) > len(ascending) else ascending[below[:-1]], below)

    @property
    def rows(self) -> int:
        return int(self.below[-1])

    @cached_property
    def counts(self) -> Integers:
        return np.diff(self.below)

    @cached_property
    def mode(self) -> float:
        return float(self.values[self.counts.argmax()])

    def at_ranks(self, ranks: Integers) -> Integers:
        """Return the indices of the values that hold these ranks, which count from 0."""
        return self.below.searchsorted(ranks, "right") - 1

    def heaping(self, at: Integers) -> Array:
        """Return z-scores of how much more often the values `at` occur than their neighbours."""
        start, stop = (at - NEIGHBOURS).clip(0), (at + NEIGHBOURS + 1).clip(None, len(self.values))
        own = self.below[at + 1] - self.below[at]
        usual = (self.below[stop] - self.below[start] - own) / (stop - start - 1).clip(1)
        # The root of a Poisson count's deviance, with more noise, since a density is not flat.
        deviances = 2 * (own * np.log(own / usual) - own + usual).clip(0)
        scores: Array = np.sign(own - usual) * np.sqrt(deviances / (1.15 + 0.02 * usual))
        return scores

    def is_central(self, at: Integers) -> Mask:
        """Tell which of the values `at` are the median, or within 3 standard errors of the mean."""
        mean = self.counts @ self.values / self.rows
        error = np.sqrt(self.counts @ np.square(self.values - mean)) / self.rows
        central: Mask = np.abs(self.values[at] - mean) <= 3 * error
        central |= at == self.at_ranks(np.array([self.rows // 2]))
        return central

    def is_off_grid(self, at: Integers) -> Mask:
        """Tell which of the values `at` lie off a grid that holds most others."""
        if not len(at) or not (step := self.grid_step()):
            return np.zeros(len(at), bool)
        return ~self._on_grid(step, at)

    def _on_grid(self, step: float, at: Integers | slice) -> Mask:
        steps = (self.values[at] - self.mode) / step
        on_grid: Mask = np.abs(steps - np.rint(steps)) < SLACK
        return on_grid

    def grid_step(self) -> float:
        """Return the step of a grid that holds most values, or 0 if there is none."""
        repeated = self.values[self.counts > 1]
        if len(repeated) < 5:
            return 0.0
        gaps = np.sort(np.diff(repeated))
        for gap in np.unique(gaps[[0, 2, len(gaps) // 10]])[::-1].tolist():
            step = _refined(gap, np.abs(repeated - self.mode))
            if self.counts @ self._on_grid(step, slice(None)) > 0.7 * self.rows:
                return step
        return 0.0

    def isolation(self, gaps: Integers) -> Array:
        """Rate from 0 to 1 how far the rows beyond each gap lie apart. Gap i follows value i."""
        low, middle, high = self.values[self.at_ranks(np.arange(1, 4) * (self.rows - 1) // 4)]
        others = self.values[self.values != middle] if high == low else None
        unit = high - low if others is None else float(np.median(np.abs(others - middle)))
        before, after = (np.abs(self.values[at] - middle) + unit for at in (gaps, gaps + 1))
        # A single step of a column's grid is no gap.
        step = np.diff(self.values[:1000]).min()
        nearer, further = np.minimum(before, after), np.maximum(before, after)
        return _isolation(nearer, np.maximum(further - step, nearer))


def has_ties_or_gaps(columns: Array, rows: int, least: float) -> Mask:
    """Tell, for (d, n) `columns` at once, which have `rows` rows that are equal, or that lie beyond
    a gap whose isolation is above `least`."""
    ascending, count = np.sort(columns), columns.shape[1]
    tied = (ascending[:, rows - 1 :] == ascending[:, : count - rows + 1]).any(axis=1)
    tied |= ascending[:, (count - 1) // 4] == ascending[:, 3 * (count - 1) // 4]
    low, middle, high = ascending[:, np.arange(1, 4) * (count - 1) // 4].T[..., None]
    distances = np.abs(ascending[:, rows - 1 : count - rows + 1] - middle) + (
        high - low + tied[:, None]
    )
    ratios = distances[:, 1:] / distances[:, :-1]
    widest = np.maximum(ratios.max(axis=1, initial=1), 1 / ratios.min(axis=1, initial=1))
    found: Mask = tied | (_isolation(np.ones(1), widest) > least)
    return found


def _refined(step: float, distances: Array) -> float:
    """One gap is too inexact a measure of a step for values that lie thousands of steps apart."""
    for reach in (30, 1000, 30_000):
        steps = np.rint(distances / step)
        near = (steps > 0) & (steps <= reach) & (np.abs(distances / step - steps) < SLACK)
        step = float(distances[near].sum() / steps[near].sum()) if near.any() else step
    return step


def _isolation(before: Array, after: Array) -> Array:
    ratios = after / before
    ratings, wide = np.zeros(len(ratios)), ratios > 1.01  # nearly all gaps are narrower
    ratings[wide] = -np.expm1(-np.square(np.log(ratios[wide]) / WIDE_GAP))
    return ratings
