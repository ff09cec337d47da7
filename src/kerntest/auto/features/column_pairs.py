"""Bayes factors for dependence between one column of x and one of y, for every such pair."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Self

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.auto.bayes_factors import (
    BayesFactors,
    MixturePrior,
    log_factor,
    log_factor_of_sums,
    log_sum_exp,
    null_std,
)
from kerntest.auto.features.ranks import RankFeatures
from kerntest.resampling import FeatureMap, Pairings, feature_values, unchanged

#: The most sums of products to keep in memory, over all pairings.
MOST_SUMS = 4_100_000
#: A product of indicators is given at least the variance of a count of this mean.
LEAST_COUNT = 1.5
#: How many products of rank features all pairs of columns may have, which bounds the time.
MOST_PRODUCTS = 16_384
#: Ranks are clipped to this from each end: in small samples, heavy-tailed products would dominate.
TAIL = 0.02

#: Maps (pairings, pairs, x's features, y's features) sums to (pairings, pairs) log Bayes factors.
Alternative = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class ColumnFeatures:
    """Equally many `features` of each of some `columns`, whose rows' `bins` are found once."""

    bins: Rows
    columns: Integers
    features: RankFeatures

    @classmethod
    def of(cls, rows: Rows, columns: Integers, features: RankFeatures) -> Self:
        binning: Any = features.bins  # small integers, which `Rows` holds as well as floats
        step = max(MOST_SUMS // max(rows.width, 256), 256)
        bins = feature_values(rows, lambda own: binning(own[:, columns]), step)
        return cls(Rows(bins), columns, features)

    @property
    def count(self) -> int:
        return int(self.features.table.shape[2])

    @property
    def size(self) -> int:
        return len(self.columns) * self.count

    def first(self, count: int) -> Self:
        """Keep each column's first `count` features."""
        table = np.ascontiguousarray(self.features.table[..., :count])
        return replace(self, features=replace(self.features, table=table))

    def part(self, span: slice) -> Self:
        """Keep some of the columns."""
        return type(self)(self.bins.columns(span), self.columns[span], self.features.part(span))

    def parts(self, most: int) -> Iterator[tuple[Integers, Rows, FeatureMap]]:
        """Yield the columns of about `most` features, their rows, and their feature map."""
        step = max(1, most // self.count)
        for start in range(0, len(self.columns), step):
            part = self.part(slice(start, start + step))
            yield part.columns, part.bins, part.features.of_bins


@dataclass(frozen=True, eq=False)
class StoredFeatures:
    """The same, from their (n, columns, features) `values`."""

    values: Array

    @property
    def count(self) -> int:
        return int(self.values.shape[2])

    @property
    def size(self) -> int:
        return int(self.values[0].size)

    def first(self, count: int) -> Self:
        return type(self)(self.values[..., :count])

    def parts(self, most: int) -> Iterator[tuple[Integers, Rows, FeatureMap]]:
        step = max(1, most // self.count)
        for start in range(0, self.values.shape[1], step):
            own = self.values[:, start : start + step]
            yield start + np.arange(own.shape[1]), Rows(own.reshape(len(own), -1)), unchanged


def pair_factors(
    x: ColumnFeatures | StoredFeatures,
    y: ColumnFeatures | StoredFeatures,
    pairings: Pairings,
    alternative: Alternative,
    *,
    prior: float = 1.0,
    most_rows: int | None = None,
) -> tuple[BayesFactors, tuple[Integers, ...]]:
    """Test each pair, with the weight `prior`. Return the factors, and x's and y's columns."""
    factors, columns, count = [], [], len(pairings)
    most = MOST_SUMS // count
    y_most = min(y.size, max(most // x.count, y.count))
    for (x_at, x_rows, left), (y_at, y_rows, right) in product(
        x.parts(most // y_most), y.parts(y_most)
    ):
        sums = pairings.products(x_rows, y_rows, left, right, most_rows=most_rows)
        by_pair = sums.reshape(count, len(x_at), x.count, len(y_at), y.count).swapaxes(2, 3)
        by_pair = by_pair.astype(np.float32, order="C").reshape(count, -1, x.count, y.count)
        factors.append(BayesFactors.of(alternative(by_pair) + math.log(prior)))
        columns.append([x_at.repeat(len(y_at)), np.tile(y_at, len(x_at))])
    return BayesFactors.joined(factors), tuple(np.hstack(columns))


def affordable_count(pairs: int) -> int:
    """Return how many rank features to take of each column, for so many `pairs` of columns."""
    return next((k for k in (4, 2) if pairs * k**2 <= MOST_PRODUCTS), 1)


def smooth_dependence(sums: Array) -> Array:
    """The alternative for `RankFeatures.of`.

    Its components are monotone dependence, dependence that also involves the scales, and dependence
    in any of the features.
    """
    order = np.maximum.outer(*map(np.arange, sums.shape[2:])).ravel()
    shrinkage = np.array([0.9 * (order < 1), 0.8 * (order < 2), 0.6 * (order < 4)])
    prior = MixturePrior(shrinkage, probabilities=np.array([0.5, 0.3, 0.2]))
    sums = sums.reshape(*sums.shape[:2], -1)
    std = null_std(sums, noise=1e-2)
    return prior.log_bayes_factors(sums / std, np.isfinite(std))


def dependence_in_many(sums: Array) -> Array:
    """The alternative for indicators or cosines: one product has a mean, or many have."""
    sums = sums.reshape(*sums.shape[:2], -1)
    std = null_std(sums, noise=1e-2)
    squares = np.square(sums / np.maximum(std, math.sqrt(LEAST_COUNT)))
    varying = np.isfinite(std).sum(axis=1)
    one = log_factor(squares.max(axis=2)) - np.log(varying.clip(1), dtype=np.float32)
    either = log_sum_exp(np.array([one, log_factor_of_sums(squares.sum(axis=2))]), axis=0)
    return np.where(varying > 0, either - math.log(2), -np.inf)
