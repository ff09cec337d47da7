"""The given columns of a conditional test: their strata, and their terms in a regression."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Mask, Rows
from kerntest.auto.features.ranks import distinct_counts, midranks
from kerntest.auto.regression.numbers import given_numbers, given_tails

#: In the kernel, this many categories of a column get a coordinate; in the regression, this many.
PLACED_CATEGORIES, MOST_CATEGORIES = 8, 400
#: The curves of single categories have at most this many terms, in all.
MOST_OWN_TERMS = 400
#: All columns together have at most this many cosines.
MOST_COSINES = 160
#: The products of this many columns of numbers are terms.
MULTIPLIED_COLUMNS = 12
#: A column of numbers may hold codes if each value has this many rows on average.
ROWS_PER_CODE = 10
#: Combinations of categories get a mean each, if they have so many rows on average.
ROWS_PER_CELL = 5


@dataclass(frozen=True, eq=False)
class Covariates:
    """Standardised (n, d) `numbers`, and (n, c) `codes` of categories.

    The first `measured` numbers are the given ones, and the others are derived from them.
    `tails` is what standardising took from their outliers.
    Each column of codes counts its `categories` from the most common one.
    """

    numbers: Array
    measured: int
    tails: Array
    codes: Integers
    categories: Integers

    @classmethod
    def of(cls, given: Rows) -> Self:
        coded = given.categories > 0
        codes = np.empty((len(given), int(np.sum(coded))), np.int32)
        for at, column in enumerate(np.flatnonzero(coded)):
            codes[:, at] = _by_frequency(given.columns(slice(column, column + 1))[:][:, 0])
        numbers, measured = given_numbers(given, np.flatnonzero(~coded)), int(np.sum(~coded))
        tails = given_tails(given, np.flatnonzero(~coded), numbers)
        return cls(numbers, measured, tails, codes, codes.max(axis=0, initial=0) + 1)

    def __len__(self) -> int:
        return len(self.numbers)

    @cached_property
    def strata(self) -> Integers | None:
        """Number the sets of rows that get a mean of their own, if a column has many categories.

        A row whose category in another column is too rare for an indicator is left alone.
        """
        if not self._absorbed.any():
            return None
        strata = self._cells if self._absorbed.sum() > 1 else self.codes[:, self._absorbed]
        is_rare = (self.codes[:, ~self._absorbed] >= MOST_CATEGORIES).any(axis=1)
        return np.where(is_rare, len(self) + np.arange(len(self)), strata[:, 0])

    @property
    def indicated(self) -> Integers:
        """How many categories of each column have an indicator."""
        return np.where(self._absorbed, 0, self.categories.clip(None, MOST_CATEGORIES))

    def points(self, rows: slice | Integers) -> Array:
        """Return coordinates of mean 0, in which to measure distances."""
        placed = self._indicators(rows, PLACED_CATEGORIES)
        return np.hstack([self.numbers[rows], 2 * (placed - self._shares)], dtype=float)

    def labels(self) -> Array:
        """Return the codes of cells and of categories, and the numbers that may be codes too."""
        numbers = self.numbers[:, : self.measured]
        values = distinct_counts(numbers)
        few = (values > PLACED_CATEGORIES) & (values * ROWS_PER_CODE <= len(numbers))
        return np.hstack([self._cells, self.codes, numbers[:, few]])

    def linear(self, rows: slice | Integers) -> Array:
        numbers, indicators = self.numbers[rows], _indicators(self.codes[rows], self.indicated)
        return np.hstack([numbers, self.tails[rows], indicators], dtype=float)

    def curves(self, rows: slice | Integers) -> Array:
        """Return the numbers' products, and cosines of each rank that shrink as they get finer."""
        ranks, numbers = self._ranks[rows], self.numbers[rows]
        count = min(round(2 * len(self) ** (1 / 3)), 32, MOST_COSINES // max(ranks.shape[1], 1))
        orders = np.arange(1, count + 1, dtype=np.float32)
        cosines = np.cos(ranks[..., None] * (np.pi * orders)) / (10 * orders**1.25)
        first, second = np.triu_indices(min(numbers.shape[1], MULTIPLIED_COLUMNS))
        products = numbers[:, first] * numbers[:, second] / 10
        return np.hstack([cosines.reshape(len(ranks), -1), products, self._own_curves(rows)])

    def _own_curves(self, rows: slice | Integers) -> Array:
        """Return a curve for each category of the columns that have too many for the kernel.

        Its terms are the other columns, and then ever finer cosines, as far as they are affordable.
        """
        codes, crowded = self.codes[rows], self.categories > PLACED_CATEGORIES
        if not crowded.any():
            return np.empty((len(codes), 0))
        linear = [self.numbers[rows], _indicators(codes[:, ~crowded], self.categories[~crowded])]
        cosines = [np.cos(np.pi * order * self._ranks[rows]) / order for order in range(1, 9)]
        categories = self.categories[crowded].clip(None, max(MOST_OWN_TERMS // crowded.sum(), 1))
        terms = np.hstack([*linear, *cosines])[:, : MOST_OWN_TERMS // categories.sum()]
        own = _indicators(codes[:, crowded], categories)
        # Under a wider prior, so many terms would raise the penalty, and hide common curves.
        return (own[..., None] * terms[:, None] / 5).reshape(len(codes), -1)

    @cached_property
    def _cells(self) -> Integers:
        """Number each row's combination of categories, as (n, 1); or (n, 0) if none cross."""
        crossed = self.codes.shape[1] > 1
        cells = strata_of(Rows(self.codes.astype(np.float32)), len(self)) if crossed else None
        return self.codes[:, :0] if cells is None else cells[:, None]

    @cached_property
    def _absorbed(self) -> Mask:
        """Which columns of codes form the `strata`: none, all, or the one of most categories."""
        if self.categories.max(initial=0) <= PLACED_CATEGORIES:
            return np.zeros(len(self.categories), bool)
        if self._cells.max(initial=0) < len(self) // ROWS_PER_CELL:
            return np.ones(len(self.categories), bool)
        widest: Mask = np.arange(len(self.categories)) == self.categories.argmax()
        return widest

    @cached_property
    def _ranks(self) -> Array:
        return midranks(self.numbers[:, : self.measured])

    @cached_property
    def _shares(self) -> Array:
        shares: Array = self._indicators(slice(1000), PLACED_CATEGORIES).mean(axis=0)
        return shares

    def _indicators(self, rows: slice | Integers, most: int) -> Array:
        return _indicators(self.codes[rows], self.categories.clip(None, most))


def strata_of(given: Rows, most: int) -> Integers | None:
    """Number the distinct rows from 0, unless there are more than `most`."""
    strata = np.zeros(len(given), np.int64)
    for column in range(given.width):
        values, own = np.unique(given.columns(slice(column, column + 1))[:], return_inverse=True)
        found, strata = np.unique(strata * len(values) + own.ravel(), return_inverse=True)
        if len(found) > most:
            return None
    return strata


def _indicators(codes: Integers, counts: Integers) -> Array:
    """Indicate the first `counts` categories of each column of (n, c) `codes`."""
    found = [own[:, None] == np.arange(count) for own, count in zip(codes.T, counts, strict=True)]
    return np.hstack([np.empty((len(codes), 0)), *found])


def _by_frequency(codes: Array) -> Integers:
    _, places, counts = np.unique(codes, return_inverse=True, return_counts=True)
    numbers: Integers = np.argsort(-counts, kind="stable").argsort()[places]
    return numbers
