"""The mean embedding test with optimised locations, of Jitkrittum et al. (2016)."""

import math

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.estimators.features import Features, MeanEmbedding
from kerntest.estimators.tuning import fitted_normal_draws
from kerntest.kernels.bandwidths import median_distance, pooled_head
from kerntest.methods.two_sample._optimised import OptimisedFeatureMethod

RIDGE = 1e-3


class OptimisedMe(OptimisedFeatureMethod):
    """Compare the samples' smoothed densities at learned locations."""

    def start(self, x: Array, y: Array, rng: np.random.Generator) -> tuple[Features, Array]:
        counts = self.features // 2, self.features - self.features // 2
        locations = np.vstack(
            [
                fitted_normal_draws(rows, count, rng, ridge=RIDGE, power=0.9)
                for rows, count in zip((x, y), counts, strict=True)
            ]
        )
        locations += math.sqrt(RIDGE) * rng.standard_normal(locations.shape)
        median = median_distance(pooled_head(Rows(x), Rows(y)))
        return MeanEmbedding(locations, median), median * 2 ** np.linspace(-1.5, 2, 30)
