"""The passes over all pairs in the median distance, as loops that Numba compiles."""

import numpy as np

from kerntest.arrays import Array
from kerntest.kernels import order_statistics
from kerntest.kernels.jit import compiled
from kerntest.kernels.order_statistics import SAMPLE_STRIDE, pair_at

# The values' density is estimated from this many sampled values on each side of the pivot.
DENSITY_REACH = 200
CHUNK_VALUES = 64


def upper_triangle(left: Array, right: Array) -> Array:
    """Return the entries of left @ right above the diagonal. For few columns, this beats BLAS."""
    # A tuple's length is known when compiling, so the innermost loop is unrolled.
    products: Array = _upper_triangle(left, tuple(right))
    return products


@compiled("contract")
def _upper_triangle(left: Array, right: tuple[Array, ...]) -> Array:
    count = len(left)
    products, filled = np.empty(count * (count - 1) // 2, left.dtype), 0
    for i in range(count - 1):
        row = products[filled : filled + count - i - 1]
        for j in range(len(row)):
            other = np.uint64(i + 1 + j)  # a test for a negative index would stop vectorisation
            total = np.float32(0)
            for k in range(len(right)):
                total += left[i, k] * right[k][other]
            row[j] = total
        filled += len(row)
    return products


def sorted_pair(values: Array, upper: int) -> Array:
    """Return the same as `order_statistics.sorted_pair`, in two passes.

    The first finds a pivot's rank. That and the density near it predict the wanted value closely,
    and the second pass collects the few values around the prediction.
    """
    sample, pivot = np.sort(values[::SAMPLE_STRIDE]), upper // SAMPLE_STRIDE
    if DENSITY_REACH <= pivot < len(sample) - DENSITY_REACH:
        spread = sample[pivot + DENSITY_REACH] - sample[pivot - DENSITY_REACH]
        spacing = spread / (2 * DENSITY_REACH * SAMPLE_STRIDE)
        miss = upper - _count_below(values, sample[pivot])
        margin = abs(miss) // 8 + 150
        least, most = (sample[pivot] + spacing * (miss + step) for step in (-margin, margin))
        rank, near = _between(values, least, most)
        if rank < upper < rank + len(near):
            return pair_at(near, upper - rank)
    return order_statistics.sorted_pair(values, upper)


@compiled()
def _count_below(values: Array, bound: float) -> int:
    count = np.int32(0)  # twice as many fit in a vector as of the default type
    for i in range(len(values)):
        count = np.int32(count + (values[i] < bound))
    return int(count)


@compiled()
def _between(values: Array, least: float, most: float) -> tuple[int, Array]:
    """Return how many values are below `least`, and the values in [least, most)."""
    near, found, rank = np.empty(len(values) + 1, values.dtype), 0, 0
    for start in range(0, len(values), CHUNK_VALUES):
        chunk = values[start : start + CHUNK_VALUES]
        below = inside = np.int32(0)
        for i in range(len(chunk)):
            below = np.int32(below + (chunk[i] < least))
            inside = np.int32(inside + ((chunk[i] >= least) & (chunk[i] < most)))
        rank += int(below)
        if inside:  # counting is vectorised, and collecting is not
            for i in range(len(chunk)):
                near[found] = chunk[i]
                found += (chunk[i] >= least) & (chunk[i] < most)
    return rank, near[:found]
