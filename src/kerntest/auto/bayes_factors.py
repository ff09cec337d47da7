"""Bayes factors of z-scores, on a log scale: the common measure of evidence for a hypothesis."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Mask

# Features have unit variance, so variation below this is rounding error.
ROUNDING = 1e-4
#: Under the alternative, a lone z-score's variance is 1/(1 − `SHRINKAGE`).
SHRINKAGE = 0.9


@dataclass(frozen=True, eq=False)
class BayesFactors:
    """The log Bayes factors of many hypotheses, each plus the logarithm of its prior weight.

    `observed` has shape (hypotheses,). For each of (1 + resamples,), the others hold the `largest`,
    and the statistics that `any_one` hypothesis is true and that `every` one is: the logarithms of
    the factors' sum and of their product.
    """

    observed: Array
    largest: Array
    any_one: Array
    every: Array

    @classmethod
    def of(cls, logs: Array) -> Self:
        """Reduce (1 + resamples, hypotheses) `logs`, which are −∞ where nothing varies."""
        varies = np.isfinite(logs[0])
        varying = logs if varies.all() else logs[:, varies]
        if not varying.size:
            varying = np.full((len(logs), 1), -50.0)  # the same in every resample
        return cls(logs[0].copy(), varying.max(axis=1), log_sum_exp(varying), varying.sum(axis=1))

    @classmethod
    def of_ratios(cls, ratios: Array) -> Self:
        """As `of`, for factors that are not logarithms. `every` would cost more than the rest."""
        largest, any_one = np.log(ratios.max(axis=1)), np.log(ratios.sum(axis=1))
        return cls(np.log(ratios[0]), largest, any_one, every=np.full_like(largest, np.nan))

    @classmethod
    def joined(cls, parts: Iterable[Self]) -> Self:
        """Join hypotheses that were resampled a few at a time, to bound the memory."""
        observed, largest, any_one, every = zip(*(vars(p).values() for p in parts), strict=True)
        return cls(
            np.concatenate(observed),
            np.max(largest, axis=0),
            log_sum_exp(np.array(any_one, float), axis=0),
            np.sum(every, axis=0, dtype=float),
        )


@dataclass(frozen=True, eq=False)
class MixturePrior:
    """The alternative for one column: a mixture of normal priors on its features' z-scores.

    `probabilities` has shape (components,), and `shrinkage` (components, features). Under component
    c, z-score j has the variance 1/(1 − `shrinkage`[c, j]); under the null hypothesis, 1. In the
    methods, `z` has shape (..., columns, features), and `varies` (columns, features) is False for a
    constant feature.
    """

    shrinkage: Array
    probabilities: Array

    def _log_terms(self, z: Array, varies: Mask) -> Array:
        """Return each component's log Bayes factor plus log probability, on the first axis."""
        log_constant = (
            np.log1p(-self.shrinkage) @ varies.T / 2 + np.log(self.probabilities)[:, None]
        )
        # As (columns, features, resamples), which is the order in memory of resampled sums.
        squares = np.square(z).reshape(-1, *z.shape[-2:]).transpose(1, 2, 0)
        terms: Array = (self.shrinkage / 2).astype(z.dtype) @ squares
        terms += log_constant.astype(z.dtype).T[..., None]
        return terms.transpose(1, 2, 0).reshape(len(log_constant), *z.shape[:-1])

    def log_bayes_factors(self, z: Array, varies: Mask) -> Array:
        """Return (resamples, columns) log Bayes factors, and −∞ for a constant column."""
        return np.where(varies.any(axis=-1), log_sum_exp(self._log_terms(z, varies), 0), -np.inf)

    def posterior_mean(self, z: Array, varies: Mask) -> Array:
        """Return the (columns, features) posterior means, at prior odds of 1/columns per column."""
        from scipy.special import expit, softmax

        terms = self._log_terms(z, varies).T
        changed = expit(log_sum_exp(terms) - np.log(len(z)))
        shrunk: Array = changed[:, None] * (softmax(terms, axis=-1) @ self.shrinkage) * z
        return shrunk


def null_std(sums: Array, noise: float = ROUNDING) -> Array:
    """Return each feature's standard deviation over the resamples on axis 0, about a mean of 0.

    It is infinite for a feature that varies by no more than `noise`, whose z-score is then 0.
    """
    std = np.sqrt(np.einsum("i...,i...->...", sums, sums) / len(sums))
    return np.where(std > noise, std, np.inf)


def log_factor(squares: Array) -> Array:
    """Return the log Bayes factors of squared z-scores."""
    factors: Array = (SHRINKAGE * squares + math.log1p(-SHRINKAGE)) / 2
    return factors


def log_factor_of_sums(sums: Array) -> Array:
    """Return log Bayes factors that sums of squares are too large, for the resamples on axis 0.

    They are taken as the χ² distribution of their moments, and made normal (Wilson–Hilferty).
    """
    mean, variance = sums.mean(axis=0), sums.var(axis=0)
    varies = variance > 1e-10 * mean**2
    mean = np.where(varies, mean, 1)
    spread = np.where(varies, variance, 1) / (9 * mean**2)
    scores = (np.cbrt(sums / mean) - 1 + spread) / np.sqrt(spread)
    return log_factor(np.square(scores.clip(0)) * varies)


def log_sum_exp(values: Array, axis: int = -1) -> Array:
    """Return log Σ exp over an axis. SciPy's function takes several times as long."""
    largest = values.max(axis=axis, keepdims=True)
    terms = values - largest
    np.exp(terms.clip(-50, 0, out=terms), out=terms)  # denormals would stall the sum
    total: Array = largest.squeeze(axis) + np.log(terms.sum(axis=axis))
    return total
