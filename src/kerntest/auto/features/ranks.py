"""Features of each column's ranks.

Ranks do not depend on units, and are robust to outliers. As in Neyman's smooth test, the features
are orthonormal. The first (the normal score) detects a shift, the second (its square) a change of
scale, and the rest (cosines of the rank) ever finer changes of shape.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.auto.features.lookups import bin_numbers

# Quantiles that cut a column into bins, which are narrowest in the tails.
BIN_QUANTILES = (1 - np.cos(np.linspace(0, np.pi, 65))) / 2
# Features have unit variance, so variation below this is rounding error.
ROUNDING = 1e-4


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
        return self.of_bins(self.bins(rows))[None]

    def bins(self, rows: Array) -> Integers:
        """Return the bin of each of the (n, d) `rows`' values."""
        bins = np.empty(rows.shape, np.min_scalar_type(self.table.shape[1]))
        for edges, column, out in zip(self.edges, rows.T, bins.T, strict=True):
            out[:] = bin_numbers(edges, column)
        return bins

    def of_bins(self, bins: Array | Integers) -> Array:
        columns, count, width = self.table.shape
        places = bins.astype(np.intp)
        places += count * np.arange(columns)
        values: Array = self.table.reshape(-1, width).take(places, axis=0, mode="clip")
        return values.reshape(len(bins), columns * width)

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


def midranks(columns: Array) -> Array:
    """Return the ranks within each of (n, d) `columns`, between 0 and 1. Ties share their mean."""
    ranks = np.empty(columns.shape, np.float32)
    for column, out in zip(columns.T, ranks.T, strict=True):
        _, places, counts = np.unique(column, return_inverse=True, return_counts=True)
        out[:] = ((counts.cumsum() - counts / 2) / len(column))[places]
    return ranks


def signed_ranks(changes: Array) -> Array:
    """Return the `midranks` of the sizes of the (n,) `changes` that are not 0, with their signs."""
    ranks, moved = np.sign(changes), changes != 0
    ranks[moved] *= midranks(np.abs(changes[moved, None]))[:, 0]
    return np.asarray(ranks)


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
