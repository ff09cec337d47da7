"""RelPSI, of Lim et al. (2019)."""

import numpy as np

from kerntest.estimators.models import Discrepancies
from kerntest.methods.models._common import Ranking, RelativeMethod, log_pvalue_of_excess


class RelPsi(RelativeMethod):
    """Test each model against the best, given that choice. It bounds the false positive rate."""

    def rank(self, discrepancies: Discrepancies, rng: np.random.Generator) -> Ranking:
        estimates, covariance = discrepancies.estimates(self.estimator)
        best = int(estimates.argmin())
        log_pvalues = [
            log_pvalue_of_excess(estimates, covariance, model, best, given_best=best)
            for model in range(len(estimates))
        ]
        return best, estimates, np.array(log_pvalues)
