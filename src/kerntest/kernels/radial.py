"""Radial kernels of bandwidth 1, with the terms of their Stein kernels.

For scores s, s′ and δ = x − x′, the Stein kernel is s·s′ k + (s − s′)·δ `slope` + `trace`.
"""

from typing import ClassVar, Protocol

import numpy as np

from kerntest.arrays import Array
from kerntest.kernels.distances import gaussian_less_one


class Radial(Protocol):
    #: The power of the bandwidth that the kernel of another bandwidth is multiplied by.
    degree: ClassVar[int]

    def less_one(self, squared: Array) -> Array:
        """Return k − 1, overwriting the squared distances."""

    def stein_terms(self, squared: Array, width: int) -> tuple[Array, Array, Array]:
        """Return k, the slope and the trace."""


class UnitGaussian:
    degree: ClassVar[int] = 0

    def less_one(self, squared: Array) -> Array:
        return gaussian_less_one(squared, 1.0, out=squared)

    def stein_terms(self, squared: Array, width: int) -> tuple[Array, Array, Array]:
        kernel = np.exp(squared.clip(0, 600) / -2)
        return kernel, kernel, kernel * (width - squared)


class UnitImq:
    degree: ClassVar[int] = -1

    def less_one(self, squared: Array) -> Array:
        values: Array = 1 / np.sqrt(1 + squared.clip(0, None, out=squared)) - 1
        return values

    def stein_terms(self, squared: Array, width: int) -> tuple[Array, Array, Array]:
        inverse = 1 / (1 + squared)
        kernel = np.sqrt(inverse)
        slope = kernel * inverse
        return kernel, slope, slope * (width - 3 * squared * inverse)


RADIAL_KERNELS: dict[str, Radial] = {"gaussian": UnitGaussian(), "imq": UnitImq()}
