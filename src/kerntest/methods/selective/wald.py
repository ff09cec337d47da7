"""The Wald test, which allows every linear combination of the statistics."""

import numpy as np

from kerntest.arrays import Array
from kerntest.methods import SelectiveMethod
from kerntest.methods._options import RankOptions
from kerntest.results import Outcome
from kerntest.selective.tails import log_chi_tail


class Wald(RankOptions, SelectiveMethod):
    """Refer √(τᵀΣ⁺τ) to the χ distribution with the rank of Σ as its degrees of freedom."""

    def evaluate(self, tau: Array, covariance: Array) -> Outcome:
        whitening = self.whiten(covariance)
        statistic = np.linalg.norm(whitening.apply(tau), axis=-1)
        # At rank 0 the statistic is 0, whose p-value is 1 under any χ distribution.
        return Outcome(statistic, log_chi_tail(statistic, np.maximum(whitening.rank, 1)))
