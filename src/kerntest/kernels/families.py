"""Kernels, each giving the MMD pair function on a batch of quadruples of rows."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array
from kerntest.kernels.exponential import decay
from kerntest.options import check_count, check_non_negative, check_positive


@dataclass(frozen=True, eq=False)
class Quadruples:
    """Rows (x, x′, y, y′), each of shape (m, d), and the work that kernels on them share."""

    x: Array
    x_other: Array
    y: Array
    y_other: Array

    @property
    def pairs(self) -> list[tuple[Array, Array]]:
        """The four pairs of h = k(x, x′) − k(x, y′) + k(y, y′) − k(y, x′), in that order."""
        return [
            (self.x, self.x_other),
            (self.x, self.y_other),
            (self.y, self.y_other),
            (self.y, self.x_other),
        ]

    @cached_property
    def squared_distances(self) -> Array:
        squared, difference = np.empty((4, len(self.x))), np.empty_like(self.x)
        for (a, b), row in zip(self.pairs, squared, strict=True):
            np.subtract(a, b, out=difference)
            row[:] = _row_products(difference, difference)
        return squared

    @cached_property
    def largest_squared_distance(self) -> float:
        return float(self.squared_distances.max())

    @cached_property
    def inner_products(self) -> Array:
        return np.stack([_row_products(a, b) for a, b in self.pairs])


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
        return _contrast(
            _decay(rows.squared_distances, rows.largest_squared_distance, 2 * self.bandwidth**2)
        )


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
        return _contrast(_decay(np.sqrt(rows.squared_distances), largest, self.bandwidth))


@dataclass(frozen=True)
class Linear(Kernel):
    """The inner product x·y, which sees differences in the mean only."""

    def pair_function(self, rows: Quadruples) -> Array:
        # −r²/2 has the same h, and loses no digits when the data sit far from the origin.
        return _contrast(rows.squared_distances) / -2


@dataclass(frozen=True)
class Polynomial(Kernel):
    """(x·y + offset)^degree. With no offset it sees the moments of that degree only."""

    degree: int
    offset: float = 0.0

    def __post_init__(self) -> None:
        check_count("degree", self.degree)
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
        # Copies, since the rows may be views of the caller's sample.
        values = np.asarray(self.function(a.copy(), b.copy()), dtype=np.float64)
        if values.shape != (len(a),):
            raise ValueError(
                f"The kernel {self} in `kernels` returned shape {values.shape} for two arrays of "
                f"shape {a.shape}. It must return k(a[i], b[i]) for each row i: shape ({len(a)},)."
            )
        return values


def _row_products(a: Array, b: Array) -> Array:
    """Return a[i]·b[i], by the routine that is fastest for this many columns."""
    products: Array
    if a.shape[1] > 16:
        products = np.vecdot(a, b)
    elif a.shape[1] > 1:
        products = (a * b) @ np.ones(a.shape[1])
    else:
        products = a[:, 0] * b[:, 0]
    return products


def _decay(values: Array, largest: float, scale: float) -> Array:
    """Return exp(−values/scale)."""
    return decay(values * (-1 / scale), lowest=-largest / scale)


def _contrast(values: Array) -> Array:
    # Grouped so that equal samples give exactly 0.
    contrast: Array = (values[0] - values[1]) + (values[2] - values[3])
    return contrast
