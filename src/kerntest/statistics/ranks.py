"""Features of each column's ranks, and Bayes factors for a change in single columns.

Ranks do not depend on units, and are robust to outliers. As in Neyman's smooth test, the features
are orthonormal. The first (the normal score) detects a shift, the second (its square) a change of
scale, and the rest (cosines of the rank) ever finer changes of shape.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Mask

# Quantiles that cut a column into bins, which are narrowest in the tails.
BIN_QUANTILES = (1 - np.cos(np.linspace(0, np.pi, 65))) / 2
# Features have unit variance, so variation below this is rounding error.
ROUNDING = 1e-4
#: Under the alternative, a lone z-score's variance is 1/(1 − `SHRINKAGE`).
SHRINKAGE = 0.9


@dataclass(frozen=True, eq=False)
class RankFeatures:
    """Step functions of each column, which are orthonormal on the reference rows.

    `edges` (columns, bins − 1) cut the columns into bins, and `table` (columns, bins, features)
    holds the features' values in each bin.
    """

    edges: Array
    table: Array

    @classmethod
    def of(cls, reference: Array, count: int, tail: float) -> Self:
        """Fit `count` features to each column of the (n, d) `reference` rows.

        For the normal scores, ranks on a scale of 0 to 1 are clipped to [`tail`, 1 − `tail`].
        """
        from scipy.special import ndtri

        ascending = np.sort(reference.T, axis=1)
        edges, masses = _binned(ascending, BIN_QUANTILES)
        ranks = masses.cumsum(axis=1) - masses / 2
        normal = ndtri(ranks.clip(tail, 1 - tail))
        cosines = [np.cos(np.pi * order * ranks) for order in range(3, count + 1)]
        orthonormal = [np.ones_like(ranks)]
        # Gram–Schmidt, with each bin weighted by its fraction of the rows.
        for function in [normal, normal**2, *cosines][:count]:
            for earlier in orthonormal:
                function = function - earlier * np.vecdot(earlier * masses, function)[:, None]
            size = np.sqrt(np.vecdot(function * masses, function))[:, None]
            # A column of k values has k − 1 features. One that looks constant keeps its first, for
            # rare values that the reference missed.
            divisor = np.where(size > ROUNDING, size, np.inf if orthonormal[1:] else 1)
            orthonormal.append(function / divisor)
        return cls(edges, np.stack(orthonormal[1:], axis=-1).astype(np.float32))

    @classmethod
    def cosines(cls, reference: Array, count: int) -> Self:
        """Fit cosines of the rank, of 1 to `count` half periods. Ties make them correlated."""
        ascending = np.sort(reference.T, axis=1)
        edges, masses = _binned(ascending, np.linspace(0, 1, 4 * count + 1)[1:-1])
        ranks = (masses.cumsum(axis=1) - masses / 2).astype(np.float32)
        angles = np.pi * np.arange(1, count + 1, dtype=np.float32)
        return cls(edges, np.cos(ranks[..., None] * angles))

    @classmethod
    def indicators(cls, classes: Sequence[Array], most: int) -> Self:
        """Indicate each column's ascending `classes`. Beyond `most`, they share indicators."""
        bins = max(map(len, classes), default=1)
        edges, count = np.full((len(classes), bins - 1), np.inf), min(bins, most)
        for own, values in zip(edges, classes, strict=True):
            own[: len(values) - 1] = values[1:]
        table = np.eye(count, dtype=np.float32)[np.arange(bins) % count]
        return cls(edges, np.tile(table, (len(classes), 1, 1)))

    def values(self, rows: Array) -> Array:
        """Return the (1, n, d × features) features of (n, d) `rows`."""
        columns, bins, count = self.table.shape
        pairs = zip(self.edges, rows.T, strict=True)
        codes = np.array([edges.searchsorted(column, "right") for edges, column in pairs])
        values: Array = self.table.reshape(-1, count).take(codes.T + bins * np.arange(columns), 0)
        return values.reshape(1, len(rows), columns * count)

    def part(self, columns: slice | Integers) -> Self:
        return type(self)(self.edges[columns], self.table[columns])


def _binned(ascending: Array, quantiles: Array) -> tuple[Array, Array]:
    """Return the edges at `quantiles` of (columns, n) sorted values, and each bin's share."""
    count = ascending.shape[1]
    edges = ascending[:, np.rint(quantiles * (count - 1)).astype(int)]
    # A value that repeats gets a bin of its own.
    np.nextafter(edges[:, 1:], np.inf, out=edges[:, 1:], where=np.diff(edges) == 0)
    below = np.array([c.searchsorted(e) for c, e in zip(ascending, edges, strict=True)])
    return edges, np.diff(below / count, prepend=0, append=1)


