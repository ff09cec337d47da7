"""Bandwidths that follow the data's scale."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array, Pooled, Rows
from kerntest.inputs import as_numbers

# Rows of each sample that a bandwidth rule looks at; its cost is quadratic in them.
SCALE_ROWS = 500
STRIP_ROWS = 48
SAMPLE_STRIDE = 37
# float32 halves the time, and resolves distances down to this share of the data's radius.
FLOAT32_REACH = 0.1


def pooled_head(x: Rows, y: Rows) -> Array:
    """Return the rows that set the scale of two samples."""
    return np.concatenate([x[:SCALE_ROWS], y[:SCALE_ROWS]])


def pooled_draw(x: Rows, y: Rows, rng: np.random.Generator) -> Array:
    """Return as many, for a permutation test: each sample's first rows depend on the labels."""
    return Pooled(x, y).draw(min(2 * SCALE_ROWS, len(x) + len(y)), rng)


def median_distance(points: Array) -> float:
    """Return the median of the non-zero distances between rows, to about six digits.

    >>> round(median_distance(np.array([[0.0], [1.0], [3.0]])), 6)
    2.0
    """
    return distance_quantiles(points, [0.5])[0]


def distance_quantiles(points: Array, levels: Sequence[float]) -> list[float]:
    """Return quantiles, at increasing `levels`, of the non-zero distances between rows."""
    positive = _unequal_pairs(points)  # repeated rows could pull a quantile to zero
    if positive == 0:
        return [1.0] * len(levels)  # every bandwidth gives equal rows the same kernel matrix
    centred = points - central_row(points)
    radius = math.sqrt(np.einsum("ij,ij->i", centred, centred).max())
    for dtype in (np.float32, np.float64):
        squared = _squared_distances((centred / radius).astype(dtype))
        zeros = squared.size - positive
        found = [_root_at(squared, zeros + level * (positive - 1)) for level in levels]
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
    rows = np.ascontiguousarray(points + 0.0)  # adding 0 turns −0 into 0
    _, counts = np.unique(rows.view(f"V{rows[0].nbytes}"), return_counts=True)
    return int(len(rows) ** 2 - counts @ counts) // 2


def _squared_distances(points: Array) -> Array:
    """Return every pair's squared distance, in no order and padded with zeros."""
    count = len(points)
    norms, ones = np.einsum("ij,ij->i", points, points), np.ones(count, points.dtype)
    left, right = np.column_stack([points, norms, ones]), np.vstack([-2 * points.T, ones, norms])
    repeats = np.tri(STRIP_ROWS, dtype=bool)
    squared = np.empty(count * (count + STRIP_ROWS) // 2, points.dtype)
    filled = 0
    for start in range(0, count, STRIP_ROWS):
        height, width = min(STRIP_ROWS, count - start), count - start
        strip = squared[filled : filled + height * width].reshape(height, width)
        np.matmul(left[start : start + height], right[:, start:], out=strip)
        np.copyto(strip[:, :height], 0, where=repeats[:height, :height])
        filled += strip.size
    return squared[:filled]


def _root_at(squared: Array, position: float) -> float:
    """Return the root of the sorted values at a fractional `position`."""
    upper = math.ceil(position)
    low, high = (math.sqrt(max(value, 0)) for value in _sorted_pair(squared, upper))
    return high - (upper - position) * (high - low)


def _sorted_pair(values: Array, upper: int) -> Array:
    """Return what sorting would put at `upper` and just before it.

    A sample brackets them, so that only a few values need sorting. On some processors, that
    is several times as fast as NumPy's partition.
    """
    sample = np.sort(values[::SAMPLE_STRIDE])
    middle, reach = upper // SAMPLE_STRIDE, 2 * math.isqrt(len(sample))
    least = sample[middle - reach] if middle >= reach else -np.inf
    most = sample[middle + reach] if middle + reach < len(sample) else np.inf
    reached = values >= least
    near = values.take(np.flatnonzero(reached & (values <= most)))
    place = upper - (len(values) - int(np.count_nonzero(reached)))
    if not 0 < place < len(near):
        near, place = values, upper
    return np.sort(near)[place - 1 : place + 1]


def as_bandwidths(bandwidths: ArrayLike, name: str = "bandwidths") -> Array:
    """Check one bandwidth or a list of them."""
    values = np.atleast_1d(as_numbers(name, bandwidths)).astype(np.float64)
    if values.ndim != 1 or values.size == 0 or values.min() <= 0:
        raise ValueError(f"`{name}` must be one or more positive numbers, not {bandwidths!r}.")
    return values


def as_bandwidth(bandwidths: ArrayLike) -> float:
    """Check the option `bandwidths` of a method that has one kernel."""
    values = as_bandwidths(bandwidths)
    if len(values) > 1:
        raise ValueError(f"This method has one kernel, and `bandwidths` has {len(values)} values.")
    return float(values[0])


def as_bandwidth_pair(bandwidths: Any) -> tuple[Array, Array]:
    """Check the option `bandwidths` of a test of independence."""
    if not isinstance(bandwidths, Sequence | np.ndarray) or len(bandwidths) != 2:
        raise ValueError("`bandwidths` must be a pair of lists: one for `x`, one for `y`.")
    return as_bandwidths(bandwidths[0]), as_bandwidths(bandwidths[1])
