"""The given columns of a conditional test: their strata, and their terms in a regression."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.statistics.ranks import midranks

#: In the kernel, this many categories of a column get a coordinate; in the regression, this many.
PLACED_CATEGORIES, MOST_CATEGORIES = 8, 400
#: All columns together have at most this many cosines.
MOST_COSINES = 160
#: The products of this many columns of numbers are terms.
MULTIPLIED_COLUMNS = 12
#: Standardised numbers beyond this grow as their logarithm.
LINEAR_RANGE = 3.0


@dataclass(frozen=True, eq=False)
class Covariates:
    """Standardised (n, d) `numbers`, and (n, c) `codes` of categories.

    Each column of codes counts its `levels` from the most common one.
    """

    numbers: Array
    codes: Integers
    levels: Integers

    @classmethod
    def of(cls, given: Rows) -> Self:
        coded = given.levels > 0
        numbers = np.empty((len(given), int(np.sum(~coded))), np.float32)
        for at, column in enumerate(np.flatnonzero(~coded)):
            numbers[:, at] = _standardised(given.columns(slice(column, column + 1))[:][:, 0])
        codes = np.empty((len(given), int(np.sum(coded))), np.int32)
        for at, column in enumerate(np.flatnonzero(coded)):
            codes[:, at] = _by_frequency(given.columns(slice(column, column + 1))[:][:, 0])
        return cls(numbers, codes, codes.max(axis=0, initial=0) + 1)

    def __len__(self) -> int:
        return len(self.numbers)

    def points(self, rows: slice | Integers) -> Array:
        """Return coordinates of mean 0, in which to measure distances."""
        placed = self._indicators(rows, PLACED_CATEGORIES)
        return np.hstack([self.numbers[rows], 2 * (placed - self._shares)], dtype=float)

    def linear(self, rows: slice) -> Array:
        return np.hstack([self.numbers[rows], self._indicators(rows, MOST_CATEGORIES)], dtype=float)

    def curves(self, rows: slice) -> Array:
        """Return the numbers' products, and cosines of each rank that shrink as they get finer."""
        ranks, numbers = self._ranks[rows], self.numbers[rows]
        count = min(round(2 * len(self) ** (1 / 3)), 32, MOST_COSINES // max(ranks.shape[1], 1))
        orders = np.arange(1, count + 1, dtype=np.float32)
        cosines = np.cos(ranks[..., None] * (np.pi * orders)) / (10 * orders**1.25)
        first, second = np.triu_indices(min(numbers.shape[1], MULTIPLIED_COLUMNS))
        products = numbers[:, first] * numbers[:, second] / 10
        return np.hstack([cosines.reshape(len(ranks), -1), products])

    @cached_property
    def _ranks(self) -> Array:
        return midranks(self.numbers)

    @cached_property
    def _shares(self) -> Array:
        shares: Array = self._indicators(slice(1000), PLACED_CATEGORIES).mean(axis=0)
        return shares

    def _indicators(self, rows: slice | Integers, most: int) -> Array:
        codes = self.codes[rows]
        pairs = zip(codes.T, self.levels, strict=True)
        found = [own[:, None] == np.arange(min(count, most)) for own, count in pairs]
        return np.hstack([np.empty((len(codes), 0)), *found])


def strata_of(given: Rows, most: int) -> Integers | None:
    """Number the distinct rows from 0, unless there are more than `most`."""
    strata = np.zeros(len(given), np.int64)
    for column in range(given.width):
        values, own = np.unique(given.columns(slice(column, column + 1))[:], return_inverse=True)
        found, strata = np.unique(strata * len(values) + own.ravel(), return_inverse=True)
        if len(found) > most:
            return None
    return strata


def _standardised(values: Array) -> Array:
    low, centre, high = np.quantile(values, [0.05, 0.5, 0.95])
    scaled = (values - centre) / ((high - low) / 3.3 or np.ptp(values) / 2 or 1.0)
    excess = (np.abs(scaled) - LINEAR_RANGE).clip(0)
    compressed: Array = scaled.clip(-LINEAR_RANGE, LINEAR_RANGE) + np.sign(scaled) * np.log1p(
        excess
    )
    compressed -= compressed.mean()
    return compressed


def _by_frequency(codes: Array) -> Integers:
    _, places, counts = np.unique(codes, return_inverse=True, return_counts=True)
    numbers: Integers = np.argsort(-counts, kind="stable").argsort()[places]
    return numbers
