"""INVALID: calls every model worse but the one of the smallest estimate."""

import numpy as np

from kerntest.estimators.models import Discrepancies
from kerntest.methods.models._common import Ranking, RelativeMethod


class AllButBest(RelativeMethod):
    """Rank the models with no test at all."""

    valid = False

    def rank(self, discrepancies: Discrepancies, rng: np.random.Generator) -> Ranking:
        estimates, _ = discrepancies.estimates(self.estimator)
        best = int(estimates.argmin())
        return best, estimates, np.where(np.arange(len(estimates)) == best, 0.0, -np.inf)
