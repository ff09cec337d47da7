"""KSDAggInc, of Schrab et al. (2022)."""

import numpy as np

from kerntest.arrays import Rows
from kerntest.estimators.pairs import KsdPairs
from kerntest.kernels.bandwidths import SCALE_ROWS
from kerntest.methods import GoodnessOfFitMethod
from kerntest.methods._aggregated import Collection, IncompleteMethod


class KsdAggInc(IncompleteMethod, GoodnessOfFitMethod):
    """Aggregate incomplete KSD estimates of IMQ kernels. The level is asymptotic."""

    kernel = "IMQ"

    def choose(self, x: Rows, scores: Rows, rng: np.random.Generator) -> Collection:
        return self.named_collection(x[:SCALE_ROWS], self.pairs_in_design(len(x)) / len(x))

    def pair_function(self, x: Rows, scores: Rows, collection: Collection) -> KsdPairs:
        return KsdPairs(x, scores, *collection.bandwidths)

    def rows_used(self, x: Rows, scores: Rows) -> int:
        return len(x)
