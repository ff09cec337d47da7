"""The default test of independence: pairs of kernels and of columns, in one permutation test."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from kerntest.arrays import Rows
from kerntest.calibration.resampling import aggregate, resampling_pvalues
from kerntest.kernels.bandwidths import as_bandwidth_pair
from kerntest.methods import IndependenceMethod
from kerntest.options import check_count
from kerntest.parallel import own_threads
from kerntest.results import ColumnResult
from kerntest.statistics.landmarks import (
    EXACT_ROWS,
    PRINCIPAL_LANDMARKS,
    KernelBank,
    Recipe,
    reference_count,
)
from kerntest.statistics.ranks import Changes, RankFeatures
from kerntest.statistics.shifted_hsic import PRODUCTS, Rotations, column_test, kernel_pool

# These settings were chosen on the leaderboard's tuning half. Keep the other half for scoring.
RECIPES = (
    Recipe(scale=0.45, weight=0.3, rank=40),
    Recipe(scale=0.7, weight=1.0, rank=24),
    Recipe(scale=0.9, weight=1.0, rank=24),
    Recipe(scale=1.0, weight=1.0, rank=24, whitening=0.03),
)
#: The weights of the evidence that one pair of columns is dependent, and that all are.
COLUMN_WEIGHTS = (3.0, 1.0)


@dataclass(frozen=True, kw_only=True)
class Auto(IndependenceMethod):
    """The level is exact at any size, every row is used, and time is linear in the rows."""

    fewest_rows = 4

    resamples: int = 499
    bandwidths: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("resamples", self.resamples)
        if self.bandwidths is not None:
            as_bandwidth_pair(self.bandwidths)

    @own_threads()
    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> ColumnResult:
        given = (None, None) if self.bandwidths is None else as_bandwidth_pair(self.bandwidths)
        # Features per column. Fewer are affordable where the pairs of columns are many.
        count = next((k for k in (4, 2) if x.width * y.width * k**2 <= 2 * PRODUCTS), 1)
        banks, ranks = [], []
        for rows, bandwidths in zip((x, y), given, strict=True):
            drawn = rng.choice(len(rows), reference_count(len(rows), rows.width), replace=False)
            reference = rows.reordered(drawn)[:]
            landmarks = rows[:] if len(rows) <= EXACT_ROWS else PRINCIPAL_LANDMARKS
            banks.append(KernelBank.of(reference, RECIPES, landmarks, bandwidths))
            # Products of two long-tailed features would drown the other pairs in small samples.
            ranks.append(RankFeatures.of(reference, count, tail=0.02))

        rotations = Rotations(len(x), int(self.resamples), rng)
        kernels = kernel_pool(x, y, banks, rotations)
        columns = column_test(x, y, ranks, _changes(count), rotations)
        pool = np.vstack([*kernels, columns.pool()])
        of_kernels = np.outer(banks[0].weights, banks[1].weights)
        weights = np.append(of_kernels, COLUMN_WEIGHTS if self.bandwidths is None else (0, 0))
        statistic, pvalue = aggregate(pool, weights)
        bias = 0 if len(x) <= EXACT_ROWS else kernels.mean(axis=-1)
        return ColumnResult.from_pvalue(
            statistic,
            pvalue,
            alpha=alpha,
            method=self.name,
            n_used=len(x),
            kernels=tuple(map(" × ".join, product(banks[0].names, banks[1].names))),
            statistics=kernels[..., 0] - bias,
            pvalues=resampling_pvalues(kernels),
            column_pvalues=columns.pvalues().reshape(x.width, y.width),
        )


def _changes(count: int) -> Changes:
    """Two columns may depend monotonically, through their spreads too, or in a finer pattern."""
    order = np.maximum.outer(np.arange(count), np.arange(count)).ravel()
    shrinkage = np.array([0.9 * (order < 1), 0.8 * (order < 2), 0.6 * (order < 4)])
    return Changes(shrinkage, chances=np.array([0.5, 0.3, 0.2]))
