"""Stein features of single coordinates, whose mean is 0 under the model.

For a coordinate u with the score s, a function f gives the feature f(u)·s + f′(u). Its sum over the
rows is compared with the same sum under random signs.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.auto.bayes_factors import log_factor, log_sum_exp
from kerntest.parallel import in_order
from kerntest.resampling.signs import Signs

#: The prior probabilities of a misfit in location, spread (two features), skewness and peakedness.
FEATURE_PRIORS = np.array([0.4, 0.15, 0.25, 0.1, 0.1])
# Sums of products of two such values fit in float32.
CLIP = 1e14
CHUNK_VALUES = 50_000

#: Maps (n, d) points and their scores to (features, n) values.
Features = Callable[[Array, Array], Array]


@dataclass(frozen=True, eq=False)
class CoordinateFeatures:
    """Five Stein features of each column, in the order (features, columns)."""

    centre: Array
    spread: Array

    @classmethod
    def of(cls, reference: Array) -> Self:
        """Take each column's median, and a standard deviation that outliers cannot inflate."""
        low, centre, high = np.quantile(reference, [0.16, 0.5, 0.84], axis=0)
        return cls(centre, np.where(high > low, (high - low) / 2, 1.0))

    def __call__(self, x: Array, scores: Array) -> Array:
        u = ((x - self.centre) / self.spread).clip(-CLIP, CLIP).T.astype(np.float32, order="C")
        s = (scores * self.spread).clip(-CLIP, CLIP).T.astype(np.float32, order="C")
        squares = np.square(u.clip(-6, 6))
        step, bump = np.tanh(u / 2), np.exp(-squares / 2)
        features = [
            s,
            u * s + 1,
            2 * step * s + 1 - step**2,
            bump * (s - u),
            bump**2 * (u * s + 1 - 2 * squares),
        ]
        return np.vstack(features)


def z_scores(x: Rows, scores: Rows, features: Features, signs: Signs, start: int = 0) -> Array:
    """Return (1 + resamples, features) signed sums over the rows from `start`, of variance 1.

    Random signs cannot mimic a skewed feature, so the observed z-score is corrected for skewness.
    """
    order = start + signs.codes[start:].astype(np.min_scalar_type(signs.size)).argsort(
        kind="stable"
    )
    step = max(CHUNK_VALUES // x.width, 256)

    def summed(first: int) -> tuple[Integers, Array, Array]:
        at = order[first : first + step]
        values = features(x.reordered(at)[:], scores.reordered(at)[:])
        codes, starts = np.unique(signs.codes[at], return_index=True)
        exact = values.astype(float)
        squares = np.square(exact)
        powers = np.array([exact.sum(axis=1), squares.sum(axis=1), np.vecdot(squares, exact)])
        return codes, np.add.reduceat(values, starts, axis=1), powers

    count = len(features(x[:1], scores[:1]))
    binned, moments = np.zeros((signs.size, count), np.float32), np.zeros((3, count))
    for codes, sums, powers in in_order(summed, range(0, len(order), step)):
        binned[codes] += sums.T
        moments += powers
    if signs.grouped:  # the independent terms are the groups' sums
        moments = np.array([np.sum(binned.astype(float) ** power, axis=0) for power in (1, 2, 3)])
    first, second, third = moments
    terms = len(np.unique(signs.codes)) if signs.grouped else len(order)
    norms = np.sqrt(np.where(second > 0, second, np.inf))
    z = signs.of_bins(binned)
    z /= norms.astype(np.float32)
    mean = first / terms
    central = third - 3 * mean * second + 2 * terms * mean**3
    z[0] = less_skewness(first / norms, central / norms**3)
    return z


def less_skewness(z: Array, skewness: Array) -> Array:
    """Apply Hall's (1992) correction to studentised sums, given their own `skewness`.

    It is applied only where it weakens the evidence, as an outlier inflates a sample's skewness.
    """
    corrected = z + skewness * (z**2 / 3 + 1 / 6) + skewness**2 * z**3 / 27
    return np.where(z > 0, corrected.clip(0, z), corrected.clip(z, 0))


def log_bayes_factors(z: Array) -> Array:
    """Turn the z-scores of `CoordinateFeatures` into (1 + resamples, columns) log Bayes factors."""
    terms = log_factor(np.square(z)).reshape(len(z), len(FEATURE_PRIORS), -1)
    terms += np.log(FEATURE_PRIORS, dtype=np.float32)[:, None]
    return log_sum_exp(terms, axis=1)
