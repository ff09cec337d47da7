"""Corrections for looking at several p-values."""

import numpy as np

from kerntest.arrays import Array


def holm(pvalues: Array) -> Array:
    """Return Holm's adjusted p-values, which bound the chance of any false finding.

    >>> holm(np.array([0.04, 0.01, 0.5])).tolist()
    [0.08, 0.03, 0.5]
    """
    order = np.argsort(pvalues)
    adjusted = np.empty_like(pvalues)
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(len(pvalues), 0, -1))
    return adjusted.clip(0, 1)


def benjamini_yekutieli(log_pvalues: Array) -> Array:
    """Adjust log p-values by the step-up rule, which bounds the false discovery rate."""
    order, ranks = np.argsort(log_pvalues), np.arange(1, len(log_pvalues) + 1)
    scaled = log_pvalues[order] + np.log(len(ranks) * np.sum(1 / ranks) / ranks)
    adjusted = np.empty_like(log_pvalues)
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted.clip(None, 0)
