"""RelPSI as in Figure 1 of Lim et al. (2019), where the hypothesis is fixed in advance."""

import numpy as np

from kerntest.estimators.models import Discrepancies
from kerntest.methods.models._common import Ranking, RelativeMethod, log_pvalue_of_excess


class FixedRelPsi(RelativeMethod):
    """Test whether the first of two models is worse, given whichever was selected."""

    most_models = 2

    def rank(self, discrepancies: Discrepancies, rng: np.random.Generator) -> Ranking:
        estimates, covariance = discrepancies.estimates(self.estimator)
        best = int(estimates.argmin())
        first = log_pvalue_of_excess(estimates, covariance, 0, 1, given_best=best)
        return best, estimates, np.array([first, 0.0])
