"""Estimators that average summands, each the mean of h over a few pairs (Yamada et al., 2019)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Protocol

import numpy as np

from kerntest.arrays import Array, Integers

VALUES_AT_ONCE = 65_536
COVARIANCE_PAIRS = 5000
RESAMPLED_BLOCKS = 20


class Pairs(Protocol):
    """A vector-valued pair function of `count` rows."""

    @property
    def count(self) -> int: ...

    @property
    def width(self) -> int:
        """The values that a pair's rows hold, which sets how many pairs fit in cache."""

    def values(self, first: Integers, second: Integers) -> Array:
        """Return h for each pair of row numbers, with a column per feature or model."""


@dataclass(frozen=True)
class Design:
    """Each row of `groups` holds the row numbers of one summand, which uses all their pairs."""

    groups: Integers
    #: The variance of the estimate over that of h, where the null hypothesis holds.
    variance_factor: float

    @property
    def pairs(self) -> int:
        return len(self.groups) * math.comb(self.groups.shape[1], 2)

    def summands(self, pairs: Pairs) -> Iterator[Array]:
        """Yield the summands, a batch of rows at a time."""
        first, second = np.triu_indices(self.groups.shape[1], 1)
        at_once = max(1, VALUES_AT_ONCE // pairs.width)
        step = max(1, at_once // len(first))
        for start in range(0, len(self.groups), step):
            groups = self.groups[start : start + step]
            spans = (slice(at, at + at_once) for at in range(0, len(first), at_once))
            parts = (
                pairs.values(groups[:, first[s]].ravel(), groups[:, second[s]].ravel())
                for s in spans
            )
            sums = (
                p.reshape(len(groups), -1, p.shape[1]).sum(axis=1, dtype=np.float64) for p in parts
            )
            yield np.asarray(sum(sums)) / len(first)

    def estimate(self, pairs: Pairs) -> Array:
        total: Array = np.asarray(sum(each.sum(axis=0) for each in self.summands(pairs)))
        return total / len(self.groups)

    def covariance(self, pairs: Pairs, columns: Integers) -> Array:
        """Return some `columns` of the summands' sample covariance.

        Summands that never vary, as between two different constants, give their second moment.
        """
        batches = self.summands(pairs)
        first = next(batches)
        origin = first[0]  # shifting by one summand keeps the digits, and exact zeros
        sums, products = np.zeros(len(origin)), np.zeros((len(origin), len(columns)))
        varies = np.zeros(len(origin), bool)
        for batch in chain([first], batches):
            shifted = batch - origin
            sums += shifted.sum(axis=0)
            products += shifted.T @ shifted[:, columns]
            varies |= shifted.any(axis=0)
        count, constant = len(self.groups), origin * ~varies
        scatter = products - np.outer(sums, sums[columns]) / count
        covariance: Array = scatter / (count - 1) + np.outer(constant, constant[columns])
        return covariance


def block_design(count: int, size: int) -> Design:
    """Cut the rows into blocks. Blocks of 2 give the linear estimator."""
    groups = np.arange(count // size * size).reshape(-1, size)
    return Design(groups, 1 / (len(groups) * math.comb(size, 2)))


def random_design(count: int, pairs: int, rng: np.random.Generator) -> Design:
    """Draw pairs of different rows, with replacement."""
    first = rng.integers(count, size=pairs)
    second = (first + rng.integers(1, count, size=pairs)) % count
    return Design(np.column_stack([first, second]), (1 + (pairs - 1) / math.comb(count, 2)) / pairs)


def random_blocks(count: int, size: int, rng: np.random.Generator) -> Design:
    """Draw overlapping blocks, where the rows do not hold two separate ones."""
    groups = np.array([rng.choice(count, size, replace=False) for _ in range(RESAMPLED_BLOCKS)])
    return Design(groups, math.nan)
