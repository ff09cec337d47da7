"""INVALID: learns and tests on the same rows with no correction, to show what that costs."""

from dataclasses import dataclass

from kerntest.estimators.linear import LinearStatistics
from kerntest.methods._options import MixtureOptions
from kerntest.results import Outcome
from kerntest.study.papers.kubler2020.methods.two_sample._as_published import AsPublished


@dataclass(frozen=True, kw_only=True)
class Naive(AsPublished, MixtureOptions):
    """Refer OST's statistic to the standard normal distribution."""

    valid = False

    def calibrate(self, statistics: LinearStatistics) -> Outcome:
        whitening = self.whiten(statistics.covariance)
        points = whitening.apply(statistics.tau)
        return self.select(whitening, points).unadjusted(points)
