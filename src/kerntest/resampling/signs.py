"""Random signs, as in a wild bootstrap, at a cost that does not grow with the resamples.

Give unit i a random code cᵢ of m bits, and let resample b use the sign εᵢ = (−1)^⟨b, cᵢ⟩. One pass
sums values into 2^m bins by code, and a Walsh–Hadamard transform of the bins gives the signed sums
of all 2^m resamples; b = 0 is the observed one.

Each resample has independent uniform signs, and any two resamples are independent. The sign
vectors form a group, so a test on a random subset of them is exact wherever flipping signs is.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.resampling import FeatureMap, Weights, unchanged

#: For `SignedProducts`, rows share their sign in at most this many blocks.
MOST_BLOCKS = 1000
CHUNK_ROWS = 4000


@dataclass(frozen=True, eq=False)
class Signs:
    """`Weights` of ±1: each unit's code, below `size`, and the `chosen` resamples b, 0 first."""

    codes: Integers
    chosen: Integers
    size: int
    #: Whether rows that depend on each other share their code.
    grouped: bool = False

    @classmethod
    def draw(cls, units: int, resamples: int, rng: np.random.Generator) -> Self:
        size = 2 << int(resamples).bit_length()
        chosen = 1 + rng.choice(size - 1, resamples, replace=False)
        return cls(rng.integers(size, size=units), np.append(0, chosen), size)

    @classmethod
    def of_groups(cls, groups: Integers, resamples: int, rng: np.random.Generator) -> Self:
        """Give all rows of a group one sign."""
        signs = cls.draw(int(groups.max()) + 1, resamples, rng)
        return cls(signs.codes[groups], signs.chosen, signs.size, grouped=True)

    def __len__(self) -> int:
        return len(self.chosen)

    def sums(self, values: Array) -> Array:
        from scipy.sparse import csc_array

        units = np.arange(len(values) + 1)
        binning = (np.ones(len(values), values.dtype), self.codes, units)
        return self.of_bins(csc_array(binning, (self.size, len(values))) @ values)

    def of_bins(self, binned: Array) -> Array:
        """Turn (size, k) sums by code into the resamples' (1 + resamples, k) signed sums."""
        done = 1
        while done < self.size:  # the Walsh–Hadamard transform, four bits of the code at a time
            order = min(16, self.size // done)
            binned = _hadamard(order).astype(binned.dtype) @ binned.reshape(done, order, -1)
            done *= order
        return binned.reshape(self.size, -1).take(self.chosen, axis=0)


@dataclass(frozen=True, eq=False)
class SignedProducts:
    """`Pairings` for residuals, whose products get `signs` in blocks.

    A block holds the rows of `order` up to its entry in `ends`.

    Residuals of one regression are correlated, so their products' sum varies `inflation` times as
    much as random signs make it.
    """

    signs: Weights
    order: Integers
    ends: Integers
    inflation: float
    #: Whether any rows belong together.
    grouped: bool

    @classmethod
    def draw(
        cls, groups: Integers, resamples: int, inflation: float, rng: np.random.Generator
    ) -> Self:
        """`groups` numbers each row's unit from 0."""
        units = int(groups.max()) + 1
        blocks = rng.permutation(units)[groups] // -(-units // MOST_BLOCKS)
        ends = np.bincount(blocks).cumsum()
        order = blocks.argsort(kind="stable")
        return cls(
            Signs.draw(len(ends), resamples, rng),
            order,
            ends,
            inflation,
            bool(np.bincount(groups).max() > 1),
        )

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
        blocks, x_squares, y_squares, of_rows = [], 0.0, 0.0, 0.0
        edges, step = np.append(0, self.ends), max(1, CHUNK_ROWS * len(self.ends) // len(x))
        for own in (edges[at : at + step + 1] for at in range(0, len(self.ends), step)):
            rows = self.order[own[0] : own[-1]]
            a, b = left(x.reordered(rows)[:]), right(y.reordered(rows)[:])
            x_squares, y_squares = x_squares + np.vecdot(a.T, a.T), y_squares + np.vecdot(b.T, b.T)
            if self.grouped:
                of_rows = of_rows + np.square(a).T @ np.square(b)
            blocks += [a[i:j].T @ b[i:j] for i, j in pairwise((own - own[0]).tolist())]
        by_block = np.array(blocks, np.float32)
        sums = self.signs.sums(by_block.reshape(len(by_block), -1)).reshape(-1, *by_block.shape[1:])
        # Skewed products, as of two rare categories, seem to vary least where their sum is most
        # negative. So they are given at least the variance that independent factors would have.
        variances = np.square(by_block).sum(axis=0)
        least = np.outer(x_squares, y_squares) / len(x)
        if self.grouped:  # unless the products clearly cancel within groups, as those of pairs do
            margin = 2 + 32 / len(by_block)
            least *= np.minimum(margin * variances / np.maximum(of_rows, 1e-30), 1)
        least = np.maximum(least, variances).clip(1e-30)
        sums[0] *= np.sqrt(variances / least / self.inflation)
        return summary(sums)


@cache
def _hadamard(order: int) -> Array:
    indices = np.arange(order)
    signs: Array = 1.0 - 2.0 * (np.bitwise_count(indices[:, None] & indices) % 2)
    return signs
