"""Two lookups that take much of the time on large samples: a value's bin, and a row's hash."""

from functools import cache

import numpy as np

from kerntest.arrays import Array, Integers

#: Fewer values are binned faster by binary search alone.
FEW_VALUES = 1500
CELLS_PER_EDGE = 24


def bin_numbers(edges: Array, values: Array) -> Integers:
    """Return ``edges.searchsorted(values, "right")``, several times as fast.

    A value is looked up in an even grid, and is searched for only if its cell holds an edge.

    >>> bin_numbers(np.arange(5.0), np.arange(-1, 2000) / 2)[:5].tolist()
    [0, 1, 1, 2, 2]
    """
    finite, cells = edges[np.isfinite(edges)], CELLS_PER_EDGE * len(edges)
    low, high = finite[[len(finite) // 16, -1 - len(finite) // 16]] if len(finite) else (0, 0)
    if len(values) < max(FEW_VALUES, cells) or not high - low > 1e-200:
        return edges.searchsorted(values, "right")

    def places(points: Array) -> Array:
        return (points - np.float64(low)) * (cells / (high - low) / 2) + cells / 4

    with np.errstate(over="ignore", invalid="ignore"):
        table = np.bincount(places(edges).clip(0, cells).astype(np.intp), minlength=cells + 1)
        table = np.where(table, -1, table.cumsum())
        table[[0, -1]] = -1  # here go NaN and all that lies beyond the grid
        bins: Integers = table.take(places(values).astype(np.intp), mode="clip")
    unsure = np.flatnonzero(bins < 0)
    bins[unsure] = edges.searchsorted(values[unsure], "right")
    return bins


def row_hashes(rows: Array) -> Integers:
    """Hash (n, d) rows to 64 bits. Among 100 million, two collide in about 1 run of 4000."""
    bits = np.add(rows, 0.0, dtype=np.float64).view(np.uint64)  # adding 0 turns −0 into 0
    multipliers = _multipliers(rows.shape[1])
    bits ^= bits >> 32
    bits *= multipliers
    bits ^= bits >> 29
    hashes: Integers = bits @ multipliers[::-1]
    return hashes


@cache
def _multipliers(count: int) -> Integers:
    return np.frombuffer(np.random.default_rng(0).bytes(8 * count), np.uint64) | 1
