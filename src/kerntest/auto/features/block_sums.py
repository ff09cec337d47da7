"""Sums of features over blocks of consecutive rows, from which every resample is made."""

from itertools import pairwise

import numpy as np

from kerntest.arrays import Array, FeatureMaps, Integers, Pooled
from kerntest.parallel import in_order


def block_sums(
    rows: Pooled, sizes: Integers, maps: FeatureMaps, step: int, *, precise: bool = False
) -> Array:
    """Return the (feature maps, blocks, features) sums over blocks of `sizes` rows.

    Up to `step` rows are taken at a time. With paired rows, the two samples' sums may nearly
    cancel, and need `precise` (float64) sums, which are slower.
    """
    ends, dtype = sizes.cumsum(), np.float64 if precise else np.float32

    def add_up(start: int) -> tuple[int, list[Array]]:
        chunk = rows[start : start + step]
        first, last = ends.searchsorted([start, start + len(chunk) - 1], "right")
        values, stops = maps.values(chunk), (ends[first : last + 1] - start).tolist()
        return first, [values[:, a:b].sum(axis=1, dtype=dtype) for a, b in pairwise([0, *stops])]

    totals: list[Array] = []
    for first, parts in in_order(add_up, range(0, len(rows), step)):
        if first < len(totals):  # a block that the last chunk began
            totals[first] = np.add(totals[first], parts.pop(0), dtype=float)
        totals += parts
    return np.stack(totals, axis=1, dtype=float)


def centred(sums: Array, sizes: Integers) -> Array:
    """Centre (blocks, k) sums. No contrast changes, but single precision then loses no digits."""
    return sums - np.outer(sizes, sums.sum(axis=0) / sizes.sum())
