"""The MMD pair function of each column on its own, under a Gaussian kernel."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Mask, Rows
from kerntest.kernels.bandwidths import SCALE_ROWS, central_row, pooled_head
from kerntest.kernels.exponential import decay
from kerntest.resampling.pvalues import resampling_pvalues

# A column's median distance is taken over this many pairs: all would be most of the cost.
MEDIAN_PAIRS = 4000
COLUMNS_AT_ONCE = 256


@dataclass(frozen=True)
class ColumnPairs:
    """Two samples of equal shape, in float32 and in units of √2 bandwidths.

    Where a table's column makes several features, one kernel spans them, from each of `starts`.
    """

    x: Array
    y: Array
    starts: Integers | None = None

    @classmethod
    def of(cls, x: Rows, y: Rows, bandwidths: Array) -> Self:
        count, centre = min(len(x), len(y)), central_row(pooled_head(x, y))
        scaled = np.empty((2, count, x.width), np.float32)
        for rows, target in zip((x, y), scaled, strict=True):
            for start in range(0, count, SCALE_ROWS):
                span = slice(start, min(start + SCALE_ROWS, count))
                target[span] = ((rows[span] - centre) / (2**0.5 * bandwidths)).clip(-1e15, 1e15)
        starts = np.unique(owners(x), return_index=True)[1]
        return cls(scaled[0], scaled[1], starts if len(starts) < x.width else None)

    @property
    def count(self) -> int:
        return len(self.x)

    @property
    def width(self) -> int:
        return int(self.x.shape[1]) if self.starts is None else len(self.starts)

    @property
    def varies(self) -> Mask:
        ranges = np.ptp(self.x, axis=0) + np.ptp(self.y, axis=0)
        return self._by_column(ranges) > 0

    def part(self, start: int, stop: int) -> Self:
        return replace(self, x=self.x[start:stop], y=self.y[start:stop])

    def values(self, first: Integers, second: Integers) -> Array:
        x, y = self.x.take(first, axis=0), self.y.take(first, axis=0)
        x_other, y_other = self.x.take(second, axis=0), self.y.take(second, axis=0)
        within = self._kernel(x, x_other) + self._kernel(y, y_other)
        within -= self._kernel(x, y_other) + self._kernel(y, x_other)
        return within

    def swap_pvalues(self, columns: Integers, resamples: int, rng: np.random.Generator) -> Array:
        """Test the complete MMD of some `columns` exactly, by swapping xᵢ with yᵢ at random."""
        rows = np.arange(self.count)
        h = np.array([self.values(np.full(self.count, at), rows)[:, columns] for at in rows])
        h[rows, rows] = 0
        signs = 1 - 2 * rng.integers(2, size=(1 + resamples, self.count), dtype=np.int8)
        signs[0] = 1
        weights = signs.astype(np.float32)
        return resampling_pvalues(
            np.array([np.vecdot(weights @ own, weights) for own in h.T.copy()])
        )

    def _kernel(self, a: Array, b: Array) -> Array:
        exponents = a - b
        exponents *= -exponents
        return decay(self._by_column(exponents))

    def _by_column(self, values: Array) -> Array:
        return values if self.starts is None else np.add.reduceat(values, self.starts, axis=-1)


def owners(rows: Rows) -> Integers:
    """Return the number of the user's column that each feature comes from."""
    return np.arange(rows.width) if rows.encoder is None else rows.encoder.owners


def column_bandwidths(head: Array, rng: np.random.Generator) -> Array:
    """Return each column's median distance; or its mean distance, where that is 0; or else 1."""
    first = rng.integers(len(head), size=MEDIAN_PAIRS)
    second = (first + rng.integers(1, len(head), size=MEDIAN_PAIRS)) % len(head)
    bandwidths = []
    for columns in np.split(head.T, range(COLUMNS_AT_ONCE, head.shape[1], COLUMNS_AT_ONCE)):
        distances = np.abs(columns.take(first, axis=1) - columns.take(second, axis=1))
        distances.partition(MEDIAN_PAIRS // 2)
        medians, means = distances[:, MEDIAN_PAIRS // 2], distances.mean(axis=1)
        bandwidths.append(np.where(medians > 0, medians, np.where(means > 0, means, 1.0)))
    return np.concatenate(bandwidths)
