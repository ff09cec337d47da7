"""How the optimised feature tests ran in Schrab et al. (2022)."""

import numpy as np
from scipy import special

from kerntest.arrays import Array, Rows
from kerntest.estimators.standardising import Frame
from kerntest.methods.two_sample._optimised import OptimisedFeatureMethod
from kerntest.results import Outcome
from kerntest.selective.tails import log_chi_tail


class AsPublished(OptimisedFeatureMethod):
    """Work in the data's own units, and invert Σ in full however near singular it is."""

    def frame(self, x: Rows, y: Rows) -> Frame:
        return Frame()

    def test(self, differences: Array) -> Outcome:
        statistic = np.array([_statistic(differences)])
        return Outcome(statistic, log_chi_tail(np.sqrt(statistic), np.array(differences.shape[1:])))

    def merit(self, differences: Array, alpha: float) -> float:
        """Return the asymptotic power to three decimals, so that many scales tie at 1."""
        width = differences.shape[1]
        statistic = min(_statistic(differences), 1e4)
        if statistic == 0:
            return -3.0
        power = round(1 - float(special.chndtr(special.chdtri(width, alpha), width, statistic)), 3)
        # A singular Σ is the last resort. In one dimension, SCF has no other at any scale.
        singular = np.linalg.matrix_rank(np.cov(differences.T), hermitian=True) < width
        return power - 2 if singular else power


def _statistic(differences: Array) -> float:
    """Return n·z̄ᵀΣ⁻¹z̄, or 0, which accepts, where rounding ruins it."""
    mean = differences.mean(axis=0)
    try:
        with np.errstate(all="ignore"):
            statistic = len(differences) * mean @ np.linalg.solve(np.cov(differences.T), mean)
    except np.linalg.LinAlgError:
        return 0.0
    return float(statistic) if 0 < statistic < np.inf else 0.0