@dataclass(frozen=True, eq=False)
class MixturePrior:
    """The alternative for one column: a mixture of normal priors on its features' z-scores.

    `probabilities` has shape (components,), and `shrinkage` (components, features). Under component
    c, z-score j has the variance 1/(1 − `shrinkage`[c, j]); under the null hypothesis, 1. In the
    methods, `z` has shape (..., columns, features), and `varies` (columns, features) is False for a
    constant feature.
    """

    shrinkage: Array
    probabilities: Array

    def _log_terms(self, z: Array, varies: Mask) -> Array:
        """Return each component's log Bayes factor plus log probability, on the first axis."""
        log_constant = (
            np.log1p(-self.shrinkage) @ varies.T / 2 + np.log(self.probabilities)[:, None]
        )
        squares = np.square(z).reshape(-1, z.shape[-1])
        terms: Array = (self.shrinkage / 2).astype(z.dtype) @ squares.T
        terms = terms.reshape(len(terms), -1, len(varies))
        terms += log_constant.astype(z.dtype)[:, None]
        return terms.reshape(len(terms), *z.shape[:-1])

    def log_bayes_factors(self, z: Array, varies: Mask) -> Array:
        """Return (resamples, columns) log Bayes factors, and −∞ for a constant column."""
        return np.where(varies.any(axis=-1), log_sum_exp(self._log_terms(z, varies), 0), -np.inf)

    def posterior_mean(self, z: Array, varies: Mask) -> Array:
        """Return the (columns, features) posterior means, at prior odds of 1/columns per column."""
        from scipy.special import expit, softmax

        terms = self._log_terms(z, varies).T
        changed = expit(log_sum_exp(terms) - np.log(len(z)))
        shrunk: Array = changed[:, None] * (softmax(terms, axis=-1) @ self.shrinkage) * z
        return shrunk


def midranks(columns: Array) -> Array:
    """Return the ranks within each of (n, d) `columns`, between 0 and 1. Ties share their mean."""
    ranks = np.empty(columns.shape, np.float32)
    for column, out in zip(columns.T, ranks.T, strict=True):
        _, places, counts = np.unique(column, return_inverse=True, return_counts=True)
        out[:] = ((counts.cumsum() - counts / 2) / len(column))[places]
    return ranks


def distinct_counts(columns: Array) -> Integers:
    """Return the number of distinct values in each of (n, d) `columns`."""
    counts: Integers = 1 + np.count_nonzero(np.diff(np.sort(columns.T)), axis=1)
    return counts


def normal_scores(columns: Array) -> Array:
    """Return the normal quantiles of the `midranks` of (n, d) `columns`, less their mean."""
    from scipy.special import ndtri

    scores: Array = ndtri(midranks(columns).clip(1e-7, 1 - 1e-7))
    scores -= scores.mean(axis=0, dtype=float).astype(np.float32)
    return scores


def null_std(sums: Array, noise: float = ROUNDING) -> Array:
    """Return each feature's standard deviation over the resamples on axis 0, about a mean of 0.

    It is infinite for a feature that varies by no more than `noise`, whose z-score is then 0.
    """
    std = np.sqrt(np.einsum("i...,i...->...", sums, sums) / len(sums))
    return np.where(std > noise, std, np.inf)


class ColumnBayesFactors:
    """Accumulates the columns' log Bayes factors, a few columns at a time."""

    def __init__(self) -> None:
        self._observed: list[Array] = []
        self._summaries: list[Array] = []

    def add(self, log_factors: Array) -> None:
        """Add (1 + resamples, columns) log Bayes factors, the observed ones first."""
        self._observed.append(log_factors[0].copy())
        varying = log_factors[:, np.isfinite(log_factors[0])]
        if not varying.size:
            varying = np.full((len(log_factors), 1), -50.0)  # the same in every resample
        summaries = varying.max(axis=1), log_sum_exp(varying), varying.sum(axis=1)
        self._summaries.append(np.array(summaries))

    def statistics(self) -> Array:
        """Return (2, 1 + resamples) statistics: that one column changed, and that all did.

        They are the logarithms of the sum and of the product of the columns' Bayes factors.
        """
        _, any_one, every = np.stack(self._summaries, axis=-1)
        return np.array([log_sum_exp(any_one), every.sum(axis=-1)])

    def observed(self) -> Array:
        """Return the (columns,) observed log Bayes factors."""
        return np.concatenate(self._observed)

    def largest(self) -> Array:
        """Return the (1 + resamples,) largest log Bayes factors of any column."""
        largest: Array = np.stack(self._summaries, axis=-1)[0].max(axis=-1)
        return largest

    def pvalues(self) -> Array:
        """Return (columns,) p-values, adjusted by each resample's largest Bayes factor (max-T)."""
        return max_t_pvalues(self.observed(), self.largest())


def log_factor(squares: Array) -> Array:
    """Return the log Bayes factors of squared z-scores."""
    factors: Array = (SHRINKAGE * squares + math.log1p(-SHRINKAGE)) / 2
    return factors


def log_factor_of_sums(sums: Array) -> Array:
    """Return log Bayes factors that sums of squares are too large, for the resamples on axis 0.

    They are taken as the χ² distribution of their moments, and made normal (Wilson–Hilferty).
    """
    mean, variance = sums.mean(axis=0), sums.var(axis=0)
    varies = variance > 1e-10 * mean**2
    mean = np.where(varies, mean, 1)
    spread = np.where(varies, variance, 1) / (9 * mean**2)
    scores = (np.cbrt(sums / mean) - 1 + spread) / np.sqrt(spread)
    return log_factor(np.square(scores.clip(0)) * varies)


def max_t_pvalues(observed: Array, largest: Array) -> Array:
    """Return the share of the resamples whose `largest` statistic reaches each `observed` one."""
    below: Integers = np.sort(largest).searchsorted(observed - ROUNDING)
    return (len(largest) - below) / len(largest)


def log_sum_exp(values: Array, axis: int = -1) -> Array:
    """Return log Σ exp over an axis. SciPy's function takes several times as long."""
    largest = values.max(axis=axis, keepdims=True)
    terms = values - largest
    np.exp(np.maximum(terms, -50, out=terms), out=terms)  # denormals would stall the sum
    total: Array = largest.squeeze(axis) + np.log(terms.sum(axis=axis))
    return total
