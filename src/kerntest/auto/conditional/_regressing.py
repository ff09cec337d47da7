"""The test by regression: fit, test the residuals, and mend or allow for the errors of fit."""

from dataclasses import dataclass, replace

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.auto import conditional as families
from kerntest.auto.combiner import Combination, Evidence
from kerntest.auto.conditional._adjusting import ByRegression
from kerntest.auto.conditional._bias import Bias
from kerntest.auto.conditional._residuals import Residuals
from kerntest.auto.conditional._scales import better_scales
from kerntest.auto.regression.covariates import Covariates
from kerntest.errors import InputError
from kerntest.inputs.notices import counted

#: Beside one for each category, a regression needs this many rows, and this many for each number.
FEWEST_ROWS, ROWS_PER_NUMBER = 20, 10
#: A regression whose errors matter gets this many times the landmarks.
EFFORT = 2
#: Errors of fit are looked for if the p-value is at most this, or `alpha`.
DOUBTED = 0.1
#: If they may cause this correlation of the residuals, hardly any dependence could stand out.
MOST_BIAS = 0.4
MATCHED = (
    "The regression missed an effect of the given columns, so each row was compared only with its "
    "closest neighbours along that effect."
)
ALLOWED = (
    "Errors of fit may give the residuals a correlation of up to {:.2g}. The p-values allow for "
    "that, so a dependence has to be stronger to be found."
)
UNLEARNABLE = (
    "What the given columns leave of the tested ones is largely error of fit, so nothing is left "
    "to test: their effect is too rough, or too nearly exact, to learn from these rows. If you "
    "know its form, such as a jump, a cycle or a formula, give that as a column of its own. If "
    "some numbers are codes, name them in `categorical`."
)

Outcome = tuple[Residuals, Combination[Evidence]]


@dataclass(frozen=True, eq=False)
class RegressionTest:
    """One test of `x` and `y`, which adds to `notices` what it had to do."""

    x: Rows
    y: Rows
    given: Covariates
    groups: Integers | None
    resamples: int
    alpha: float
    rng: np.random.Generator
    notices: list[str]

    def fit(self, scores: Array) -> ByRegression:
        self._check_rows()
        fit = self._fit(scores, self.given.strata)
        better = better_scales(self.x, self.y, fit)
        both = all(each.any() for each in np.split(fit.is_close, [self.x.width]))
        if both or not np.array_equal(better, scores):
            fit = self._fit(better, self.given.strata, EFFORT if both else 1)
        return fit

    def _check_rows(self) -> None:
        given = self.given
        means = 0 if given.strata is None else len(np.unique(given.strata))
        needed = FEWEST_ROWS + ROWS_PER_NUMBER * given.measured + means + int(given.indicated.sum())
        if len(given) < needed:
            columns = counted(given.measured + len(given.categories), "given column")
            raise InputError(
                f"{len(given):,} rows are too few to allow for {columns}, which would take at "
                f"least {needed:,}. Give more rows, or fewer columns or categories in `given`."
            )

    def _fit(self, scores: Array, strata: Integers | None, effort: int = 1) -> ByRegression:
        return ByRegression.of(self.given, scores, self.x.width, strata, self.rng, effort)

    def run(self, fit: ByRegression, left: float | None = None) -> Outcome:
        """Once rows have been matched, a correlation of `left` is known to remain."""
        pairings = fit.pairings(self.groups, self.resamples, self.rng)
        residuals = Residuals.of(fit, self.x.width, self.given, pairings, self.rng)
        found = Combination[Evidence].of(families, residuals)
        if (pvalue := found.verdict()[1]) > max(self.alpha, DOUBTED):
            return residuals, found
        bias = Bias.of(fit, residuals, self.groups, left or 0.0, self.rng)
        if left is None and (missed := bias.missed) and missed.path.key is not None:
            self.notices.append(MATCHED)
            runs = missed.path.runs(self.given.strata)
            return self.run(self._fit(fit.scores, runs, EFFORT), missed.left)
        if bias.correlation:
            wider = replace(pairings, inflation=pairings.inflation * (1 + bias.errors**2))
            found = Combination[Evidence].of(families, replace(residuals, pairings=wider))
            if (allowed := found.verdict()[1]) > self.alpha and bias.correlation > MOST_BIAS:
                raise InputError(UNLEARNABLE)
            if allowed > pvalue:
                self.notices.append(ALLOWED.format(bias.correlation))
        return residuals, found
