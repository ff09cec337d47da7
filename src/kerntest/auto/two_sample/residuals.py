"""What is left of each column once the others have predicted it.

These find bad joins, broken formulas and made-up rows, which leave each single column as it was.
The predictions are robust linear fits, of the raw values and of their normal scores.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.auto.bayes_factors import MixturePrior
from kerntest.auto.features.scaling import ColumnScaler
from kerntest.auto.findings.relations import describe_residual
from kerntest.auto.findings.wording import Statement, Wording
from kerntest.auto.regression.robust import regress_each
from kerntest.auto.two_sample._derived import Derived
from kerntest.auto.two_sample._evidence import Difference, Hypothesis
from kerntest.auto.two_sample._permutations import Permutations
from kerntest.auto.two_sample._subsample import Axes
from kerntest.results.findings import View
from kerntest.results.witness import RowFunction

RANKS_WEIGHT, TAILS_WEIGHT = 1.5, 2.0
#: A change of location, or of scale.
ALTERNATIVE = MixturePrior(np.array([[0.9, 0], [0, 0.9]]), np.array([0.3, 0.7]))
#: A column is tested if the others explain this share of its spread, and counts fully from that.
LEAST_EXPLAINED, WELL_EXPLAINED = 0.2, 0.7
FITTED_ROWS, ROWS_PER_PREDICTOR = 1000, 15
#: Smaller residuals, of columns whose spread is about 1, are rounding errors of an exact formula.
EXACT = 1e-4
#: A code such as -999 lies beyond this, and would pass for a fault of every other column.
FAR = 12.0
NAMED_PREDICTORS = 3


@dataclass(frozen=True, eq=False)
class Scaled:
    """Maps (n, features) rows to standardised (n, axes) values."""

    axes: Axes
    scaler: ColumnScaler

    def __call__(self, rows: Array) -> Array:
        return 4 * self.scaler.transform(self.axes(rows))


@dataclass(frozen=True, eq=False)
class Residual:
    """A linear function of the `inputs` of rows, with the intercept last in `coefficients`."""

    inputs: RowFunction
    coefficients: Array
    target: int
    #: The predicted feature, and then those that predict it most.
    features: tuple[int, ...]

    def __call__(self, rows: Array) -> Array:
        return _residuals(self.inputs(rows), self.coefficients[None], np.array([self.target]))[:, 0]


def evidence(permutations: Permutations) -> Iterator[Difference]:
    subsample = permutations.subsample
    fitted = subsample.shuffled[:FITTED_ROWS]
    if len(subsample.features) < 2 or len(fitted) < 2 * ROWS_PER_PREDICTOR:
        return
    related, correlations = subsample.related
    strongest = np.argsort(-np.abs(correlations).max(axis=0).round(4), kind="stable")
    related = related[np.sort(strongest[: len(fitted) // ROWS_PER_PREDICTOR])]
    scores = subsample.normal_scores[related]
    raw = Scaled(scores.axes, ColumnScaler.of(scores.axes(subsample.values[subsample.shuffled])))
    functions, values, explained = [], [], []
    for inputs, own in ((raw, raw(subsample.values)), (scores, subsample.scores[:, related])):
        targets, coefficients, shares = regress_each(
            own[fitted].astype(float), scores.axes.features, LEAST_EXPLAINED
        )
        for target, each in zip(targets, coefficients, strict=True):
            functions.append(Residual(inputs, each, target, _named(scores.axes, target, each)))
        values.append(_residuals(own, coefficients, targets))
        explained.append(shares)
    if not functions:
        return
    merits = (np.concatenate(explained) / WELL_EXPLAINED).clip(None, 1)
    priors = merits / merits.sum() * merits.max()
    derived = Derived(subsample, functions, np.hstack(values), RANKS_WEIGHT * priors)

    def of_ranks(at: int, z: Array) -> Hypothesis:
        moved = bool(abs(z[0]) > abs(z[1]))
        describe = partial(_describe, functions[at], moved, bool(z[0 if moved else 1] > 0))
        return Hypothesis(functions[at].features, describe)

    def of_tail(at: int, in_x: bool) -> Hypothesis:
        return Hypothesis(functions[at].features, partial(_describe, functions[at], False, in_x))

    yield derived.ranked(of_ranks, ALTERNATIVE).evidence("residuals", permutations)
    if tails := replace(derived, priors=TAILS_WEIGHT * priors).tails(of_tail):
        yield tails.evidence("large residuals", permutations)


def _residuals(inputs: Array, coefficients: Array, targets: Integers) -> Array:
    """Return (n, targets) residuals, and 0 where a predictor is too far out to predict by."""
    far = np.abs(inputs) > FAR
    residuals = inputs @ coefficients[:, :-1].T + coefficients[:, -1]
    residuals[far.sum(axis=1, keepdims=True) > far[:, targets]] = 0
    # Rounding makes equal rows give equal residuals, in whatever batch they come.
    rounded: Array = np.rint(residuals / EXACT) * EXACT
    return rounded


def _named(axes: Axes, target: int, coefficients: Array) -> tuple[int, ...]:
    """Return the target's feature, and those of the predictors that count most."""
    sizes = np.abs(coefficients[:-1])
    sizes[target] = 0
    best: Integers = np.argsort(-sizes.round(4), kind="stable")[:NAMED_PREDICTORS]
    best = np.sort(best[sizes[best] >= sizes[best[0]] / 3])
    return tuple(dict.fromkeys(axes.features[np.append(target, best)].tolist()))


def _describe(residual: Residual, moved: bool, in_x: bool, wording: Wording) -> Statement:
    target, *predictors = residual.features
    label = f"Standardised residual of {wording.name(target)}, predicted from the other columns"
    view = (
        View((predictors[0], target)) if len(predictors) == 1 else View(score=residual, label=label)
    )
    return describe_residual(residual.features, view, wording, moved=moved, in_x=in_x)
