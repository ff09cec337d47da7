"""Trials that share a tuned bandwidth are not independent, but the means of such groups are."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from kerntest.arrays import Array
from kerntest.study.store import Arrays


def group_means(values: NDArray[Any], outcomes: Arrays) -> Array:
    """Average a value per trial within each tuning of `outcomes`. Untuned trials stay single."""
    groups = outcomes.get("tuning", np.arange(len(values)))
    means: Array = np.bincount(groups, values) / np.bincount(groups)
    return means


def effective_trials(outcomes: Arrays) -> float:
    """Return how many independent trials would give the rejection rate as precisely.

    As in Korn and Graubard (1998), few groups count for less, by Student's t.
    """
    reject = outcomes["reject"]
    means, rate = group_means(reject, outcomes), reject.mean()
    if len(means) == len(reject) or np.ptp(means) == 0:
        return len(reject)
    allowance = (special.ndtri(0.975) / special.stdtrit(len(means) - 1, 0.975)) ** 2
    return float(min(len(reject), allowance * rate * (1 - rate) * len(means) / means.var(ddof=1)))
