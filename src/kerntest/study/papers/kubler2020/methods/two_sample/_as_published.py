"""How the tests on linear-time MMD estimates ran in Kübler et al. (2020)."""

import numpy as np

from kerntest.arrays import Rows
from kerntest.estimators.linear import LinearStatistics, linear_statistics
from kerntest.methods import SelectiveMethod, SharesStatistics
from kerntest.methods.two_sample._linear import LinearTimeMethod
from kerntest.results import KernelResult, Outcome


class AsPublished(LinearTimeMethod, SharesStatistics):
    """Take τ as normal, and the centred Σ of all pairs as known. Few rows reject too often."""

    @property
    def needs(self) -> str:
        return "linear_mmd"

    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> KernelResult:
        kernels = self.collection.for_samples(x, y)
        statistics = linear_statistics(x, y, kernels, self.requests().get("shares", []))
        pairs = min(len(x), len(y)) // 2
        return self.report(self.calibrate(statistics), kernels, statistics.tau[0], pairs, alpha)


class SelectiveAsPublished(AsPublished, SelectiveMethod):
    """A method of `selective_test`, applied to that τ and Σ."""

    def calibrate(self, statistics: LinearStatistics) -> Outcome:
        return self.evaluate(statistics.tau, statistics.covariance)
