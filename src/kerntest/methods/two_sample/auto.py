"""The default two-sample test: MMDs and single-column rank tests in one permutation test."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array, Integers, Pooled, Rows
from kerntest.calibration.block_permutation import Blocks
from kerntest.calibration.resampling import aggregate, resampling_pvalues
from kerntest.inputs import Sample, as_groups
from kerntest.kernels.bandwidths import as_bandwidths
from kerntest.methods import TwoSampleMethod
from kerntest.methods.two_sample._witness_model import WitnessModel, top_rows
from kerntest.options import check_count
from kerntest.parallel import own_threads
from kerntest.results import WitnessResult
from kerntest.schema import Schema
from kerntest.statistics.block_permuted_mmd import block_sums, column_test, mmd_statistics
from kerntest.statistics.landmarks import (
    EXACT_ROWS,
    KernelBank,
    KernelSpec,
    LandmarkKernel,
    Landmarks,
    reference_count,
)
from kerntest.statistics.levels import LevelScores, level_counts
from kerntest.statistics.ranks import MixturePrior, RankFeatures
from kerntest.witness import LinearFunction, RowFunction, Witness

# These settings were chosen on the leaderboard's tuning half. Keep the other half for scoring.
KERNELS = (
    KernelSpec(scale=0.0, weight=0.5),
    KernelSpec(scale=0.3, weight=0.5),
    KernelSpec(scale=0.6, weight=0.5),
    KernelSpec(scale=1.0, weight=1.0, laplace=True),
    KernelSpec(scale=1.0, weight=1.0, whitening=0.03),
    KernelSpec(scale=1.0, weight=1.0, whitening=0.003),
)
#: The components are a change of location, of scale, of the first four features, and of all eight.
COLUMN_PRIOR = MixturePrior(
    shrinkage=np.array([[0.9] + [0] * 7, [0, 0.9] + [0] * 6, [0.8] * 4 + [0] * 4, [0.7] * 8]),
    probabilities=np.array([0.4, 0.25, 0.2, 0.15]),
)
#: The weights, beside the kernels', of the statistics that one column changed and that all did.
COLUMN_WEIGHTS = (3.0, 1.0)


@dataclass(frozen=True, kw_only=True)
class Auto(TwoSampleMethod):
    """A weighted min-p test over the MMDs of `KERNELS` and two Bayes factors on columns' ranks.

    Labels are permuted among blocks of rows, and large samples use Nyström features. The level is
    exact at any two sizes, every row is used, and time is linear in the rows.
    """

    resamples: int = 999
    bandwidths: ArrayLike | None = None
    groups: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("resamples", self.resamples)
        if self.bandwidths is not None:
            as_bandwidths(self.bandwidths)

    @property
    def takes_codes(self) -> bool:
        return self.bandwidths is None

    @own_threads()
    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> WitnessResult:
        blocks, rows = self._blocks(x, y, rng)
        reference = rows.draw(reference_count(len(rows), x.width), rng)
        bandwidths = None if self.bandwidths is None else as_bandwidths(self.bandwidths)
        bank = KernelBank.of(reference, KERNELS, _landmarks(rows), bandwidths, x.levels)
        ranks = RankFeatures.of(reference, COLUMN_PRIOR.shrinkage.shape[1], tail=0.002)
        kernel_sums, [rank_sums] = block_sums(
            rows, blocks.sizes, [bank.landmarks, ranks], precise=self.groups is not None
        )
        counts = level_counts(rows, blocks.sizes)

        contrasts = blocks.contrasts(int(self.resamples), rng)
        kernels = mmd_statistics(bank.kernels, kernel_sums, blocks.sizes, contrasts)
        columns = column_test(rank_sums, contrasts, COLUMN_PRIOR, counts)
        statistics = np.vstack([kernels, columns.bayes_factors.statistics()])
        weights = np.append(bank.weights, COLUMN_WEIGHTS if bandwidths is None else (0, 0))
        statistic, pvalue = aggregate(statistics, weights)

        models = [
            WitnessModel(k.name, partial(_fit_kernel, k, bank.landmarks, kernel_sums, blocks.sizes))
            for k in bank.kernels
        ]
        by_column = partial(_fit_columns, ranks, rank_sums, columns.std, counts, blocks.sizes)
        models += [WitnessModel("single columns", by_column)] * len(COLUMN_WEIGHTS)
        pvalues = resampling_pvalues(statistics)
        model = _best_model(models, np.where(weights > 0, pvalues, np.inf), rows, blocks)
        witness = model.function(blocks)
        schema = Schema.of_numbers(Sample(np.empty((0, x.width)), None))
        return WitnessResult.from_pvalue(
            statistic,
            pvalue,
            alpha=alpha,
            method=self.name,
            resamples=int(self.resamples),
            n_used=len(rows),
            kernels=bank.names,
            statistics=(kernels[:, 0] - kernels.mean(axis=1)) * (1 / len(x) + 1 / len(y)),
            pvalues=pvalues[: len(kernels)],
            column_pvalues=columns.bayes_factors.pvalues(),
            effect_size=model.effect_size(rows, blocks, max_rows=200_000),
            x_rows=top_rows(witness, x, sign=1),
            y_rows=top_rows(witness, y, sign=-1),
            witness=Witness(model.name, witness, schema),
        )

    def _blocks(self, x: Rows, y: Rows, rng: np.random.Generator) -> tuple[Blocks, Pooled]:
        """Return the blocks to permute, and the pooled rows in the blocks' order."""
        if self.groups is None:
            return Blocks.of_rows(len(x), len(y)), Pooled(x, y)
        x_groups, y_groups = as_groups(self.groups, len(x), len(y))
        blocks, orders = Blocks.of_groups(x.arrange(x_groups), y.arrange(y_groups), rng)
        return blocks, Pooled(x.reordered(orders[0]), y.reordered(orders[1]))


