"""MMDAggInc, of Schrab et al. (2022)."""

import numpy as np

from kerntest.arrays import Rows
from kerntest.estimators.pairs import MmdPairs
from kerntest.kernels.bandwidths import pooled_head
from kerntest.methods import TwoSampleMethod
from kerntest.methods._aggregated import Collection, IncompleteMethod


class MmdAggInc(IncompleteMethod, TwoSampleMethod):
    """Aggregate incomplete MMD estimates. The level is exact: a sign swaps an x with its y."""

    def choose(self, x: Rows, y: Rows, rng: np.random.Generator) -> Collection:
        count = min(len(x), len(y))
        head = pooled_head(x.part(0, count), y.part(0, count))
        return self.named_collection(head, self.pairs_in_design(count) / count)

    def pair_function(self, x: Rows, y: Rows, collection: Collection) -> MmdPairs:
        return MmdPairs(x, y, *collection.bandwidths)

    def rows_used(self, x: Rows, y: Rows) -> int:
        return 2 * min(len(x), len(y))
