"""Bandwidths that follow the data's scale."""

import math
from collections.abc import Sequence
from operator import length_hint
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from kerntest.arrays import Array, Pooled, Rows
from kerntest.errors import InputError
from kerntest.inputs.samples import as_numbers
from kerntest.kernels.jit import has_numba
from kerntest.kernels.order_statistics import sorted_pair, sorted_pair_of_differences

# Rows of each sample that a bandwidth rule looks at; its cost is quadratic in them.
SCALE_ROWS = 500
STRIP_ROWS = 48
# float32 halves the time, and resolves distances down to this share of the data's radius.
FLOAT32_REACH = 0.1
# Up to this many columns, a compiled loop multiplies matrices faster than BLAS.
FEW_COLUMNS = 6
#: The most kernels in one test.
MOST_KERNELS = 1000


def pooled_head(x: Rows, y: Rows) -> Array:
    """Return the rows that set the scale of two samples."""
    return np.concatenate([x[:SCALE_ROWS], y[:SCALE_ROWS]])


def pooled_draw(x: Rows, y: Rows, rng: np.random.Generator) -> Array:
    """Return as many, for a permutation test: each sample's first rows depend on the labels."""
    return Pooled(x, y).draw(min(2 * SCALE_ROWS, len(x) + len(y)), rng)


def median_distance(points: Array, *, jit: bool = False) -> float:
    """Return the median of the non-zero distances between rows, to about six digits.

    >>> round(median_distance(np.array([[0.0], [1.0], [3.0]])), 6)
    2.0
    """
    return distance_quantiles(points, [0.5], jit=jit)[0]


def distance_quantiles(points: Array, levels: Sequence[float], *, jit: bool = False) -> list[float]:
    """Return quantiles, at increasing `levels`, of the non-zero distances between rows.

    `jit` uses compiled loops if Numba is installed, which suits a run of many trials.
    """
    if points.shape[1] == 1:
        return _difference_quantiles(points[:, 0], levels)
    positive = _unequal_pairs(points)  # repeated rows could pull a quantile to zero
    if positive == 0:
        return [1.0] * len(levels)  # every bandwidth gives equal rows the same kernel matrix
    centred = points - central_row(points)
    radius = math.sqrt(np.einsum("ij,ij->i", centred, centred).max())
    triangle, select = _upper_triangle, sorted_pair
    if jit and has_numba():
        from kerntest.kernels import compiled_median

        select = compiled_median.sorted_pair
        if points.shape[1] <= FEW_COLUMNS:
            triangle = compiled_median.upper_triangle
    for dtype in (np.float32, np.float64):
        squared = triangle(*_distance_factors(centred, radius, dtype))
        found = [
            _interpolate(np.sqrt(select(squared, math.ceil(at)).clip(0), dtype=np.float64), at)
            for at in _positions(levels, positive, squared.size)
        ]
        if found[0] > FLOAT32_REACH:
            break
    return [radius * max(distance, 1e-30) for distance in found]


def spread_bandwidths(points: Array, count: int = 10) -> Array:
    """Return a geometric sequence from well below the short distances to above the long ones."""
    short, long = distance_quantiles(points, [0.05, 0.95])
    return np.geomspace(short / 4, 2 * long, count)


