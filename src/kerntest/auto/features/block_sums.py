"""Sums of features over blocks of consecutive rows, from which every resample is made."""

from typing import Any

import numpy as np

from kerntest.arrays import Array, FeatureMaps, Integers, Pooled
from kerntest.parallel import in_order

CHUNK_ROWS = 512
#: For this few blocks, building a sparse matrix costs more than it saves.
DENSE_BLOCKS = 4


def block_sums(rows: Pooled, sizes: Integers, maps: FeatureMaps, *, precise: bool = False) -> Array:
    """Return the (feature maps, blocks, features) sums over blocks of `sizes` rows.

    With paired rows, the two samples' sums may nearly cancel, and need `precise` (float64) sums,
    which are slower.
    """
    ends, dtype = sizes.cumsum(), np.float64 if precise else np.float32

    def add_up(start: int) -> tuple[int, Array]:
        chunk = rows[start : start + CHUNK_ROWS]
        first, last = ends.searchsorted([start, start + len(chunk) - 1], "right")
        summing = summing_matrix((ends[first : last + 1] - start).clip(None, len(chunk)), dtype)
        return first, np.stack([summing @ layer for layer in maps.values(chunk)])

    totals = np.empty(0)
    for first, part in in_order(add_up, range(0, len(rows), CHUNK_ROWS)):
        totals = totals if totals.size else np.zeros((len(part), len(sizes), part.shape[2]))
        totals[:, first : first + part.shape[1]] += part
    return totals


def centred(sums: Array, sizes: Integers) -> Array:
    """Centre (blocks, k) sums. No contrast changes, but single precision then loses no digits."""
    return sums - np.outer(sizes, sums.sum(axis=0) / sizes.sum())


def summing_matrix(ends: Integers, dtype: type[np.floating[Any]] = np.float64) -> Any:
    """Return the (blocks, rows) matrix that sums the blocks that stop at `ends`."""
    count = int(ends[-1])
    if len(ends) <= DENSE_BLOCKS:
        return np.diff(np.arange(count) < np.append(0, ends)[:, None], axis=0).astype(dtype)
    from scipy.sparse import csr_array

    return csr_array((np.ones(count, dtype), np.arange(count), np.append(0, ends)))
