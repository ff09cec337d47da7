"""The quadratic-time MMD test with a gamma distribution for its null, of Gretton et al. (2009)."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.estimators.complete_mmd import biased_mmd, paired_strips
from kerntest.methods._cost import Cost
from kerntest.methods.two_sample._tuned import Scan, TunedMethod
from kerntest.results import Outcome, TunedResult
from kerntest.selective.tails import log_gamma_tail


@dataclass(frozen=True, kw_only=True)
class Gamma(TunedMethod):
    """Match two moments of the biased MMD². The level has no guarantee, even asymptotically."""

    most_held_out = 1000

    def cost(self, *counts: int) -> Cost:
        return Cost(seconds=2e-8 * min(counts) ** 2)

    def scan(self, x: Rows, y: Rows, rng: np.random.Generator) -> Scan:
        strips = list(paired_strips(x[:], y[:]))
        return lambda bandwidth: _test(strips, bandwidth)

    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> TunedResult:
        bandwidth, x, y = self.tune(x, y, rng)
        outcome = _test(paired_strips(x[:], y[:]), bandwidth)
        return TunedResult.from_outcome(
            outcome, alpha=alpha, method=self.name, n_used=2 * len(x), bandwidth=bandwidth
        )


def _test(strips: Iterable[Array], bandwidth: float) -> Outcome:
    mmd = biased_mmd(strips, bandwidth)
    statistic = np.array([max(mmd.statistic, 0.0)])
    # Below this, the kernel sees no pair of rows, and what is left is rounding.
    if mmd.variance <= 1e-12 * mmd.mean**2:
        return Outcome(statistic, np.zeros(1))
    scale = mmd.variance / mmd.mean
    return Outcome(statistic, log_gamma_tail(statistic / scale, np.array([mmd.mean / scale])))