def central_row(points: Array) -> Array:
    """Return a median of each column: unlike a mean, an outlier cannot drag it from the rest."""
    sample = np.sort(points[:: 1 + len(points) // STRIP_ROWS], axis=0)
    centre: Array = sample[len(sample) // 2]
    return centre


def _unequal_pairs(points: Array) -> int:
    """Count the pairs of rows that differ."""
    rows = np.add(points, 0.0, dtype=np.float64, order="C")  # adding 0 turns −0 into 0
    # Comparing whole rows is slow, so it is left to those whose checksums collide.
    checksums = np.einsum("ij->i", rows.view(np.uint64))
    order = checksums.argsort()
    collisions = np.flatnonzero(checksums[order[1:]] == checksums[order[:-1]])
    if collisions.size == 0:
        return math.comb(len(rows), 2)
    suspected = np.zeros(len(rows), dtype=bool)
    suspected[order[collisions]] = suspected[order[collisions + 1]] = True
    suspects = rows[suspected]
    _, counts = np.unique(suspects.view(f"V{rows[0].nbytes}"), return_counts=True)
    return math.comb(len(rows), 2) - int(counts @ (counts - 1)) // 2


def _difference_quantiles(column: Array, levels: Sequence[float]) -> list[float]:
    """Return `distance_quantiles` of one column exactly, without forming all distances."""
    ordered = np.sort(column.astype(np.float64))
    positive = int(ordered.searchsorted(ordered).sum())  # each value against the smaller ones
    if positive == 0:
        return [1.0] * len(levels)
    positions = _positions(levels, positive, math.comb(len(ordered), 2))
    return [
        _interpolate(sorted_pair_of_differences(ordered, math.ceil(at)), at) for at in positions
    ]


def _positions(levels: Sequence[float], positive: int, total: int) -> list[float]:
    """Return where quantiles of the `positive` values stand among all `total`, once sorted."""
    return [total - positive + level * (positive - 1) for level in levels]


def _distance_factors(centred: Array, radius: float, dtype: DTypeLike) -> tuple[Array, Array]:
    """Return two matrices whose product holds ‖a‖² + ‖b‖² − 2a·b, in units of `radius`."""
    points = np.divide(centred, radius, out=np.empty(centred.shape, dtype))
    norms, ones = np.einsum("ij,ij->i", points, points), np.ones(len(points), dtype)
    right = np.empty((points.shape[1] + 2, len(points)), dtype)
    right[:-2], right[-2], right[-1] = -2 * points.T, ones, norms
    return np.column_stack([points, norms, ones]), right


def _upper_triangle(left: Array, right: Array) -> Array:
    """Return the entries of left @ right above the diagonal, in no order and padded with zeros."""
    count = len(left)
    above_diagonal = 1 - np.tri(STRIP_ROWS, dtype=left.dtype)
    squared = np.empty(count * (count + STRIP_ROWS) // 2, left.dtype)
    filled = 0
    for start in range(0, count, STRIP_ROWS):
        height, width = min(STRIP_ROWS, count - start), count - start
        strip = squared[filled : filled + height * width].reshape(height, width)
        np.matmul(left[start : start + height], right[:, start:], out=strip)
        strip[:, :height] *= above_diagonal[:height, :height]
        filled += strip.size
    return squared[:filled]


def _interpolate(pair: Array, position: float) -> float:
    """Interpolate between the `pair` of sorted values on either side of `position`."""
    low, high = pair
    return float(high - (math.ceil(position) - position) * (high - low))


def check_kernel_count(name: str, count: int, most: float = MOST_KERNELS) -> None:
    if count > most:
        raise InputError(f"`{name}` gives {count:,} kernels, and the limit is {most:,}. Drop some.")


def as_bandwidths(bandwidths: ArrayLike, most: float = MOST_KERNELS) -> Array:
    """Check one bandwidth or a list of them."""
    values = np.atleast_1d(as_numbers("bandwidths", bandwidths)).astype(np.float64)
    check_kernel_count("bandwidths", values.size, most)
    if values.ndim != 1 or values.size == 0 or values.min() <= 0:
        raise InputError(f"`bandwidths` must be one or more positive numbers, not {bandwidths!r}.")
    return values


def as_bandwidth(bandwidths: ArrayLike) -> float:
    """Check the option `bandwidths` of a method that has one kernel."""
    values = as_bandwidths(bandwidths)
    if len(values) > 1:
        raise InputError(f"This method has one kernel, and `bandwidths` has {len(values)} values.")
    return float(values[0])


def as_bandwidth_pair(bandwidths: Any) -> tuple[Array, Array]:
    """Check the option `bandwidths` of a test of independence."""
    if not isinstance(bandwidths, Sequence | np.ndarray) or length_hint(bandwidths) != 2:
        raise InputError("`bandwidths` must be a pair of lists: one for `x`, one for `y`.")
    of_x, of_y = as_bandwidths(bandwidths[0]), as_bandwidths(bandwidths[1])
    check_kernel_count("bandwidths", len(of_x) * len(of_y))
    return of_x, of_y
