"""The quadratic-time MMD test, calibrated by permutations."""

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.estimators.complete_mmd import labellings, permuted_mmd
from kerntest.kernels.bandwidths import pooled_draw
from kerntest.methods import TwoSampleMethod
from kerntest.methods._aggregated import AggregatedMethod, Collection
from kerntest.methods._cost import Cost


class Permutation(AggregatedMethod, TwoSampleMethod):
    """Aggregate unbiased MMD² estimates from all rows. The level is exact, for any two sizes."""

    default_resamples = 499

    def cost(self, *counts: int) -> Cost | None:
        rows, resamples = sum(counts), self.resample_count
        return Cost(seconds=2e-10 * rows**2 * (resamples + 200), memory=16 * rows * resamples)

    def choose(self, x: Rows, y: Rows, rng: np.random.Generator) -> Collection:
        return self.named_collection(pooled_draw(x, y, rng), min(len(x), len(y)))

    def resample(
        self, x: Rows, y: Rows, collection: Collection, count: int, rng: np.random.Generator
    ) -> Array:
        return permuted_mmd(*labellings(x[:], y[:], count, rng), collection.bandwidths[0])

    def rows_used(self, x: Rows, y: Rows) -> int:
        return len(x) + len(y)
