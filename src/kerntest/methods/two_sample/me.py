"""The mean embedding test, of Chwialkowski et al. (2015)."""

import math

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.estimators.features import MeanEmbedding
from kerntest.kernels.bandwidths import median_distance, pooled_head
from kerntest.methods.two_sample._features import FeatureMethod, FeatureSums
from kerntest.resampling.multiplicity import holm
from kerntest.results import LocatedResult
from kerntest.selective.tails import log_normal_tail

# The locations need a density, so each is a row moved by this fraction of the median distance.
JITTER = 0.02


class Me(FeatureMethod):
    """Compare the samples' smoothed densities at locations near random rows."""

    kind = MeanEmbedding

    def points(self, x: Rows, y: Rows, centre: Array, rng: np.random.Generator) -> Array:
        if self.locations is not None:
            return self.given_locations(x.width) - centre
        head = pooled_head(x, y) - centre
        rows = rng.choice(head, self.features, replace=self.features > len(head))
        jitter = JITTER * median_distance(head) / math.sqrt(x.width)
        points: Array = rows + jitter * rng.standard_normal(rows.shape)
        return points

    def report(self, sums: FeatureSums, alpha: float) -> LocatedResult:
        totals, squares = sums.moments.sums[0], np.diag(sums.moments.products[0])
        scores = totals / np.sqrt(np.where(squares > 0, squares, 1))
        pvalues = holm(2 * np.exp(log_normal_tail(np.abs(scores))))
        return LocatedResult(
            **vars(super().report(sums, alpha)),
            locations=sums.features.points + sums.centre,
            scores=scores,
            pvalues=pvalues,
            significant=pvalues <= alpha,
        )
