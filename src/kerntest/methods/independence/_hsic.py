"""The choice of bandwidths, which the aggregated HSIC tests share."""

from abc import abstractmethod

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.kernels.bandwidths import median_distance
from kerntest.methods import IndependenceMethod
from kerntest.methods._aggregated import AggregatedMethod, Collection, minimax_collection

# Schrab et al.'s five multiples of the median, in our convention for a Gaussian kernel.
MEDIAN_MULTIPLES = 2.0 ** np.arange(-2, 3) / np.sqrt(2)


class HsicMethod(AggregatedMethod, IndependenceMethod):
    variables = 2
    spread_kernels = len(MEDIAN_MULTIPLES) ** 2

    @abstractmethod
    def scale_rows(self, rows: Rows) -> Array:
        """Return the (n, d) rows that set a variable's bandwidths, invariant under resampling."""

    @abstractmethod
    def effective_rows(self, count: int) -> float:
        """Return the sample size that sets the finest bandwidth of the minimax collection."""

    def choose(self, x: Rows, y: Rows, rng: np.random.Generator) -> Collection:
        samples = [self.scale_rows(x), self.scale_rows(y)]
        if self.collection == "minimax":
            return minimax_collection(samples, self.effective_rows(len(x)))
        multiples = np.ones(1) if self.collection == "median" else MEDIAN_MULTIPLES
        return Collection(tuple(median_distance(sample) * multiples for sample in samples))
