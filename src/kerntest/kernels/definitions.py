"""Kernels, each giving the MMD pair function on a batch of quadruples of rows."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array
from kerntest.errors import InputError
from kerntest.inputs.options import check_count, check_non_negative, check_positive
from kerntest.kernels.exponential import decay
from kerntest.kernels.quadruples import Quadruples

MOST_DEGREE = 100


class Kernel(ABC):
    """A positive definite function of two rows."""

    @abstractmethod
    def pair_function(self, rows: Quadruples) -> Array:
        """Return h for each quadruple; its mean is the squared MMD."""


@dataclass(frozen=True)
class Gaussian(Kernel):
    """exp(−r²/(2σ²)), for Euclidean distance r and bandwidth σ."""

    bandwidth: float

    def __post_init__(self) -> None:
        check_positive("bandwidth", self.bandwidth)

    def __str__(self) -> str:
        return f"Gaussian({self.bandwidth:.4g})"

    def pair_function(self, rows: Quadruples) -> Array:
        return _contrast(rows.gaussians.values(self.bandwidth))


@dataclass(frozen=True)
class Laplace(Kernel):
    """exp(−r/σ), for Euclidean distance r and bandwidth σ."""

    bandwidth: float

    def __post_init__(self) -> None:
        check_positive("bandwidth", self.bandwidth)

    def __str__(self) -> str:
        return f"Laplace({self.bandwidth:.4g})"

    def pair_function(self, rows: Quadruples) -> Array:
        largest = math.sqrt(rows.largest_squared_distance)
        exponents = np.sqrt(rows.squared_distances) * (-1 / self.bandwidth)
        return _contrast(decay(exponents, lowest=-largest / self.bandwidth))


@dataclass(frozen=True)
class Linear(Kernel):
    """The inner product x·y, which sees differences in the mean only."""

    def pair_function(self, rows: Quadruples) -> Array:
        # −r²/2 has the same h, and loses no digits when the data sit far from the origin.
        return _contrast(rows.squared_distances) * -0.5


@dataclass(frozen=True)
class Polynomial(Kernel):
    """(x·y + offset)^degree. With no offset it sees the moments of that degree only.

    It depends on the data's origin. `degree` may be up to 100.
    """

    degree: int
    offset: float = 0.0

    def __post_init__(self) -> None:
        check_count("degree", self.degree, most=MOST_DEGREE)
        check_non_negative("offset", self.offset)

    def pair_function(self, rows: Quadruples) -> Array:
        base = rows.inner_products + self.offset
        power = base.copy()
        for _ in range(self.degree - 1):  # np.power is many times slower on negative bases
            power *= base
        return _contrast(power)


@dataclass(frozen=True)
class UserKernel(Kernel):
    """A function of two (m, d) arrays that returns k(a[i], b[i]) for each i."""

    function: Callable[[Array, Array], ArrayLike]

    def __str__(self) -> str:
        return str(getattr(self.function, "__name__", self.function))

    def pair_function(self, rows: Quadruples) -> Array:
        return _contrast(np.stack([self._evaluate(a, b) for a, b in rows.pairs]))

    def _evaluate(self, a: Array, b: Array) -> Array:
        returned = self.function(a, b)
        try:
            values = np.asarray(returned, dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise InputError(f"The kernel {self} in `kernels` must return numbers.") from error
        if values.shape != (len(a),):
            raise InputError(
                f"The kernel {self} in `kernels` returned shape {values.shape} for two arrays of "
                f"shape {a.shape}. It must return k(a[i], b[i]) for each row i: shape ({len(a)},)."
            )
        return values


def widest_first(kernels: Sequence[Kernel]) -> list[tuple[int, Kernel]]:
    """Enumerate `kernels` in the order in which each Gaussian can reuse the one before it."""
    widths = [kernel.bandwidth if isinstance(kernel, Gaussian) else 0 for kernel in kernels]
    return sorted(enumerate(kernels), key=lambda entry: -widths[entry[0]])


def _contrast(values: Array) -> Array:
    # Grouped so that equal samples give exactly 0.
    contrast: Array = (values[0] - values[1]) + (values[2] - values[3])
    return contrast
