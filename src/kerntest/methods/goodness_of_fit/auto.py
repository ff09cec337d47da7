"""The default test of goodness of fit: KSDAggInc, on as many pairs as a fixed budget allows."""

from dataclasses import dataclass, replace

import numpy as np

from kerntest.arrays import Rows
from kerntest.methods.goodness_of_fit.agginc import KsdAggInc
from kerntest.results import AggregatedResult

#: Enough for the complete statistic of 2000 rows.
PAIRS = 4_000_000


@dataclass(frozen=True, kw_only=True)
class Auto(KsdAggInc):
    """KSDAggInc with a wild bootstrap, whose level is asymptotic.

    `superdiagonals` is a minimum: it is raised until the design has about `PAIRS` pairs, or all.
    """

    def run(
        self, x: Rows, scores: Rows, /, *, alpha: float, rng: np.random.Generator
    ) -> AggregatedResult:
        enlarged = replace(self, superdiagonals=max(self.superdiagonals, PAIRS // len(x)))
        return KsdAggInc.run(enlarged, x, scores, alpha=alpha, rng=rng)
