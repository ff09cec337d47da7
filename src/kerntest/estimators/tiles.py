"""The design of an incomplete U-statistic, cut into tiles that fit in the processor's cache.

The design is the pairs (i, i + r) for r = 1..R: the first R superdiagonals of the matrix of pairs.
An item is what i indexes: one row for KSD, a row of each sample for MMD, and two rows for HSIC.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray

from kerntest.arrays import Array

TILE_PAIRS = 49_152
WIDEST_TILE = 256
TALLEST_TILE = 2048


@dataclass(frozen=True)
class Tile:
    """The pairs (i, i + r) for `strips` × `height` items i and `width` offsets r.

    The items begin at `start`, and the offsets at `offset`. Each strip of `height` items takes one
    matrix product. Tiles are rectangles, so i + r may pass the last item. Such pairs are padding.
    """

    start: int
    strips: int
    height: int
    offset: int
    width: int

    @property
    def firsts(self) -> slice:
        """The items i."""
        return slice(self.start, self.start + self.strips * self.height)

    @property
    def seconds(self) -> slice:
        """The items i + r."""
        return slice(self.start + self.offset, self.firsts.stop + self.offset + self.width - 1)

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.strips, self.height, self.width

    def products(self, firsts: Array, seconds: Array) -> Array:
        """Return each pair's inner product, as (strips, height, width).

        The arguments have shape (items, d), for the items in the slices of the same names.
        """
        # Multiply each strip by all the items that it is paired with, and keep the design's band.
        row, column = seconds.strides
        windows = as_strided(
            seconds,
            (self.strips, seconds.shape[1], self.height + self.width - 1),
            (self.height * row, column, row),
        )
        full = firsts.reshape(self.strips, self.height, -1) @ windows
        strip, row, column = full.strides
        return as_strided(full, self.shape, (strip, row + column, column), writeable=False)

    def partners(self, seconds: NDArray[Any]) -> NDArray[Any]:
        """Given a value per item of `seconds`, return that of i + r, as (items i, offsets r)."""
        shape = (self.strips * self.height, self.width)
        return as_strided(seconds, shape, seconds.strides * 2, writeable=False)


def design_size(items: int, superdiagonals: int) -> int:
    """Return the number of pairs, with R capped at `items` − 1."""
    max_offset = min(superdiagonals, items - 1)
    return max_offset * items - max_offset * (max_offset + 1) // 2


def tiles(items: int, superdiagonals: int) -> Iterator[Tile]:
    """Cover each pair of the design once."""
    max_offset = min(superdiagonals, items - 1)
    widest = math.ceil(max_offset / math.ceil(max_offset / WIDEST_TILE))
    # Short strips compute fewer products outside the band; tall ones multiply faster.
    height = int(np.clip(widest // 32 * 8, 8, 48))
    strips = min(TILE_PAIRS // widest, TALLEST_TILE) // height
    for start in range(0, items - 1, strips * height):
        last = min(max_offset, items - 1 - start)
        for offset in range(1, last + 1, widest):
            needed = math.ceil((items - offset - start) / height)
            yield Tile(start, min(strips, needed), height, offset, min(widest, last - offset + 1))
