"""HSICAgg: the permuted, quadratic-time test of section 7 of Schrab et al. (2022)."""

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.estimators.complete_hsic import permuted_hsic
from kerntest.methods._aggregated import Collection
from kerntest.methods._cost import Cost
from kerntest.methods.independence._hsic import HsicMethod


class HsicAgg(HsicMethod):
    """Aggregate complete HSIC estimates over permutations of y. The level is exact."""

    fewest_rows = 4
    default_resamples = 499

    def cost(self, *counts: int) -> Cost:
        return Cost(
            seconds=1e-8 * counts[0] ** 2 * self.resample_count, memory=100 * counts[0] ** 2
        )

    def scale_rows(self, rows: Rows) -> Array:
        return rows[:]

    def effective_rows(self, count: int) -> float:
        return count

    def resample(
        self, x: Rows, y: Rows, collection: Collection, count: int, rng: np.random.Generator
    ) -> Array:
        orders = np.tile(np.arange(len(x)), (1 + count, 1))
        orders[1:] = rng.permuted(orders[1:], axis=1)
        x_bandwidths, y_bandwidths = collection.bandwidths
        return permuted_hsic(x[:], y[:], x_bandwidths, y_bandwidths, orders).reshape(-1, 1 + count)

    def rows_used(self, x: Rows, y: Rows) -> int:
        return len(x)
