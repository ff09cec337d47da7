"""The grid that a column's values were rounded to."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kerntest.arrays import Array, Integers

#: A gap is of one step if it is within this ratio of the least of its four neighbours. For values
#: that are not rounded, the gaps are exponential, which gives the chance of that.
EVEN = 1.25
EVEN_BY_CHANCE = EVEN / (EVEN + 4) - 1 / (1 + 4 * EVEN)
#: Between two values that each occur so often, the grid has no other.
COMMON = 5
#: The least gap of an even grid may be up to so many steps.
MOST_STEPS = 10


@dataclass(frozen=True, eq=False)
class Grid:
    """Ascending `values` and their whole `numbers`. Between them and beyond, its steps are even."""

    values: Array
    numbers: Array

    @classmethod
    def of(cls, column: Array) -> Self | None:
        """Return None unless some values repeat, and all lie on a grid."""
        values, counts = np.unique(column, return_counts=True)
        if len(values) in (1, len(column)):
            return None
        gaps = np.diff(values)
        even = (np.full_like(gaps, gaps.min() / each) for each in range(1, 1 + MOST_STEPS))
        fitting = (each for each in even if np.abs((gaps / each + 0.5) % 1 - 0.5).max() < 1e-3)
        if (steps := next(fitting, None)) is None and (steps := steps_of(gaps, counts)) is None:
            return None
        numbers = np.append(0, np.rint(gaps / steps).clip(1).cumsum())
        far, ends = 1e9 * np.array([-1, 1]), [0, -1]
        values = np.insert(values, [0, len(values)], values[ends] + far * steps[ends])
        return cls(values, np.insert(numbers, [0, len(numbers)], numbers[ends] + far))

    def intervals(self, values: Array) -> Array:
        """Return, on a new first axis: where each value's step begins, its middle, and its end."""
        numbers = np.rint(np.interp(values, self.values, self.numbers))
        # Measured from the nearest known value, a step keeps its digits.
        nearest = numbers.clip(self.numbers[1], self.numbers[-2])
        known = np.interp(nearest, self.numbers[1:-1], self.values[1:-1])
        slopes = np.diff(self.values) / np.diff(self.numbers)
        below, above = (
            slopes[(self.numbers.searchsorted(numbers, side) - 1).clip(0, len(slopes) - 1)]
            for side in ("left", "right")
        )
        middles = known + (numbers - nearest) * below
        return np.array([middles - below / 2, middles, middles + above / 2])


def steps_of(gaps: Array, counts: Integers) -> Array | None:
    """Return the grid's step in each gap, if more gaps are of one step than chance explains.

    A grid has holes, and its step may change, as it does for logarithms or significant digits.
    """
    if len(gaps) == 1:
        return gaps
    around = sliding_window_view(np.pad(gaps, 2, constant_values=np.inf), 5)[:, [0, 1, 3, 4]]
    single = np.flatnonzero(np.abs(np.log(gaps / around.min(axis=1))) <= np.log(EVEN))
    by_chance = EVEN_BY_CHANCE * len(gaps)  # and then in pairs, which doubles their variance
    if len(single) < min(by_chance + 4 * np.sqrt(2 * by_chance), 0.6 * len(gaps)):
        return None
    after = single.searchsorted(np.arange(len(gaps)))
    nearby = gaps[single].take([after - 1, after], mode="clip").max(axis=0)
    has_no_hole = np.minimum(counts[1:], counts[:-1]) >= COMMON
    return np.where(has_no_hole, gaps, np.minimum(gaps, nearby))
