"""Blocks of rows (x, x′, y, y′), and the work that kernels on them share."""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise, starmap

import numpy as np

from kerntest.arrays import Array
from kerntest.kernels.exponential import GaussianValues

#: The four terms of h = k(x, x′) − k(x, y′) + k(y, y′) − k(y, x′), as positions in (x, x′, y, y′).
TERMS = ((0, 1), (0, 3), (2, 3), (2, 1))
#: Consecutive rows of x, x′, y and y′, each of shape (rows, d).
Segment = tuple[Array, Array, Array, Array]


class Quadruples:
    """The m quadruples of some segments, end to end. Arrays of shape (4, m) follow `TERMS`."""

    def __init__(self, segments: Sequence[Segment]) -> None:
        ends = list(accumulate((len(segment[0]) for segment in segments), initial=0))
        self._segments = list(zip(starmap(slice, pairwise(ends)), segments, strict=True))
        self._count, self._width = ends[-1], segments[0][0].shape[1]

    def __len__(self) -> int:
        return self._count

    @property
    def pairs(self) -> list[tuple[Array, Array]]:
        """New copies of the two arguments of each term, of shape (m, d)."""
        return [(self._rows(a), self._rows(b)) for a, b in TERMS]

    @cached_property
    def squared_distances(self) -> Array:
        squared, difference = np.empty((4, len(self))), np.empty((len(self), self._width))
        for (a, b), term in zip(TERMS, squared, strict=True):
            for span, segment in self._segments:
                np.subtract(segment[a], segment[b], out=difference[span])
            _row_products(difference, difference, out=term)
        return squared

    @cached_property
    def largest_squared_distance(self) -> float:
        return float(self.squared_distances.max())

    @cached_property
    def gaussians(self) -> GaussianValues:
        return GaussianValues(self.squared_distances, self.largest_squared_distance)

    @cached_property
    def inner_products(self) -> Array:
        products = np.empty((4, len(self)))
        for (a, b), term in zip(TERMS, products, strict=True):
            for span, segment in self._segments:
                _row_products(segment[a], segment[b], out=term[span])
        return products

    def _rows(self, position: int) -> Array:
        return np.concatenate([segment[position] for _, segment in self._segments])


def _row_products(a: Array, b: Array, out: Array) -> None:
    """Write a[i]·b[i] to `out`, by the routine that is fastest for this many columns."""
    width = a.shape[1]
    if width > 16:
        np.vecdot(a, b, out=out)
    elif width > 2:
        np.matmul(a * b, np.ones(width), out=out)
    elif width == 2:
        products = a * b
        np.add(products[:, 0], products[:, 1], out=out)
    else:
        np.multiply(a[:, 0], b[:, 0], out=out)
