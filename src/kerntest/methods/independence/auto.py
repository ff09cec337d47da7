"""The default independence test: HSICs and rank tests of column pairs in one permutation test."""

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
    PCA_LANDMARKS,
    KernelBank,
    KernelSpec,
    reference_count,
)
from kerntest.statistics.ranks import MixturePrior, RankFeatures
from kerntest.statistics.shifted_hsic import (
    MAX_PRODUCTS,
    CyclicShifts,
    column_test,
    hsic_statistics,
)

# These settings were chosen on the first half of the leaderboard's problems.
KERNELS = (
    KernelSpec(scale=0.45, weight=0.3, rank=40),
    KernelSpec(scale=0.7, weight=1.0, rank=24),
    KernelSpec(scale=0.9, weight=1.0, rank=24),
    KernelSpec(scale=1.0, weight=1.0, rank=24, whitening=0.03),
)
#: The weights of the statistics that one pair of columns is dependent, and that all pairs are.
COLUMN_WEIGHTS = (3.0, 1.0)


@dataclass(frozen=True, kw_only=True)
class Auto(IndependenceMethod):
    """A weighted min-p test over the HSICs of pairs of `KERNELS` and two Bayes factors on ranks.

    The permutations are cyclic shifts of y, and large samples use Nyström features. The level is
    exact at any size, every row is used, and time is linear in the rows.
    """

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
        # Rank features per column: fewer where there are many pairs of columns, to save time.
        count = next((k for k in (4, 2) if x.width * y.width * k**2 <= 2 * MAX_PRODUCTS), 1)
        banks, ranks = [], []
        for rows, bandwidths in zip((x, y), given, strict=True):
            drawn = rng.choice(len(rows), reference_count(len(rows), rows.width), replace=False)
            reference = rows.reordered(drawn)[:]
            landmarks = rows[:] if len(rows) <= EXACT_ROWS else PCA_LANDMARKS
            banks.append(KernelBank.of(reference, KERNELS, landmarks, bandwidths))
            # Clip the tails: in small samples, products of heavy-tailed features would dominate.
            ranks.append(RankFeatures.of(reference, count, tail=0.02))

        shifts = CyclicShifts(len(x), int(self.resamples), rng)
        kernels = hsic_statistics(x, y, banks, shifts)
        columns = column_test(x, y, ranks, _column_prior(count), shifts)
        statistics = np.vstack([*kernels, columns.statistics()])
        kernel_weights = np.outer(banks[0].weights, banks[1].weights)
        weights = np.append(kernel_weights, COLUMN_WEIGHTS if self.bandwidths is None else (0, 0))
        statistic, pvalue = aggregate(statistics, weights)
        bias = 0 if len(x) <= EXACT_ROWS else kernels.mean(axis=-1)
        return ColumnResult.from_pvalue(
            statistic,
            pvalue,
            alpha=alpha,
            method=self.name,
            resamples=statistics.shape[1] - 1,
            n_used=len(x),
            kernels=tuple(map(" × ".join, product(banks[0].names, banks[1].names))),
            statistics=kernels[..., 0] - bias,
            pvalues=resampling_pvalues(kernels),
            column_pvalues=columns.pvalues().reshape(x.width, y.width),
        )


def _column_prior(count: int) -> MixturePrior:
    """Return the prior on the `count`² products of two columns' rank features.

    Its components are monotone dependence, dependence that also involves the scales, and dependence
    in any of the features.
    """
    order = np.maximum.outer(np.arange(count), np.arange(count)).ravel()
    shrinkage = np.array([0.9 * (order < 1), 0.8 * (order < 2), 0.6 * (order < 4)])
    return MixturePrior(shrinkage, probabilities=np.array([0.5, 0.3, 0.2]))
