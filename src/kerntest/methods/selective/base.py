"""Selection of one base statistic: Corollary 1 of Kübler et al. (2020)."""

from kerntest.arrays import Array
from kerntest.methods import SelectiveMethod
from kerntest.methods._options import RankOptions
from kerntest.results import Outcome
from kerntest.selective.selection import select_one


class Base(RankOptions, SelectiveMethod):
    """Refer the largest standardised statistic to a truncated normal distribution."""

    def evaluate(self, tau: Array, covariance: Array) -> Outcome:
        whitening = self.whiten(covariance)
        points = whitening.apply(tau)
        return select_one(whitening.roots, points).adjusted(points)
