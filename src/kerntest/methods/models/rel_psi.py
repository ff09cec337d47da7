"""RelPSI, of Lim et al. (2019)."""

import math
from dataclasses import dataclass

import numpy as np

from kerntest.estimators.models import Discrepancies
from kerntest.inputs.options import check_flag
from kerntest.methods.models._common import Ranking, RelativeMethod, log_pvalue_of_excess


@dataclass(frozen=True, kw_only=True)
class RelPsi(RelativeMethod):
    """Test each model against the best, given that choice. It bounds the false positive rate.

    Parameters
    ----------
    pairwise : bool
        Spend half of α on tests against every other model, with Bonferroni's correction. Those
        keep their power where two models nearly tie for the best. `compare_models` sets it, unless
        you give False for the paper's test.
    """

    pairwise: bool | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.pairwise is not None:
            check_flag("pairwise", self.pairwise)

    def rank(self, discrepancies: Discrepancies, rng: np.random.Generator) -> Ranking:
        estimates, covariance = discrepancies.estimates(self.estimator)
        best, models = int(estimates.argmin()), range(len(estimates))

        def log_pvalue(model: int) -> float:
            selective = log_pvalue_of_excess(estimates, covariance, model, best, given_best=best)
            if not self.pairwise or model == best:
                return selective
            least = min(log_pvalue_of_excess(estimates, covariance, model, each) for each in models)
            return min(0, math.log(2) + min(selective, least + math.log(len(models) - 1)))

        return best, estimates, np.array([log_pvalue(model) for model in models])
