"""The default two-sample test: many kernels and every single column, in one permutation test."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array, Integers, Pooled, Rows
from kerntest.calibration.block_permutation import Units
from kerntest.calibration.resampling import aggregate, resampling_pvalues
from kerntest.inputs import Sample, as_groups
from kerntest.kernels.bandwidths import as_bandwidths
from kerntest.methods import TwoSampleMethod
from kerntest.methods.two_sample._witness_model import View, telling_rows
from kerntest.options import check_count
from kerntest.parallel import own_threads
from kerntest.results import WitnessResult
from kerntest.statistics.block_permuted_mmd import column_test, kernel_pool, unit_sums
from kerntest.statistics.landmarks import (
    EXACT_ROWS,
    KernelBank,
    LandmarkKernel,
    Recipe,
    reference_count,
)
from kerntest.statistics.ranks import Changes, RankFeatures
from kerntest.witness import Witness

# These settings were chosen on the leaderboard's tuning half. Keep the other half for scoring.
RECIPES = (
    Recipe(scale=0.0, weight=0.5),
    Recipe(scale=0.3, weight=0.5),
    Recipe(scale=0.6, weight=0.5),
    Recipe(scale=1.0, weight=1.0, laplace=True),
    Recipe(scale=1.0, weight=1.0, whitening=0.03),
    Recipe(scale=1.0, weight=1.0, whitening=0.003),
)
#: A column may shift, spread, change smoothly, or change in its finer shape.
CHANGES = Changes(
    shrinkage=np.array([[0.9] + [0] * 7, [0, 0.9] + [0] * 6, [0.8] * 4 + [0] * 4, [0.7] * 8]),
    chances=np.array([0.4, 0.25, 0.2, 0.15]),
)
#: The weights of the evidence that one column changed, and that all did.
COLUMN_WEIGHTS = (3.0, 1.0)


@dataclass(frozen=True, kw_only=True)
class Auto(TwoSampleMethod):
    """The level is exact at any two sizes, every row is used, and time is linear in the rows."""

    resamples: int = 999
    bandwidths: ArrayLike | None = None
    groups: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("resamples", self.resamples)
        if self.bandwidths is not None:
            as_bandwidths(self.bandwidths)

    @own_threads()
    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> WitnessResult:
        units, rows = self._units(x, y, rng)
        reference = rows.draw(reference_count(len(rows), x.width), rng)
        given = None if self.bandwidths is None else as_bandwidths(self.bandwidths)
        bank = KernelBank.of(reference, RECIPES, _landmarks(rows), given)
        ranks = RankFeatures.of(reference, CHANGES.shrinkage.shape[1], tail=0.002)
        kernel_sums, [rank_sums] = unit_sums(
            rows, units.sizes, [bank.landmarks, ranks], precise=self.groups is not None
        )

        contrasts = units.contrasts(int(self.resamples), rng)
        kernels = kernel_pool(bank.kernels, kernel_sums, units.sizes, contrasts)
        columns = column_test(rank_sums, contrasts, CHANGES)
        pool = np.vstack([kernels, columns.evidence.pool()])
        weights = np.append(bank.weights, COLUMN_WEIGHTS if given is None else (0, 0))
        statistic, pvalue = aggregate(pool, weights)

        views = [
            View(k.name, bank.landmarks.only(k.shape), partial(_fit, k, kernel_sums, units.sizes))
            for k in bank.kernels
        ]
        by_column = partial(_fit_columns, rank_sums, columns.deviations, units.sizes)
        views += [View("single columns", ranks, by_column)] * len(COLUMN_WEIGHTS)
        pvalues = resampling_pvalues(pool)
        view = _clearest(views, np.where(weights > 0, pvalues, np.inf), rows, units)
        coefficients = view.coefficients(units)
        layout = Sample(np.empty((0, x.width)), None)
        return WitnessResult.from_pvalue(
            statistic,
            pvalue,
            alpha=alpha,
            method=self.name,
            n_used=len(rows),
            kernels=bank.names,
            statistics=(kernels[:, 0] - kernels.mean(axis=1)) * (1 / len(x) + 1 / len(y)),
            pvalues=pvalues[: len(kernels)],
            column_pvalues=columns.evidence.pvalues(),
            effect_size=view.separation(rows, units, most_rows=200_000),
            x_rows=telling_rows(view.features, coefficients, x),
            y_rows=telling_rows(view.features, -coefficients, y),
            witness=Witness(view.name, view.features, coefficients, layout),
        )

    def _units(self, x: Rows, y: Rows, rng: np.random.Generator) -> tuple[Units, Pooled]:
        if self.groups is None:
            return Units.of_rows(len(x), len(y)), Pooled(x, y)
        x_groups, y_groups = as_groups(self.groups, len(x), len(y))
        units, orders = Units.of_groups(x.arrange(x_groups), y.arrange(y_groups), rng)
        return units, Pooled(x.reordered(orders[0]), y.reordered(orders[1]))


def _landmarks(rows: Pooled) -> Array | int:
    """Return all rows, or a number of landmarks, which falls where the rows are many."""
    return rows[:] if len(rows) <= EXACT_ROWS else min(max(200_000_000 // len(rows), 96), 256)


def _fit(kernel: LandmarkKernel, sums: Array, sizes: Integers, weights: Array) -> Array:
    if kernel.basis is None:
        return weights.repeat(sizes)
    coefficients: Array = kernel.basis @ (weights @ sums[kernel.shape] @ kernel.basis)
    return coefficients


def _fit_columns(sums: Array, deviations: Array, sizes: Integers, weights: Array) -> Array:
    error = math.sqrt(weights**2 @ sizes)
    scores = (weights @ sums).reshape(deviations.shape) / (error * deviations)
    varies = np.isfinite(deviations)
    shrunk: Array = CHANGES.shrink(scores, varies) * error * np.where(varies, deviations, 0)
    return shrunk.ravel()


def _clearest(views: list[View], pvalues: Array, rows: Pooled, units: Units) -> View:
    """Return the view of the smallest p-value; of several, the one that separates best."""
    tied = list(dict.fromkeys(views[index] for index in np.flatnonzero(pvalues == pvalues.min())))
    if len(tied) == 1:
        return tied[0]
    return max(tied, key=lambda view: view.separation(rows, units, most_rows=2000))
