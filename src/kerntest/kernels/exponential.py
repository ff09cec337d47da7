"""The exponential in kernels, kept clear of denormal numbers, which are slow."""

import numpy as np

from kerntest.arrays import Array


def clamp(exponents: Array, lowest: float = -np.inf) -> None:
    """Raise `exponents` until the product of two exponentials is a normal number of their type.

    Where their `lowest` is known, that often saves the pass.
    """
    floor = -40.0 if exponents.dtype == np.float32 else -300.0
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
