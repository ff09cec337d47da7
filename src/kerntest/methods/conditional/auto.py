"""The test of conditional independence: products of rank features of x's and y's residuals."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from kerntest.arrays import Rows
from kerntest.auto import conditional as families
from kerntest.auto.combiner import Combination, Evidence
from kerntest.auto.conditional._adjusting import WithinStrata
from kerntest.auto.conditional._regressing import RegressionTest
from kerntest.auto.conditional._residuals import Residuals
from kerntest.auto.conditional._scales import scores_of
from kerntest.auto.regression.covariates import Covariates
from kerntest.auto.units import of_paired_rows
from kerntest.errors import InputError
from kerntest.inputs.notices import counted
from kerntest.inputs.options import check_resamples
from kerntest.methods import ConditionalMethod, DefaultMethod
from kerntest.parallel import own_threads
from kerntest.results import ConditionalResult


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
        covariates, scores = Covariates.of(given), np.hstack([scores_of(x), scores_of(y)])
        notices, resamples = list(units.notices), int(self.resamples)
        if strata := WithinStrata.if_possible(given, scores, alpha):
            pairings = strata.pairings(units.groups, resamples, rng)
            residuals = Residuals.of(strata, x.width, covariates, pairings, rng)
            found = Combination[Evidence].of(families, residuals)
        else:
            test = RegressionTest(x, y, covariates, units.groups, resamples, alpha, rng, notices)
            residuals, found = test.run(scores)
        used = int(residuals.adjustment.used.sum())
        if alone := len(given) - used:
            notices.append(
                f"The test leaves out {counted(alone, 'row')} whose given values are too rare to "
                "be compared."
            )
        return ConditionalResult.from_pvalue(
            *found.verdict(),
            alpha=alpha,
            method=self.name,
            resamples=resamples,
            n_used=used,
            column_pvalues=found.column_pvalues(x.width, y.width),
            exact=strata is not None and units.groups is None,
            unexplained=residuals.unexplained,
            notices=tuple(notices),
        )
