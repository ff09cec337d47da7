"""MMD² of one column by the linear, block or incomplete estimator, at bandwidth 1."""

import numpy as np

from kerntest.arrays import Rows
from kerntest.estimators.featurewise import ColumnPairs
from kerntest.methods._summands import SummandOptions
from kerntest.study.methods.estimate import EstimateMethod


class Mmd(SummandOptions, EstimateMethod):
    """The score that `select_features` gives a column, here from all rows."""

    def run(self, x: Rows, y: Rows, rng: np.random.Generator) -> tuple[float, int]:
        design = self.design(len(x), rng)
        return design.estimate(ColumnPairs.of(x, y, np.ones(1))).item(), design.pairs