def _landmarks(rows: Pooled) -> Array | int:
    """Return all rows for exact kernels, or else a number of landmarks: fewer for more rows."""
    return rows[:] if len(rows) <= EXACT_ROWS else min(max(200_000_000 // len(rows), 96), 256)


def _fit_kernel(
    kernel: LandmarkKernel, landmarks: Landmarks, sums: Array, sizes: Integers, weights: Array
) -> RowFunction:
    """Return the kernel's witness, given (blocks,) `weights` of the rows."""
    if kernel.projection is None:
        coefficients = weights.repeat(sizes)
    else:
        coefficients = kernel.projection @ (weights @ sums[kernel.base] @ kernel.projection)
    return LinearFunction(landmarks.only(kernel.base), coefficients)


def _fit_columns(
    ranks: RankFeatures,
    sums: Array,
    std: Array,
    counts: Mapping[int, Array],
    sizes: Integers,
    weights: Array,
) -> RowFunction:
    """Return the witness of single columns: shrunken mean differences of features and levels."""
    norm = math.sqrt(weights**2 @ sizes)
    z = (weights @ sums).reshape(std.shape) / (norm * std)
    varies = np.isfinite(std)
    shrunk = COLUMN_PRIOR.posterior_mean(z, varies) * norm * np.where(varies, std, 0)
    levels = LevelScores.fit(counts, sizes, weights, len(std)) if counts else None
    return LinearFunction(ranks, shrunk.ravel(), levels)


def _best_model(
    models: list[WitnessModel], pvalues: Array, rows: Pooled, blocks: Blocks
) -> WitnessModel:
    """Return the model with the smallest p-value. Ties go to the largest effect size."""
    tied = list(dict.fromkeys(models[index] for index in np.flatnonzero(pvalues == pvalues.min())))
    if len(tied) == 1:
        return tied[0]
    return max(tied, key=lambda model: model.effect_size(rows, blocks, max_rows=2000))
