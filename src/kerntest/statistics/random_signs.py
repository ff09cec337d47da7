"""Sums of products of residuals under random signs: a wild bootstrap of their covariance."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.statistics.shifts import FeatureMap, unchanged

#: Rows share their sign in at most this many blocks.
MOST_BLOCKS = 1000


@dataclass(frozen=True, eq=False)
class RandomSigns:
    """(1 + resamples, blocks) `signs`, with the interface of `Pairings`.

    Residuals of one regression are correlated, so their products' sum varies `inflation` times as
    much as random signs make it.
    """

    signs: Array
    inflation: float

    @classmethod
    def of(cls, rows: int, resamples: int, inflation: float, rng: np.random.Generator) -> Self:
        size = -(-rows // MOST_BLOCKS)
        signs = 1 - 2 * rng.integers(2, size=(1 + resamples, -(-rows // size)), dtype=np.int8)
        signs[0] = 1
        return cls(signs.astype(np.float32), inflation)

    def __len__(self) -> int:
        return len(self.signs)

    def products(
        self,
        x: Rows,
        y: Rows,
        left: FeatureMap,
        right: FeatureMap,
        summary: Callable[[Array], Array] = unchanged,
        most_rows: int | None = None,
    ) -> Array:
        size = -(-len(x) // MOST_BLOCKS)
        step, blocks, x_squares, y_squares = size * max(1, 4000 // size), [], 0.0, 0.0
        for start in range(0, len(x), step):
            a, b = left(x[start : start + step]), right(y[start : start + step])
            x_squares, y_squares = x_squares + np.vecdot(a.T, a.T), y_squares + np.vecdot(b.T, b.T)
            a, b = (np.pad(each, [(0, -len(each) % size), (0, 0)]) for each in (a, b))
            blocks.append(a.reshape(-1, size, a.shape[1]).mT @ b.reshape(-1, size, b.shape[1]))
        by_block = np.concatenate(blocks, dtype=np.float32)
        sums = np.tensordot(self.signs, by_block, axes=1)
        # Skewed products, as of two rare categories, seem to vary least where their sum is most
        # negative. So they are given at least the variance that independent factors would have.
        variances = np.square(by_block).sum(axis=0)
        least = np.maximum(np.outer(x_squares, y_squares) / len(x), variances).clip(1e-30)
        sums[0] *= np.sqrt(variances / least / self.inflation)
        return summary(sums)
