"""The MMD pair function of Gaussian and linear kernels, as loops that Numba compiles.

NumPy makes a pass over memory for each operation, and on many processors takes exponentials one
at a time. These loops stay in the fastest cache and use vector instructions throughout.
Import this module only when it is needed: loading Numba takes most of a second.
"""

import math

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.kernels.exponential import FLOAT64_FLOOR, MOST_HALVINGS, NEARLY_CONSTANT
from kerntest.kernels.jit import compiled

CHUNK_ROWS = 256
# The first part of log 2 ends in zero bits, so its product with a small integer is exact.
LOG2_HIGH = math.floor(math.log(2) * 2**32) / 2**32
LOG2_LOW = 1.9082149292705877e-10
# Taylor's series of exp, highest power first. It is exact to rounding within ±log(2)/2.
TAYLOR = tuple(1 / math.factorial(power) for power in range(13, -1, -1))
LEAST_BEFORE_HALVING = math.exp(FLOAT64_FLOOR / 4)


@compiled()
def pair_loop(
    x: Array,
    x_other: Array,
    y: Array,
    y_other: Array,
    bandwidths: Array,
    order: Integers,
    out: Array,
    offset: int,
) -> None:
    """Write h of rows of shape (m, d) to out[:, offset : offset + m], one row per bandwidth.

    An infinite bandwidth stands for the linear kernel. `order` lists the kernels from the widest
    to the narrowest, so that each Gaussian can reuse the one before it, as in `GaussianValues`.
    """
    squared_buffer, values_buffer = np.empty(4 * CHUNK_ROWS), np.empty(4 * CHUNK_ROWS)
    for start in range(0, len(x), CHUNK_ROWS):
        stop = min(start + CHUNK_ROWS, len(x))
        size = 4 * (stop - start)
        squared, values = squared_buffer[:size], values_buffer[:size]
        largest = _squared_distances(
            x[start:stop], x_other[start:stop], y[start:stop], y_other[start:stop], squared
        )
        previous, halvings_left = np.inf, 0
        for index in order:
            bandwidth, h = bandwidths[index], out[index, offset + start : offset + stop]
            if bandwidth == np.inf:
                _contrast(squared, -0.5, h)
                continue
            if halvings_left and 2 * bandwidth == previous:
                _halve_bandwidth(values)
                halvings_left -= 1
            else:
                rate = -1 / (2 * bandwidth**2)
                _decay(squared, rate, values)
                halvings_left = MOST_HALVINGS if rate * largest < NEARLY_CONSTANT else 0
            _contrast(values, 1.0, h)
            previous = bandwidth


@compiled("contract", "reassoc")  # sums must be reordered to be vectorised
def _squared_distances(x: Array, x_other: Array, y: Array, y_other: Array, out: Array) -> float:
    """Write those of the four terms of h to `out`, one term after another. Return the largest."""
    count, width = x.shape
    largest = 0.0
    for i in range(count):
        xx = xy = yy = yx = 0.0
        for j in range(width):
            xx += (x[i, j] - x_other[i, j]) ** 2
            xy += (x[i, j] - y_other[i, j]) ** 2
            yy += (y[i, j] - y_other[i, j]) ** 2
            yx += (y[i, j] - x_other[i, j]) ** 2
        out[i], out[count + i], out[2 * count + i], out[3 * count + i] = xx, xy, yy, yx
        largest = max(largest, max(max(xx, xy), max(yy, yx)))
    return largest


@compiled("contract")
def _decay(squared: Array, rate: float, out: Array) -> None:
    """Write exp(rate·squared) to `out`, as 2^k exp(r): a call of `exp` would not be vectorised."""
    for i in range(len(squared)):
        exponent = max(rate * squared[i], FLOAT64_FLOOR)
        k = np.rint(exponent * (1 / math.log(2)))
        remainder = (exponent - k * LOG2_HIGH) - k * LOG2_LOW
        series = 0.0
        for coefficient in TAYLOR:
            series = series * remainder + coefficient
        power_of_two = np.int64((np.int32(k) + 1023) << 52).view(np.float64)  # IEEE 754's layout
        out[i] = series * power_of_two


@compiled()
def _halve_bandwidth(values: Array) -> None:
    for i in range(len(values)):
        values[i] = max(values[i], LEAST_BEFORE_HALVING) ** 4


@compiled()
def _contrast(values: Array, factor: float, out: Array) -> None:
    terms = values.reshape(4, len(out))
    for i in range(len(out)):
        out[i] = factor * ((terms[0, i] - terms[1, i]) + (terms[2, i] - terms[3, i]))
