"""P-values from resamples, for one statistic or aggregated over several.

`statistics` has shape (kernels, 1 + B): the observed values in column 0, then B resamples.
`weights` has shape (kernels,). The p-values treat all columns alike, which makes the test exact
when the columns are exchangeable.
"""

import numpy as np

from kerntest.arrays import Array, Integers

# Values this close, relative to the mean magnitude over all resamples, are ties. A tolerance
# relative to the observed value would not do: an unbiased statistic is often near 0.
TIE = 1e-6
#: So many of the largest resamples tell how fast a statistic's tail falls.
TAIL = 20


def resampling_pvalues(statistics: Array) -> Array:
    """Return (1 + b)/(1 + B) per kernel, where b resamples are at least the observed value."""
    pvalues: Array = np.mean(statistics >= statistics[..., :1] - _tolerance(statistics), axis=-1)
    return pvalues


def aggregate(statistics: Array, weights: Array) -> tuple[float, float]:
    """Return the largest observed standardised statistic, and one p-value for all kernels.

    This is a weighted min-p test. Each column is reduced to its smallest ratio of p-value to
    weight, and the observed column is ranked among all. Ties are broken by the largest standardised
    statistic.
    """
    statistics, weights = statistics[weights > 0], weights[weights > 0]
    min_p = (_count_at_least(statistics) * (weights.max() / weights[:, None])).min(axis=0)
    largest = _standardised(statistics).max(axis=0)
    tied = np.isclose(min_p, min_p[0], rtol=1e-12, atol=0)
    as_extreme = np.where(tied, largest >= largest[0] - TIE, min_p < min_p[0])
    return float(largest[0]), float(as_extreme.mean())


def harmonic_mean(statistics: Array, weights: Array) -> tuple[float, float]:
    """As `aggregate`, but by the weighted harmonic mean of the p-values (Wilson, 2019).

    It is near the smallest p-value where one stands out, and gains where several are small. A
    statistic that lies far beyond all its resamples wins, whatever its weight.
    """
    combined = weights @ (_lead_factors(statistics) / _count_at_least(statistics))
    pvalue = np.mean(combined >= combined[0] * (1 - 1e-12))
    return float(_standardised(statistics)[:, 0].max()), float(pvalue)


def two_pool_rejects(
    statistics: Array, weights: Array, alpha: float, quantile_resamples: int, steps: int
) -> bool:
    """Decide as Schrab et al. (2022) do in their equation 17, from two sets of resamples.

    The first `quantile_resamples` (their B1) estimate each kernel's quantiles. The other B2
    estimate the family-wise error rate. Each kernel is tested at the level u × its weight, and
    `steps` (B3) bisections find the largest u that keeps that rate within `alpha`.
    """
    statistics, weights = statistics[weights > 0], weights[weights > 0]
    quantiles = np.sort(statistics[:, : quantile_resamples + 1], axis=1) + _tolerance(statistics)
    kernels = np.arange(len(statistics))

    def thresholds(correction: float) -> Array:
        ranks = np.ceil((quantile_resamples + 1) * (1 - correction * weights)).astype(int).clip(1)
        return quantiles[kernels, ranks - 1, None]

    low, high = 0.0, 1 / float(weights.max())
    for _ in range(steps):
        middle = (low + high) / 2
        level = (statistics[:, quantile_resamples + 1 :] > thresholds(middle)).any(axis=0).mean()
        low, high = (middle, high) if level <= alpha else (low, middle)
    return bool((statistics[:, :1] > thresholds(low)).any())


def _standardised(statistics: Array) -> Array:
    std = statistics.std(axis=1, keepdims=True)
    centred: Array = statistics - statistics.mean(axis=1, keepdims=True)
    return centred / np.where(std > _tolerance(statistics), std, np.inf)


def _lead_factors(statistics: Array) -> Array:
    """Return 1 for each entry but a row's largest, and for that how unlikely its lead is.

    That is 1 over the chance of so large a lead over the next, in an exponential tail that is
    fitted to the `TAIL` entries below it.
    """
    top = -np.sort(-statistics, axis=1)[:, : TAIL + 2]
    scale = np.maximum((top[:, 1:] - top[:, -1:]).mean(axis=1), statistics.std(axis=1) / 4)
    lead = (top[:, 0] - top[:, 1] - _tolerance(statistics)[:, 0]).clip(0) / scale.clip(1e-300)
    return np.where(statistics == top[:, :1], np.exp(lead.clip(None, 50))[:, None], 1.0)


def _tolerance(statistics: Array) -> Array:
    tolerance: Array = TIE * np.abs(statistics).mean(axis=-1, keepdims=True)
    return tolerance


def _count_at_least(statistics: Array) -> Integers:
    """Count, for every entry, the entries of its row that are at least as large, or tied."""
    counts = np.empty(statistics.shape, np.intp)
    for row, tolerance, count in zip(statistics, _tolerance(statistics), counts, strict=True):
        order = row.argsort()
        ascending = row[order]
        count[order] = len(row) - ascending.searchsorted(ascending - tolerance)
    return counts
