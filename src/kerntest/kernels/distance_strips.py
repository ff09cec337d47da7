"""The distances between all pairs of rows and their quantiles, in bounded memory."""

import math
from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.parallel import in_order

STRIP_ROWS = 128
#: Up to this many rows, the strips are computed once and kept, in at most 35 MB.
MOST_KEPT_ROWS = 4096
HALF_BITS = 16


class DistanceStrips:
    """The upper triangle of a matrix of distances, in strips of float32."""

    def __init__(self, points: Array, metric: Literal["euclidean", "cityblock"]) -> None:
        self._points, self._metric = points, metric
        self._kept: dict[int, Array] = {}
        self.starts = range(0, len(points), STRIP_ROWS)

    def strip(self, start: int) -> Array:
        """Return those from a strip's rows to the rows from `start` on; 0 up to the diagonal."""
        from scipy.spatial.distance import cdist, pdist, squareform

        if start in self._kept:
            return self._kept[start]
        own, later = np.split(self._points[start:], [STRIP_ROWS])
        parts = np.triu(squareform(pdist(own, self._metric))), cdist(own, later, self._metric)
        strip: Array = np.hstack(parts, dtype=np.float32)
        if len(self._points) <= MOST_KEPT_ROWS:
            self._kept[start] = strip
        return strip

    def quantiles(self, levels: Sequence[float]) -> list[float]:
        """Return quantiles of the non-zero distances, or ones if there are none.

        This is a radix selection. Positive floats are ordered as their bits are, so one pass finds
        the high half of an order statistic's bits, and a second the low half.
        """
        [by_high] = self._cumulative_counts(lambda bits: [bits[bits > 0] >> HALF_BITS])
        if by_high[-1] == 0:
            return [1.0] * len(levels)
        positions = [level * int(by_high[-1] - 1) for level in levels]
        ranks = [side(position) for position in positions for side in (math.floor, math.ceil)]
        highs = by_high.searchsorted(ranks, "right").tolist()
        distinct = sorted(set(highs))

        def lows(bits: Integers) -> list[Integers]:
            found = (bits[bits >> HALF_BITS == high] for high in distinct)
            return [each[each > 0] & (2**HALF_BITS - 1) for each in found]

        by_low, ordered = dict(zip(distinct, self._cumulative_counts(lows), strict=True)), []
        for rank, high in zip(ranks, highs, strict=True):
            low = by_low[high].searchsorted(rank - (by_high[high] - by_low[high][-1]), "right")
            ordered.append(float(np.int32(high << HALF_BITS | int(low)).view(np.float32)))
        return [
            below + position % 1 * (above - below)
            for position, below, above in zip(positions, ordered[::2], ordered[1::2], strict=True)
        ]

    def _cumulative_counts(self, digits: Callable[[Integers], list[Integers]]) -> Integers:
        """Count each array of `digits` of the distances' bits, over all strips."""

        def counts(start: int) -> Integers:
            found = digits(self.strip(start).view(np.int32).ravel())
            return np.array([np.bincount(each, minlength=2**HALF_BITS) for each in found])

        return np.asarray(sum(in_order(counts, self.starts))).cumsum(axis=1)
