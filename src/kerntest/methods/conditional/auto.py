"""The test of conditional independence: products of rank features of x's and y's residuals."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.auto import conditional as families
from kerntest.auto.combiner import Combination, Evidence
from kerntest.auto.conditional._adjusting import WithinStrata
from kerntest.auto.conditional._regressing import RegressionTest
from kerntest.auto.conditional._residuals import Residuals
from kerntest.auto.conditional._scales import scores_of
from kerntest.auto.regression.covariates import Covariates
from kerntest.auto.sizes.adjusted import Adjusted
from kerntest.auto.units import of_paired_rows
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

    def run(
        self, x: Rows, y: Rows, given: Rows, /, *, alpha: float, rng: np.random.Generator
    ) -> ConditionalResult:
        return self.examine(x, y, given, alpha=alpha, rng=rng)[0]

    @own_threads()
    def examine(
        self, x: Rows, y: Rows, given: Rows, *, alpha: float, rng: np.random.Generator
    ) -> tuple[ConditionalResult, Adjusted]:
        """As `run`, with the rows, the units and the regression that it used."""
        noise = partial(_noise, x, y, given, alpha, rng)
        units = of_paired_rows([x, y], [given], self.groups, self.serial, rng, noise)
        units.check_signs(alpha)
        x, y, given = (each.reordered(units.kept) for each in (x, y, given))
        covariates, scores = Covariates.of(given), np.hstack([scores_of(x), scores_of(y)])
        notices, resamples = list(units.notices), int(self.resamples)
        if strata := WithinStrata.if_possible(given, scores, alpha):
            pairings = strata.pairings(units.groups, resamples, rng)
            residuals = Residuals.of(strata, x.width, covariates, pairings, rng)
            found = Combination[Evidence].of(families, residuals)
        else:
            test = RegressionTest(x, y, covariates, units.groups, resamples, alpha, rng, notices)
            residuals, found = test.run(test.fit(scores))
        used = int(residuals.adjustment.used.sum())
        if alone := len(given) - used:
            notices.append(
                f"The test leaves out {counted(alone, 'row')} whose given values are too rare to "
                "be compared."
            )
        (statistic, pvalue), by_pair = found.verdict(), found.column_pvalues(x.width, y.width)
        units.check(pvalue, by_pair, alpha)
        result = ConditionalResult.from_pvalue(
            statistic,
            pvalue,
            alpha=alpha,
            method=self.name,
            resamples=resamples,
            n_used=used,
            column_pvalues=by_pair,
            exact=strata is not None and units.groups is None,
            unexplained=residuals.unexplained,
            notices=tuple(notices),
        )
        return result, Adjusted(
            x.numbers(np.arange(len(x))), units.groups, residuals.adjustment.centred
        )


def _noise(x: Rows, y: Rows, given: Rows, alpha: float, rng: np.random.Generator) -> Array:
    """Return what `given` leaves of the columns of `x` and `y`, over the spread that it implies."""
    scores = np.hstack([scores_of(x), scores_of(y)])
    test = RegressionTest(x, y, Covariates.of(given), None, 0, alpha, rng, [])
    fit = WithinStrata.if_possible(given, scores, alpha) or test.fit(scores)
    sizes = np.abs(fit.noise)
    spreads = sizes - fit.centred(sizes)
    return np.asarray(fit.noise / np.maximum(spreads, sizes.mean(axis=0) / 5 + 1e-30))
