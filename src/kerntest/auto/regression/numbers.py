"""The given columns of numbers on a common scale, and other scales on which they may act."""

from collections.abc import Iterator

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.auto.features.ranks import normal_scores
from kerntest.resampling import feature_values

#: Standardised numbers beyond this grow as their logarithm.
LINEAR_RANGE = 3.0
#: Skew and collinearity are judged on about this many rows.
SAMPLED_ROWS = 2000
#: A column is skewed if it correlates less than this with its normal scores.
SKEWED_BELOW = 0.95
#: A direction of the standardised columns is narrow if its variance lies between these. Below the
#: first, it is rounding error.
NARROW_VARIANCES = (1e-10, 0.02)
MOST_NARROW = 3


def given_numbers(given: Rows, columns: Integers) -> Array:
    """Return the standardised `columns` as float32, and after them any derived ones.

    A skewed column adds its normal scores, since an income, say, often acts through its logarithm.
    Nearly collinear columns add their contrast, such as the time between two dates.
    """
    sample = given.reordered(np.arange(0, len(given), -(-len(given) // SAMPLED_ROWS)))[:]
    sample = sample[:, columns]

    def found() -> Iterator[Array]:
        for at in columns:
            yield _standardised(given.columns(slice(at, at + 1))[:][:, 0])
        for at, own in zip(columns, sample.T, strict=True):
            if _is_skewed(own):
                yield normal_scores(given.columns(slice(at, at + 1))[:])[:, 0]
        if (axes := _narrow_axes(sample)).size:
            centre = sample.mean(axis=0)
            along = feature_values(given, lambda rows: (rows[:, columns] - centre) @ axes)
            yield from map(_standardised, along.T)

    numbers = [each.astype(np.float32) for each in found()]
    return np.column_stack([np.empty((len(given), 0), np.float32), *numbers])


def given_tails(given: Rows, columns: Integers, numbers: Array) -> Array:
    """Return the part of each of `columns` that is not linear in its standardised `numbers`.

    With it, a regression fits an effect that stays linear in the outliers.
    """
    tails = [np.empty((len(given), 0), np.float32)]
    for at, own in zip(columns, numbers.T, strict=False):
        if np.abs(own).max() > LINEAR_RANGE:
            values = given.columns(slice(at, at + 1))[:][:, 0]
            tail = _scaled(values) - own
            tails.append((tail / max(tail.std(), 1.0)).astype(np.float32))
    return np.column_stack(tails)


def _scaled(values: Array) -> Array:
    low, centre, high = np.quantile(values, [0.05, 0.5, 0.95])
    scaled: Array = (values - centre) / ((high - low) / 3.3 or np.ptp(values) / 2 or 1.0)
    return scaled


def _standardised(values: Array) -> Array:
    scaled = _scaled(values)
    excess = np.log1p((np.abs(scaled) - LINEAR_RANGE).clip(0))
    compressed: Array = scaled.clip(-LINEAR_RANGE, LINEAR_RANGE) + np.sign(scaled) * excess
    compressed -= compressed.mean()
    return compressed


def _is_skewed(values: Array) -> bool:
    values, scores = _standardised(values), normal_scores(values[:, None])[:, 0]
    return bool(values @ scores < SKEWED_BELOW * np.linalg.norm(values) * np.linalg.norm(scores))


def _narrow_axes(sample: Array) -> Array:
    """Return the (d, k) weights of the narrowest directions of (n, d) `sample`."""
    spreads = np.where(np.ptp(sample, axis=0) > 0, sample.std(axis=0), np.inf)
    scaled = (sample - sample.mean(axis=0)) / spreads
    variances, axes = np.linalg.eigh(scaled.T @ scaled / len(scaled))
    narrow = (variances > NARROW_VARIANCES[0]) & (variances < NARROW_VARIANCES[1])
    weights: Array = axes[:, narrow][:, :MOST_NARROW] / spreads[:, None]
    return weights
