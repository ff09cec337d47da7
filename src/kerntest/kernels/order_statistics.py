"""Exact order statistics of many values, found by sorting only a few of them.

A sample gives bounds that probably enclose the wanted rank, and a count checks that they do. On
some processors, that is several times as fast as NumPy's partition.
"""

import math

import numpy as np

from kerntest.arrays import Array, Integers

SAMPLE_STRIDE = 127  # a prime, so that it does not follow a column of the values
SAMPLE_POINTS = 64


def sorted_pair(values: Array, upper: int) -> Array:
    """Return what sorting would put at `upper` and just before it.

    >>> sorted_pair(np.array([7.0, 1.0, 5.0, 3.0]), 2)
    array([3., 5.])
    """
    sample = np.sort(values[::SAMPLE_STRIDE])
    pivot = upper // SAMPLE_STRIDE
    below = values < sample[pivot]
    rank = int(np.count_nonzero(below))
    # The pivot's exact rank shows how far off it is, so the other bound can be a tight one.
    miss = abs(upper - rank) // SAMPLE_STRIDE
    reach = miss + 4 * math.isqrt(miss) + 8
    if rank < upper:
        most = sample[pivot + reach] if pivot + reach < len(sample) else np.inf
        near = values.take(np.flatnonzero((values <= most) ^ below))
    else:
        least = sample[pivot - reach] if pivot >= reach else -np.inf
        near = values.take(np.flatnonzero((values >= least) & below))
        rank -= len(near)
    if not rank < upper < rank + len(near):
        near, rank = values, 0
    return pair_at(near, upper - rank)


def sorted_pair_of_differences(ordered: Array, upper: int) -> Array:
    """Return `sorted_pair` of ordered[j] − ordered[i], over all i < j, for sorted numbers.

    For each i, the differences between two bounds come from consecutive j, which a binary search
    finds. The other differences are never formed.

    >>> sorted_pair_of_differences(np.array([0.0, 1.0, 3.0]), 2)
    array([2., 3.])
    """
    count = len(ordered)
    following = np.arange(1, count + 1)
    share = upper / math.comb(count, 2)
    sample = _sample_of_differences(ordered)
    # Such a sample is stratified, so its quantiles are seldom off by as much as the first margin.
    for margin in (0.005, 0.03, 0.2):
        first, last = (
            math.floor(len(sample) * level) for level in (share - margin, share + margin)
        )
        least = sample[first] if first >= 0 else -np.inf
        most = sample[last] if last < len(sample) else np.inf
        starts = np.maximum(ordered.searchsorted(ordered + least, "left"), following)
        stops = np.maximum(ordered.searchsorted(ordered + most, "right"), following)
        rank = int((starts - following).sum())
        if rank < upper < rank + (stops - starts).sum():
            low, high = found = pair_at(_differences(ordered, starts, stops), upper - rank)
            if least <= low and high <= most:  # adding a bound to a large number rounds it
                return found
    return pair_at(_differences(ordered, following, np.full(count, count)), upper)


def _sample_of_differences(ordered: Array) -> Array:
    """Return the sorted absolute differences between two interleaved grids of quantiles."""
    grid = ordered[np.arange(1, 4 * SAMPLE_POINTS, 2) * len(ordered) // (4 * SAMPLE_POINTS)]
    return np.sort(np.abs(grid[::2, None] - grid[1::2]), axis=None)


def _differences(ordered: Array, starts: Integers, stops: Integers) -> Array:
    """Return ordered[j] − ordered[i], for each i and starts[i] ≤ j < stops[i]."""
    lengths = stops - starts
    ends = lengths.cumsum()
    partners = np.arange(ends[-1]) + (stops - ends).repeat(lengths)
    differences: Array = ordered.take(partners) - ordered.repeat(lengths)
    return differences


def pair_at(values: Array, upper: int) -> Array:
    """Return the same as `sorted_pair`, by partitioning all values."""
    parted = np.partition(values, upper)
    return np.array([parted[: max(upper, 1)].max(), parted[upper]])
