"""Logarithms of tail probabilities, accurate where the probabilities underflow."""

import math

import numpy as np
from scipy import special

from kerntest.arrays import Array, Integers
from kerntest.results import Outcome

NEAR_UNDERFLOW = 1e-250


def log_normal_tail(
    value: Array, lower: Array | float = -np.inf, upper: Array | float = np.inf
) -> Array:
    """Return log P(Z ≥ `value` | `lower` ≤ Z ≤ `upper`) for a standard normal Z."""
    lower, upper = np.minimum(lower, value), np.maximum(upper, value)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = _log_normal_mass(value, upper) - _log_normal_mass(lower, upper)
    # An interval too narrow to hold any mass is no evidence.
    return np.where(np.isnan(ratio) & ~np.isnan(value), 0.0, np.minimum(ratio, 0.0))


def _log_normal_mass(start: Array, stop: Array) -> Array:
    """Subtract tails on the side where they are small, which keeps their digits."""
    left = stop < 0
    near = special.log_ndtr(np.where(left, stop, -start))
    far = special.log_ndtr(np.where(left, start, -stop))
    mass: Array = near + np.log(-np.expm1(far - near))
    return mass


def normal_outcome(value: float, variance: float) -> Outcome:
    """Test one normal statistic against a positive mean. No variance is no evidence."""
    if variance == 0:
        return Outcome(np.zeros(1), np.zeros(1))
    statistic = np.array([value / np.sqrt(variance)])
    return Outcome(statistic, log_normal_tail(statistic))


def skewed_mean_outcome(values: Array) -> Outcome:
    """Test `values` against a positive mean, though they may be skewed.

    A sample that misses a long left tail has a high mean and a small variance at once. Hall's
    (1992) transformation of the t statistic allows for that, and decides where it is the smaller.
    """
    count, plain = len(values), normal_outcome(float(values.sum()), float(values @ values))
    if (std := float(values.std())) == 0:
        return plain
    mean, skew = values.mean() / std, np.mean(((values - values.mean()) / std) ** 3)
    corrected = mean + skew * mean**2 / 3 + skew**2 * mean**3 / 27 + skew / (6 * count)
    return normal_outcome(min(math.sqrt(count) * corrected, plain.statistic.item()), 1.0)


def log_chi_tail(value: Array, degrees: Integers) -> Array:
    """Return log P(χ ≥ `value`), for vectors of values and of degrees of freedom."""
    return log_gamma_tail(np.square(value) / 2, degrees / 2)


def log_gamma_tail(value: Array, shape: Array) -> Array:
    """Return log P(G ≥ `value`) for gamma variables G of unit scale."""
    tail = special.gammaincc(shape, value)
    log_tail: Array = np.log(np.maximum(tail, NEAR_UNDERFLOW))
    for index in np.flatnonzero(tail < NEAR_UNDERFLOW):
        log_tail[index] = _log_far_gamma_tail(float(value[index]), float(shape[index]))
    return log_tail


def _log_far_gamma_tail(x: float, shape: float) -> float:
    """Unroll Q(a, x) = x^(a−1) e^(−x) / Γ(a) + Q(a − 1, x). This far out, its terms fall fast."""
    steps = np.arange(1, 20 + 2 * math.isqrt(int(shape)))
    series = np.cumprod((shape - steps) / x).sum()
    return (shape - 1) * math.log(x) - x - math.lgamma(shape) + math.log1p(series)
