"""Squared distances by matrix products. Centre the rows first, or digits are lost."""

import numpy as np

from kerntest.arrays import Array
from kerntest.kernels.exponential import decay_less_one


def squared_distances(a: Array, b: Array) -> Array:
    """Return those between each row of `a` and each of `b`, over any leading axes."""
    squared: Array = a @ b.mT
    squared *= -2
    squared += np.einsum("...j,...j->...", a, a)[..., :, None]
    squared += np.einsum("...j,...j->...", b, b)[..., None, :]
    squared.clip(0, None, out=squared)
    return squared


def gaussian_less_one(squared: Array, bandwidth: float, out: Array | None = None) -> Array:
    """Return k − 1, which has the same MMD as k and keeps its digits under a wide bandwidth."""
    exponents: Array = np.multiply(squared, -0.5 / bandwidth**2, out=out)
    return decay_less_one(exponents.clip(-50, 0, out=exponents))
