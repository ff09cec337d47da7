"""Inference on a normal statistic, given linear constraints that selected it (Lee et al., 2016)."""

import math

import numpy as np

from kerntest.arrays import Array
from kerntest.selective.tails import log_normal_tail

# A gap this small, in standard errors of the statistic, is a tie, as between duplicated columns.
TIE = 1e-5


def selective_log_pvalue(value: float, variance: float, gaps: Array, covariances: Array) -> float:
    """Return the log p-value of `value` against a mean of 0, given that all `gaps` are ≥ 0.

    The gaps are jointly normal with the statistic, and have `covariances` with it. Moving the
    statistic moves them, so the selection holds only on an interval, to which the null
    distribution is truncated.
    """
    if variance <= 0:
        return 0.0
    std = math.sqrt(variance)
    # A tie says nothing of which side won, and would put the statistic on its interval's edge.
    binding = (gaps > TIE * std) & (covariances != 0)
    closing = -gaps[binding] * std / covariances[binding]
    score = np.array([value / std])
    lower = score + closing[closing < 0].max(initial=-np.inf)
    upper = score + closing[closing > 0].min(initial=np.inf)
    return float(log_normal_tail(score, lower, upper).item())
