"""The sample selection of Yamada et al. (2019): does even the best model differ from the data?"""

from dataclasses import dataclass

import numpy as np

from kerntest.estimators.models import Discrepancies
from kerntest.methods._summands import SummandOptions
from kerntest.methods.models._common import KernelModelMethod, Ranking
from kerntest.selective.polyhedral import selective_log_pvalue


@dataclass(frozen=True, kw_only=True)
class Closest(SummandOptions, KernelModelMethod):
    """Test the smallest discrepancy against 0, given that it is the smallest."""

    fewest_models = 1

    ratio: float = 5.0

    def rank(self, discrepancies: Discrepancies, rng: np.random.Generator) -> Ranking:
        count = discrepancies.count
        design = self.design(count - count // 3, rng)
        estimates = design.estimate(discrepancies.part(count // 3, count))
        best = int(estimates.argmin())
        held_out = discrepancies.part(0, count // 3)
        column = self.covariance_of(design, held_out, np.array([best]), rng)[:, 0]
        log_pvalues = np.zeros(len(estimates))
        log_pvalues[best] = selective_log_pvalue(
            estimates[best], column[best], estimates - estimates[best], column - column[best]
        )
        return best, estimates, log_pvalues
