"""What a family of statistics gives the test, and two ways to build it: from cells or features.

A family looks at many hypotheses, such as "this value is more common in one sample". Each has a
Bayes factor and a prior weight. The family's statistic is the sum of their products, and its weight
in the aggregated test is the sum of the priors. The kernels weigh about 6 together.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kerntest.arrays import Array, Integers, Mask
from kerntest.families._permutations import Permutations
from kerntest.families._witness_model import WitnessModel
from kerntest.families._wording import Wording
from kerntest.findings import Interval, View
from kerntest.parallel import in_order
from kerntest.statistics import cells
from kerntest.statistics.ranks import MixturePrior, log_sum_exp, null_std
from kerntest.witness import RowFunction

#: Hypotheses are resampled a few at a time, in arrays of about this many values.
CHUNK_VALUES = 128_000


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """One way for the samples to differ, in `features`. `describe` gives its sentence and picture.

    `intervals` are the values that it accounts for. It is `specific` if it points at particular
    values, which says more than that a distribution has changed. One fault shows in many
    statistics, so hypotheses are ranked by their strength times their `reach`, which is the greater
    the more plainly they speak.
    """

    features: tuple[int, ...]
    describe: Callable[[Wording], tuple[str, View]]
    intervals: tuple[Interval, ...] = ()
    specific: bool = False
    reach: float = 0.6


@dataclass(frozen=True, eq=False)
class Hypotheses:
    """Hypotheses on one scale, the logarithm of prior weight times Bayes factor.

    `observed` (hypotheses,) holds theirs, and `largest` (1 + resamples,) each resample's largest.
    Those level off as evidence grows, so `strengths` are the same without that, to rank by.
    `features` has the feature of each, if each is about a single one.
    """

    observed: Array
    largest: Array
    strengths: Array
    at: Callable[[int], Hypothesis]
    features: Integers | None = None


@dataclass(frozen=True, eq=False)
class Evidence:
    """One statistic of the aggregated test: its `values` (1 + resamples,), observed first."""

    values: Array
    weight: float
    model: WitnessModel
    hypotheses: Hypotheses | None = None


@dataclass(frozen=True, eq=False)
class Cells:
    """Sets of rows, with their `counts` (blocks, cells) among blocks of `sizes` rows.

    `indicator` and `hypothesis` take a cell's number.
    """

    counts: Array
    sizes: Integers
    priors: Array
    indicator: Callable[[int], RowFunction]
    hypothesis: Callable[[int], Hypothesis]
    features: Integers | None = None
    #: The witness adds up at most this many cells.
    witness_cells: int = 8

    def evidence(self, name: str, permutations: Permutations) -> Evidence:
        labels, totals = permutations.labels, self.counts.sum(axis=0, dtype=float)
        share = permutations.blocks.share(self.sizes)
        counts, log_priors = self.counts.astype(np.float32), np.log(self.priors)

        def resampled(part: slice) -> Array:
            factors = cells.resampled_log_bayes_factors(
                labels @ counts[:, part], totals[part], share, recentre=permutations.grouped
            )
            factors += log_priors[part].astype(np.float32)
            return factors

        values, observed, largest = _summarise(resampled, len(totals), len(labels))
        strengths = cells.log_bayes_factors(labels[0] @ self.counts, totals, share) + log_priors
        return Evidence(
            values,
            float(self.priors.sum()),
            WitnessModel(name, self._fit),
            Hypotheses(observed, largest, strengths, self.hypothesis, self.features),
        )

    def _fit(self, weights: Array) -> RowFunction:
        """Return the log odds of x in the clearest cells, given (blocks,) `weights` of the rows."""
        in_x, in_y = (weights > 0) @ self.counts, (weights < 0) @ self.counts
        x_rows, y_rows = (
            max(1, int(self.sizes[side].sum())) for side in (weights > 0, weights < 0)
        )
        share = x_rows / (x_rows + y_rows)
        scores = cells.log_bayes_factors(in_x, in_x + in_y, share) + np.log(self.priors)
        best = np.argsort(-scores.round(4), kind="stable")[: self.witness_cells]
        best = best[: max(1, int(np.sum(scores[best] > 3)))]
        log_odds = np.log((in_x[best] + share) / (in_y[best] + 1 - share) * y_rows / x_rows)
        return WeightedSum([self.indicator(cell) for cell in best.tolist()], log_odds)


@dataclass(frozen=True, eq=False)
class Features:
    """Sets of centred, roughly orthonormal features, as their `sums` (blocks, sets, features).

    `function` gives a set's features as a function of rows, and `hypothesis` takes the set's number
    and its observed z-scores, which are positive where x's mean is the larger.
    """

    sums: Array
    sizes: Integers
    priors: Array
    alternative: MixturePrior
    function: Callable[[int], RowFunction]
    hypothesis: Callable[[int, Array], Hypothesis]

    def evidence(self, name: str, permutations: Permutations) -> Evidence:
        contrasts, (blocks, count, width) = permutations.fast_contrasts, self.sums.shape
        contrasts = contrasts / math.sqrt(contrasts[0] ** 2 @ self.sizes)

        def resampled(part: slice) -> Array:
            contrasted = contrasts @ self.sums[:, part].astype(contrasts.dtype).reshape(blocks, -1)
            contrasted = contrasted.reshape(len(contrasts), -1, width)
            std = null_std(contrasted)
            return self._scores(contrasted / std, np.isfinite(std), part)

        values, observed, largest = _summarise(resampled, count, len(contrasts) * width)
        z = np.tensordot(contrasts[0], self.sums, 1)
        strengths = np.maximum(self._scores(z, z != 0), observed)
        return Evidence(
            values,
            float(self.priors.sum()),
            WitnessModel(name, self._fit),
            Hypotheses(observed, largest, strengths, lambda at: self.hypothesis(at, z[at])),
        )

    def _scores(self, z: Array, varies: Mask, part: slice = slice(None)) -> Array:
        factors = self.alternative.log_bayes_factors(z, varies).clip(-50)
        scores: Array = factors + np.log(self.priors[part])
        return scores

    def _fit(self, weights: Array) -> RowFunction:
        """Return the clearest set's features, times their shrunken mean differences."""
        norm = math.sqrt(weights**2 @ self.sizes)
        z = np.tensordot(weights, self.sums, 1) / norm
        best = int(self._scores(z, z != 0).round(4).argmax())
        shrunk = self.alternative.posterior_mean(z[best, None], z[best, None] != 0)[0]
        return partial(_combined, self.function(best), shrunk * norm)


@dataclass(frozen=True, eq=False)
class WeightedSum:
    functions: Sequence[RowFunction]
    weights: Array

    def __call__(self, rows: Array) -> Array:
        total: Array = self.weights @ np.array([function(rows) for function in self.functions])
        return total


def joined(parts: Iterable[NDArray[Any]]) -> NDArray[Any]:
    return np.concatenate(list(parts), axis=-1)


def _combined(features: RowFunction, coefficients: Array, rows: Array) -> Array:
    return features(rows) @ coefficients


def _summarise(
    resampled: Callable[[slice], Array], count: int, values_each: int
) -> tuple[Array, Array, Array]:
    """Reduce the (1 + resamples, hypotheses) scores to their log-sum, first row and row maxima."""

    def summarise(start: int) -> tuple[Array, Array, Array]:
        scores = resampled(slice(start, start + step))
        return log_sum_exp(scores), scores[0].copy(), scores.max(axis=1)

    step = max(1, CHUNK_VALUES // values_each)
    sums, observed, largest = zip(*in_order(summarise, range(0, count, step)), strict=True)
    return log_sum_exp(np.array(sums, float).T), joined(observed), np.max(largest, axis=0)
