"""MMD on √n rows of each sample: a linear-time baseline of Chwialkowski et al. (2015)."""

import math

import numpy as np

from kerntest.arrays import Rows
from kerntest.methods._cost import Cost
from kerntest.methods.two_sample.permutation import Permutation
from kerntest.results import AggregatedResult


class Subsampled(Permutation):
    """Run the permutation test on so few rows that its quadratic cost is linear in all."""

    fewest_rows = 4

    def cost(self, *counts: int) -> Cost | None:
        return super().cost(*map(math.isqrt, counts))

    def subsample(self, x: Rows, y: Rows) -> tuple[Rows, Rows]:
        return x.part(0, math.isqrt(len(x))), y.part(0, math.isqrt(len(y)))

    def run(
        self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator
    ) -> AggregatedResult:
        return super().run(*self.subsample(x, y), alpha=alpha, rng=rng)
