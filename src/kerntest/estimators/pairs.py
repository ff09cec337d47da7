"""The U-statistic kernels h(i, j) of MMD, HSIC and KSD, for all bandwidths, a tile at a time.

Distances come from products of centred rows, in float64 wherever a narrow bandwidth needs it. The
kernel values are float32. Rows are standardised by their median distance from the centre.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.estimators.tiles import Tile
from kerntest.kernels.bandwidths import SCALE_ROWS, central_row, pooled_head
from kerntest.kernels.exponential import clamp, decay_less_one

# Above this standardised bandwidth, k is so near 1 that only k − 1 is accurate in float32.
WIDE_BANDWIDTH = 3.0
# With this many columns the products are the largest cost. They can be float32 too, if no row is
# more than this many bandwidths from the centre.
MANY_COLUMNS = 32
FLOAT32_RADIUS = 6.0


class PairFunction(ABC):
    """The kernel h of a U-statistic: a symmetric function of two items, to average over pairs."""

    #: The numbers of items and of kernels, and the factor that turns `values` into h.
    items: int
    kernels: int
    factor: float = 1.0

    @abstractmethod
    def values(self, tile: Tile) -> Iterator[Array]:
        """Yield a flat array of the tile's pairs for each kernel. Padding may hold anything."""


class MmdPairs(PairFunction):
    """k(x, x′) − k(x, y′) + k(y, y′) − k(y, x′) for Gaussian kernels; an item is (x, y)."""

    def __init__(self, x: Rows, y: Rows, bandwidths: Array) -> None:
        self.items, self.kernels = min(len(x), len(y)), len(bandwidths)
        self._samples = x.part(0, self.items), y.part(0, self.items)
        self._centre, self._scale = _centre_and_scale(pooled_head(x, y))
        self._bandwidths = (bandwidths / self._scale).clip(1e-15, 1e15).tolist()

    def values(self, tile: Tile) -> Iterator[Array]:
        extended = [
            self._rows(r, span) for span in (tile.firsts, tile.seconds) for r in self._samples
        ]
        if extended[0].shape[1] > MANY_COLUMNS:
            farthest = -2 * min(rows[:, -2].min() for rows in extended)
            if farthest < FLOAT32_RADIUS**2 * min(self._bandwidths) ** 2:
                extended = [rows.astype(np.float32) for rows in extended]
        x, y, x_other, y_other = *extended[:2], *map(_as_second, extended[2:])
        exponents: Array = np.empty((4, *tile.shape), np.float32)
        for slot, pair in enumerate([(x, x_other), (y, y_other), (x, y_other), (y, x_other)]):
            exponents[slot] = tile.products(*pair)
        exponents = exponents.reshape(4, -1)
        np.clip(exponents, -1e30, 0, out=exponents)
        lowest, kernel = float(exponents.min()), np.empty_like(exponents)
        sums = np.empty_like(exponents[:2])
        for bandwidth in self._bandwidths:
            np.multiply(exponents, bandwidth**-2, out=kernel)
            clamp(kernel, lowest / bandwidth**2)
            if bandwidth > WIDE_BANDWIDTH:
                decay_less_one(kernel)
            else:
                np.exp(kernel, out=kernel)
            # Swapping an item's x and y swaps the two sums, so it negates h exactly.
            np.add(kernel[::2], kernel[1::2], out=sums)
            yield sums[0] - sums[1]

    def _rows(self, rows: Rows, span: slice) -> Array:
        return _as_first(rows, span, self._centre, self._scale)


class HsicPairs(PairFunction):
    """¼ h_x·h_y, where each factor compares one variable's two halves as `MmdPairs` does."""

    factor = 0.25

    def __init__(self, x: Rows, y: Rows, x_bandwidths: Array, y_bandwidths: Array) -> None:
        self._x, self._y = MmdPairs(*halves(x), x_bandwidths), MmdPairs(*halves(y), y_bandwidths)
        self.items, self.kernels = self._x.items, self._x.kernels * self._y.kernels

    def values(self, tile: Tile) -> Iterator[Array]:
        y_values = list(self._y.values(tile))
        for x_value in self._x.values(tile):
            for y_value in y_values:
                yield x_value * y_value


class KsdPairs(PairFunction):
    """The Stein kernel of the IMQ kernel t^(−1/2), where t = σ² + r².

    With scores s and s′ in d columns, h = s·s′ t^(−1/2) + ((s − s′)·(x − x′) + d) t^(−3/2)
    − 3r² t^(−5/2).
    """

    def __init__(self, x: Rows, scores: Rows, bandwidths: Array) -> None:
        self.items, self.kernels = len(x), len(bandwidths)
        self._x, self._scores = x, scores
        self._centre, self._scale = _centre_and_scale(x[: 2 * SCALE_ROWS])
        self._bandwidths = (bandwidths / self._scale).tolist()
        self.factor = self._scale**-3

    def values(self, tile: Tile) -> Iterator[Array]:
        (x, score, own), (x_other, score_other, own_other) = map(
            self._rows, (tile.firsts, tile.seconds)
        )
        width = self._x.width
        squared = np.multiply(tile.products(x, _as_second(x_other)), -2, dtype=np.float32).ravel()
        np.clip(squared, 0, 1e30, out=squared)
        score_products = tile.products(score, score_other).astype(np.float32).ravel()
        cross_products = tile.products(
            np.column_stack([score, x[:, :width], own + width, np.ones_like(own)]),
            np.column_stack(
                [-x_other[:, :width], -score_other, np.ones_like(own_other), own_other]
            ),
        )
        cross_terms, distance_terms = cross_products.astype(np.float32).ravel(), -3 * squared
        for bandwidth in self._bandwidths:
            inverse = np.reciprocal(squared + bandwidth**2)
            value = distance_terms * inverse
            value += cross_terms
            value *= inverse
            value += score_products
            value *= np.sqrt(inverse, out=inverse)
            yield value

    def _rows(self, span: slice) -> tuple[Array, Array, Array]:
        """Return the points, their scores, and each point's product with its own score."""
        x = _as_first(self._x, span, self._centre, self._scale)
        scores, present = np.zeros((len(x), self._x.width)), self._scores[span]
        np.multiply(present, self._scale, out=scores[: len(present)])
        return x, scores, np.einsum("ij,ij->i", scores, x[:, :-2])


def halves(rows: Rows) -> tuple[Rows, Rows]:
    middle = len(rows) // 2
    return rows.part(0, middle), rows.part(middle, 2 * middle)


def _centre_and_scale(sample: Array) -> tuple[Array, float]:
    """Return a centre, and a typical distance from it."""
    centre = central_row(sample)
    squared = np.square(sample - centre).sum(axis=1)
    return centre, math.sqrt(np.median(squared[squared > 0])) if squared.any() else 1.0


def _as_first(rows: Rows, span: slice, centre: Array, scale: float) -> Array:
    """Return rows (u, −|u|²/2, 1) for the standardised points u, padded to the whole span."""
    present = rows[span]
    extended = np.zeros((span.stop - span.start, rows.width + 2))
    points = extended[: len(present), :-2]
    np.subtract(present, centre, out=points)
    points *= 1 / scale
    extended[: len(present), -2] = np.einsum("ij,ij->i", points, points) / -2
    extended[:, -1] = 1
    return extended


def _as_second(extended: Array) -> Array:
    """Swap the last two columns in place; a product with `_as_first` rows is then −r²/2."""
    extended[:, -1], extended[:, -2] = extended[:, -2], 1
    return extended
