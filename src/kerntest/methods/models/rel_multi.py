"""RelMulti, of Lim et al. (2019)."""

from dataclasses import dataclass

import numpy as np

from kerntest.errors import InputError
from kerntest.estimators.models import Discrepancies
from kerntest.inputs.options import check_fraction
from kerntest.methods.models._common import Ranking, RelativeMethod, log_pvalue_of_excess
from kerntest.resampling.multiplicity import benjamini_yekutieli

FEWEST_PART_ROWS = 4


@dataclass(frozen=True, kw_only=True)
class RelMulti(RelativeMethod):
    """Choose the best on some rows, and test on the rest. It bounds the false discovery rate.

    Parameters
    ----------
    test_share : float
        The share of the rows to test on.
    """

    #: With fewer, the tested half gives too rough a variance to keep the level.
    fewest_rows = 30

    test_share: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        check_fraction("test_share", self.test_share)

    def rank(self, discrepancies: Discrepancies, rng: np.random.Generator) -> Ranking:
        count = discrepancies.count
        cut = int(round((1 - self.test_share) * count, 6))
        choosing, testing = discrepancies.part(0, cut), discrepancies.part(cut, count)
        fewest = choosing.counts.min(), testing.counts.min()
        if min(fewest) < FEWEST_PART_ROWS:
            raise InputError(
                f"`test_share` leaves {fewest[0]} rows to choose on and {fewest[1]} to test on. "
                "Give more rows, or a share nearer 0.5."
            )
        best = int(choosing.estimates(self.estimator)[0].argmin())
        estimates, covariance = testing.estimates(self.estimator)
        others = [model for model in range(len(estimates)) if model != best]
        raw = [log_pvalue_of_excess(estimates, covariance, model, best) for model in others]
        return best, estimates, np.insert(benjamini_yekutieli(np.array(raw)), best, 0.0)
