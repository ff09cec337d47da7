"""The default test of goodness of fit: KSDs and Stein features, under the same random signs."""

from dataclasses import dataclass, replace

import numpy as np

from kerntest.arrays import Rows
from kerntest.auto import goodness_of_fit as families
from kerntest.auto.combiner import Combination, Evidence
from kerntest.auto.goodness_of_fit._scored import PAIRS, Scored, without_units
from kerntest.auto.units import of_paired_rows
from kerntest.methods import DefaultMethod
from kerntest.methods._aggregated import Collection
from kerntest.methods.goodness_of_fit.agginc import KsdAggInc
from kerntest.parallel import own_threads
from kerntest.resampling.signs import Signs
from kerntest.results import FitResult


@dataclass(frozen=True, kw_only=True)
class Auto(DefaultMethod, KsdAggInc):
    """The harmonic mean p-value of KSDAggInc's kernels and of Stein features.

    Each column is scaled so that its scores are of size 1. The level is asymptotic. It takes the
    options of ``agginc``, with 999 `resamples`. `superdiagonals` is a minimum, which is raised
    until the design has about 4,000,000 pairs, or all. Given `bandwidths`, in the data's units,
    their kernels alone decide.
    """

    default_resamples = 999

    def choose(self, x: Rows, scores: Rows, rng: np.random.Generator) -> Collection:
        collection = super().choose(x, scores, rng)
        if self.collection != "spread" or self.weights is not None:
            return collection
        # Wide kernels weigh less, since the other statistics see most of what they do.
        weights = np.linspace(1, 0.1, collection.shape[0]) ** 2
        return replace(collection, weights=weights / weights.sum())

    @own_threads()
    def run(self, x: Rows, scores: Rows, /, *, alpha: float, rng: np.random.Generator) -> FitResult:
        # Equal rows may be a chain's rejected moves, whose number is part of the sample.
        units = of_paired_rows([x], [], groups=False, serial=self.serial, rng=rng)
        units.check_signs(alpha)
        if units.groups is None:
            signs = Signs.draw(len(x), self.resample_count, rng)
        else:
            signs = Signs.of_groups(units.groups, self.resample_count, rng)
        enlarged = replace(self, superdiagonals=max(self.superdiagonals, PAIRS // len(x)))
        scaled, has_own = without_units(x, scores), self.bandwidths is not None
        tested = (x, scores) if has_own else scaled
        collection = enlarged.collection_for(*tested, rng)
        kernels, weights = self.pair_function(*tested, collection), self.weights_of(collection)
        scored = Scored(*scaled, signs, kernels, weights, int(enlarged.superdiagonals))
        found = Combination[Evidence].of(families, scored, kernels_alone=has_own)
        (statistic, pvalue), by_column = found.verdict(), found.column_pvalues(x.width)
        units.check(pvalue, by_column, alpha)
        return FitResult.from_pvalue(
            statistic,
            pvalue,
            reject=self.rejects(pvalue, found.statistics, found.weights, alpha),
            alpha=alpha,
            n_used=len(x),
            notices=units.notices,
            column_pvalues=by_column,
            **self.kernel_fields(collection, np.array([each.values for each in found.kernels])),
        )
