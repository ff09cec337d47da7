"""RelMMD and RelKSD: the relative tests of two models, with no selection."""

import numpy as np

from kerntest.estimators.models import Discrepancies
from kerntest.methods.models._common import Ranking, RelativeMethod, log_pvalue_of_excess


class Relative(RelativeMethod):
    """Test whether the first model is worse than the second. Fix that order before looking."""

    most_models = 2

    def rank(self, discrepancies: Discrepancies, rng: np.random.Generator) -> Ranking:
        estimates, covariance = discrepancies.estimates(self.estimator)
        log_pvalues = np.array([log_pvalue_of_excess(estimates, covariance, 0, 1), 0.0])
        return int(estimates.argmin()), estimates, log_pvalues
