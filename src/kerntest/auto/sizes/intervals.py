"""Confidence intervals from each unit of observation's part in an estimate.

Arrays have a row per column of the data. An interval is the estimate and its two ends.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers

Bounds = tuple[Array, Array, Array]


@dataclass(frozen=True, eq=False)
class Mean:
    """Weighted means, whose errors are the sums of the independent (columns, units) `parts`."""

    value: Array
    parts: Array
    freedom: Array
    count: Array

    @classmethod
    def of(cls, values: Array, units: Integers | None = None, unit_count: int = 0) -> Self:
        """Take (columns, n) `values`, of which the finite ones count, and each row's unit."""
        known = np.isfinite(values)
        count = known.sum(axis=1).astype(float)
        weights = 1 / count.clip(1)[:, None]
        if not known.all():
            values, weights = np.where(known, values, 0), known * weights
        mean = values.sum(axis=1) / np.where(count > 0, count, np.nan)
        parts = values - np.nan_to_num(mean)[:, None]
        parts *= weights
        return cls.of_parts(mean, parts, weights, count, units, unit_count)

    @classmethod
    def of_parts(
        cls,
        value: Array,
        parts: Array,
        weights: Array,
        count: Array,
        units: Integers | None,
        unit_count: int = 0,
    ) -> Self:
        """Sum the rows' `parts` by unit. A heavy unit pulls the estimate towards itself, and
        leaves fewer degrees of freedom (Bell and McCaffrey, 2002)."""
        if units is None:
            parts *= np.sqrt(count / (count - 1).clip(1))[:, None]
            return cls(value, parts, count - 1, count)
        parts, shares = (
            np.array([np.bincount(units, row, unit_count) for row in each], float)
            for each in (parts, np.broadcast_to(weights, parts.shape))
        )
        freedom = 1 / np.vecdot(shares, shares).clip(1e-300) - 1
        return cls(
            value, parts / np.sqrt((1 - shares).clip(1e-9)), freedom.clip(None, count), count
        )

    @property
    def variance(self) -> Array:
        return np.asarray(np.vecdot(self.parts, self.parts))

    @property
    def third_moment(self) -> Array:
        return np.einsum("ij,ij,ij->i", self.parts, self.parts, self.parts)  # type: ignore[no-any-return]

    def bounds(self, alpha: Array | float) -> Bounds:
        return _student(self.value, self.variance, self.third_moment, self.freedom, alpha)

    def independent_rows(self) -> Array:
        """For a share: how many independent rows would give its variance."""
        binomial, variance = self.value * (1 - self.value), self.variance
        rows = np.where(variance > 0, 1 + binomial / variance.clip(1e-300), self.freedom + 1)
        return np.minimum(rows, self.count).clip(1)

    def wilson(self, alpha: Array | float) -> Bounds:
        """Return a share's interval, which stays right near 0 and 1."""
        pull = quantile(self.freedom, alpha) ** 2 / self.independent_rows()
        centre = (self.value + pull / 2) / (1 + pull)
        half = np.sqrt(pull * (self.value * (1 - self.value) + pull / 4)) / (1 + pull)
        return (
            self.value,
            np.minimum(centre - half, self.value).clip(0),
            np.maximum(centre + half, self.value),
        )


def quantile(freedom: Array, alpha: Array | float) -> Array:
    """Return Student's two-sided quantile, or NaN where a single unit says nothing of the error."""
    from scipy.special import stdtrit

    return np.asarray(-stdtrit(np.where(freedom > 0.5, freedom, np.nan), np.divide(alpha, 2)))


def difference(x: Mean, y: Mean, alpha: Array | float, *, shared: bool) -> Bounds:
    """Return Welch's interval of y less x. With `shared`, both number the same units."""
    of_x, of_y = x.variance, y.variance
    share = of_x / (of_x + of_y).clip(1e-300)
    freedom = 1 / (share**2 / x.freedom.clip(1e-9) + (1 - share) ** 2 / y.freedom.clip(1e-9))
    freedom = np.where(np.minimum(x.freedom, y.freedom) > 0.5, freedom, 0)
    if not shared:
        third = y.third_moment - x.third_moment
        return _student(y.value - x.value, of_x + of_y, third, freedom, alpha)
    freedom = np.minimum(freedom, x.parts.shape[1] - 1)
    return Mean(y.value - x.value, y.parts - x.parts, freedom, x.count).bounds(alpha)


def correlation(x: Mean, y: Mean) -> Array:
    """Return that of the errors of two means over the same units."""
    return np.asarray(np.vecdot(x.parts, y.parts) / np.sqrt(x.variance * y.variance).clip(1e-300))


def recovered(x: Bounds, y: Bounds, alike: Array | float) -> Bounds:
    """Return the interval of y less x from their own, and the correlation of their errors
    (Newcombe, 1998; Zou and Donner, 2008)."""

    def reach(first: Array, second: Array) -> Array:
        squares = first**2 + second**2 - 2 * alike * first * second
        return np.where(np.isinf(first + second), np.inf, np.sqrt(np.abs(squares)))

    gap = y[0] - x[0]
    return gap, gap - reach(y[0] - y[1], x[2] - x[0]), gap + reach(y[2] - y[0], x[0] - x[1])


def ratio(x: Bounds, y: Bounds, alike: Array | float) -> Bounds:
    """As `recovered`, on a log scale. Beside a share of 0, the ends are the ratios of the ends."""
    with np.errstate(divide="ignore", invalid="ignore"):
        of_x, of_y = ((np.log(each[0]), np.log(each[1]), np.log(each[2])) for each in (x, y))
        _, lower, upper = np.exp(recovered(of_x, of_y, alike))
        is_zero = x[0] * y[0] == 0
        return (
            y[0] / x[0],
            np.where(is_zero, y[1] / x[2], lower),
            np.where(is_zero, y[2] / x[1], upper),
        )


def _student(
    value: Array, variance: Array, third: Array, freedom: Array, alpha: Array | float
) -> Bounds:
    """Skewed errors stretch the interval on their side, by Johnson's (1978) correction."""
    t = quantile(freedom, alpha)
    half, shift = t * np.sqrt(variance), third / variance.clip(1e-300) * (2 * t**2 + 1) / 6
    return value, value - half + shift.clip(None, 0), value + half + shift.clip(0)
