"""The exponential in kernels, kept clear of denormal numbers, which are slow."""

import math

import numpy as np

from kerntest.arrays import Array

FLOAT32_FLOOR, FLOAT64_FLOOR = -40.0, -300.0
# Halving a bandwidth by squaring multiplies the relative rounding error by 4: in all, by 256.
MOST_HALVINGS = 4
# Above this exponent, a kernel is so close to 1 that its differences have no digits to spare.
NEARLY_CONSTANT = -0.01


def clamp(exponents: Array, lowest: float = -np.inf) -> None:
    """Raise `exponents` until the product of two exponentials is a normal number of their type.

    Where their `lowest` is known, that often saves the pass.
    """
    floor = FLOAT32_FLOOR if exponents.dtype == np.float32 else FLOAT64_FLOOR
    if lowest < floor:
        exponents.clip(floor, 0, out=exponents)


def decay(exponents: Array, lowest: float = -np.inf) -> Array:
    """Overwrite `exponents`, which are at most 0, with their exponentials."""
    clamp(exponents, lowest)
    np.exp(exponents, out=exponents)
    return exponents


def decay_less_one(exponents: Array) -> Array:
    """Overwrite `exponents` with exp − 1, which keeps its digits near 0."""
    if exponents.dtype != np.float32:
        np.expm1(exponents, out=exponents)
        return exponents
    # It is 2t/(1 − t) for t = tanh(x/2). Without AVX-512, NumPy's expm1 takes four times as long.
    exponents *= 0.5
    np.tanh(exponents, out=exponents)
    exponents /= 0.5 - 0.5 * exponents
    return exponents


class GaussianValues:
    """Gaussian kernels of some squared distances, of which `largest` is the maximum.

    The kernel of half a bandwidth is the fourth power of the kernel of that bandwidth, and two
    squarings take a fraction of an exponential's time. So ask for the widest kernel first.
    """

    def __init__(self, squared: Array, largest: float) -> None:
        self._squared, self._largest = squared, largest
        self._values = np.empty_like(squared)
        self._bandwidth = math.inf
        self._halvings_left = 0

    def values(self, bandwidth: float) -> Array:
        """Return exp(−r²/(2σ²)), in an array that the next call overwrites."""
        values, scale = self._values, 2 * bandwidth**2
        lowest = -self._largest / scale
        if self._halvings_left and 2 * bandwidth == self._bandwidth:
            if lowest < FLOAT64_FLOOR:
                values.clip(math.exp(FLOAT64_FLOOR / 4), 1, out=values)
            np.square(values, out=values)
            np.square(values, out=values)
            self._halvings_left -= 1
        else:
            decay(np.multiply(self._squared, -1 / scale, out=values), lowest)
            self._halvings_left = MOST_HALVINGS if lowest < NEARLY_CONSTANT else 0
        self._bandwidth = bandwidth
        return values
