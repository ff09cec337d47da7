"""MMD² by the complete U-statistic, at bandwidth 1."""

import math

import numpy as np

from kerntest.arrays import Rows
from kerntest.estimators.incomplete import wild_bootstrap
from kerntest.estimators.pairs import MmdPairs
from kerntest.study.methods.estimate import EstimateMethod


class Complete(EstimateMethod):
    """The mean of h over all pairs."""

    def run(self, x: Rows, y: Rows, rng: np.random.Generator) -> tuple[float, int]:
        statistics = wild_bootstrap(MmdPairs(x, y, np.ones(1)), len(x), 1, rng)
        return float(statistics[0, 0]), math.comb(len(x), 2)
