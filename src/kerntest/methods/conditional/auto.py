"""The test of conditional independence: products of rank features of x's and y's residuals."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from kerntest.arrays import Rows
from kerntest.auto import conditional as families
from kerntest.auto.combiner import Combination, Evidence
from kerntest.auto.conditional._adjusting import Adjustment, ByRegression, WithinStrata
from kerntest.auto.conditional._residuals import Residuals, rank_features, scores_of
from kerntest.auto.features.column_pairs import StoredFeatures, affordable_count
from kerntest.auto.features.landmarks import reference_count
from kerntest.auto.regression.covariates import Covariates
from kerntest.auto.regression.missed_effect import share_a_missed_effect
from kerntest.auto.units import of_paired_rows
from kerntest.errors import InputError
from kerntest.inputs.notices import counted
from kerntest.inputs.options import check_resamples
from kerntest.methods import ConditionalMethod, DefaultMethod
from kerntest.parallel import own_threads
from kerntest.results import ConditionalResult

MISSED_EFFECT = (
    "Warning: the regression missed an effect of the given columns, as rows that are near in them "
    "have related residuals. That alone can make the test reject. If you know of a jump or a cycle "
    "in them, give it as a column of its own. If some numbers are codes, make them categories."
)


@dataclass(frozen=True, kw_only=True)
class Auto(DefaultMethod, ConditionalMethod):
    """The harmonic mean p-value of Bayes factors for each pair of a column of x and one of y.

    Where the given columns form strata, y is permuted within them, which is exact. Otherwise the
    features are regressed on them, and their products get random signs. Time grows as n log n.

    Parameters
    ----------
    resamples : int, default 999
    groups : list, optional
        See `kerntest.independence`.
    """

    fewest_rows = 10

    resamples: int = 999
    groups: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_resamples(self.resamples)

    @own_threads()
    def run(
        self, x: Rows, y: Rows, given: Rows, /, *, alpha: float, rng: np.random.Generator
    ) -> ConditionalResult:
        units = of_paired_rows([x, y], [given], self.groups, self.serial, rng)
        x, y, given = (each.reordered(units.kept) for each in (x, y, given))
        if units.groups is not None and 2 ** int(units.groups.max()) < 1 / alpha:
            raise InputError(
                f"The rows form {counted(int(units.groups.max()) + 1, 'group')}: too few to reject "
                f"at `alpha` {alpha:g}. Give more `groups`, or a longer series."
            )
        covariates, sides = Covariates.of(given), [scores_of(x), scores_of(y)]
        if strata := WithinStrata.if_possible(given):
            strata.check(alpha)
        adjustment: Adjustment = strata or ByRegression(covariates, sides, rng)
        pairings = adjustment.pairings(units.groups, int(self.resamples), rng)
        scores = np.hstack(sides)
        noise, variances = adjustment.noise(scores), scores.var(axis=0, dtype=float)
        used = noise[strata.sizes[strata.strata] > 1] if strata else noise

        drawn = rng.choice(len(x), reference_count(len(x), scores.shape[1]), replace=False)
        features = rank_features(scores, noise, drawn, affordable_count(x.width * y.width))
        centred = adjustment.centred(features.reshape(len(x), -1)).reshape(features.shape)
        left, right = map(StoredFeatures, np.split(centred, [x.width], axis=1))
        firsts = np.split(features[..., 0], [x.width], axis=1)
        residuals = Residuals(left, right, firsts, covariates, adjustment, pairings)
        found = Combination[Evidence].of(families, residuals)

        (statistic, pvalue), pvalues = found.verdict(), found.column_pvalues(x.width, y.width)
        missed_effect = False
        if pvalue <= alpha and not strata and units.groups is None:
            of_x, of_y = np.unravel_index(pvalues.argmin(), pvalues.shape)
            strongest = noise[drawn, of_x], noise[drawn, x.width + of_y]
            place = covariates.points(drawn), covariates.labels(drawn)
            missed_effect = share_a_missed_effect(*strongest, *place)
        return ConditionalResult.from_pvalue(
            statistic,
            pvalue,
            alpha=alpha,
            method=self.name,
            resamples=int(self.resamples),
            n_used=len(used),
            column_pvalues=pvalues,
            exact=strata is not None and units.groups is None,
            unexplained=used.var(axis=0, dtype=float) / np.where(variances > 0, variances, np.nan),
            notices=units.notices + (MISSED_EFFECT,) * missed_effect,
        )
