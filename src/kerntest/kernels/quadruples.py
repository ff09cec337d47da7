"""Blocks of rows (x, x′, y, y′), and the work that kernels on them share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kerntest.arrays import Array
from kerntest.kernels.exponential import GaussianValues

#: Consecutive rows of x, x′, y and y′, each of shape (rows, d).
Segment = tuple[Array, Array, Array, Array]
#: The four terms of h = k(x, x′) − k(x, y′) + k(y, y′) − k(y, x′), as positions in a segment.
TERMS = ((0, 1), (0, 3), (2, 3), (2, 1))


@dataclass(frozen=True, eq=False)
class Quadruples:
    """The m quadruples of some segments, end to end. Arrays of shape (4, m) follow `TERMS`."""

    segments: Sequence[Segment]

    def __len__(self) -> int:
        return sum(len(segment[0]) for segment in self.segments)

    @property
    def pairs(self) -> list[tuple[Array, Array]]:
        """New copies of the two arguments of each term, of shape (m, d)."""
        rows = list(zip(*self.segments, strict=True))
        return [(np.concatenate(rows[a]), np.concatenate(rows[b])) for a, b in TERMS]

    @cached_property
    def squared_distances(self) -> Array:
        squared, start = np.empty((4, len(self))), 0
        for segment in self.segments:
            difference, stop = np.empty(segment[0].shape), start + len(segment[0])
            for term, (a, b) in enumerate(TERMS):
                np.subtract(segment[a], segment[b], out=difference)
                _squared_norms(difference, out=squared[term, start:stop])
            start = stop
        return squared

    @cached_property
    def largest_squared_distance(self) -> float:
        return float(self.squared_distances.max())

    @cached_property
    def gaussians(self) -> GaussianValues:
        return GaussianValues(self.squared_distances, self.largest_squared_distance)

    @cached_property
    def inner_products(self) -> Array:
        return np.hstack(
            [[_row_products(segment[a], segment[b]) for a, b in TERMS] for segment in self.segments]
        )


def _squared_norms(rows: Array, out: Array) -> None:
    """Write each row's squared norm, by the fastest routine for its width. Overwrites `rows`."""
    width = rows.shape[1]
    if width > 16:
        np.vecdot(rows, rows, out=out)
    elif width > 2:
        np.matmul(np.square(rows, out=rows), np.ones(width), out=out)
    elif width == 2:
        np.square(rows, out=rows)
        np.add(rows[:, 0], rows[:, 1], out=out)
    else:
        np.square(rows[:, 0], out=out)


def _row_products(a: Array, b: Array) -> Array:
    """Return a[i]·b[i], by the routine that is fastest for this many columns."""
    products: Array
    if a.shape[1] > 16:
        products = np.vecdot(a, b)
    elif a.shape[1] > 1:
        products = (a * b) @ np.ones(a.shape[1])
    else:
        products = a[:, 0] * b[:, 0]
    return products
