"""What a family of statistics gives the test, and two ways to build it: from cells or features.

A family looks at many hypotheses, such as "this value is more common in one sample". Each has a
Bayes factor and a prior weight. The family's statistic is the sum of their products, and its weight
in the aggregated test is the sum of the priors. The kernels weigh about 6 together.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kerntest.arrays import Array, Integers, Mask
from kerntest.auto.bayes_factors import BayesFactors, MixturePrior, null_std
from kerntest.auto.combiner import Evidence
from kerntest.auto.features import cells
from kerntest.auto.findings.wording import Statement, Wording
from kerntest.auto.two_sample._permutations import Permutations
from kerntest.auto.two_sample._witness import WitnessModel
from kerntest.parallel import in_order
from kerntest.resampling.blocks import Labels
from kerntest.results.findings import Interval
from kerntest.results.witness import RowFunction

#: Hypotheses are resampled a few at a time, in arrays of about this many values.
CHUNK_VALUES = 128_000


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """One way for the samples to differ, in `features`. `describe` gives its sentence and picture.

    `intervals` are the values that it accounts for. It is `specific` if it points at particular
    values, which says more than that a distribution has changed. One fault shows in many
    statistics, so hypotheses are ranked by their strength times their `plainness`.
    """

    features: tuple[int, ...]
    describe: Callable[[Wording], Statement]
    intervals: tuple[Interval, ...] = ()
    specific: bool = False
    plainness: float = 0.6
    #: The sample that it sets against the rest, or None if it is about all.
    sample: int | None = 1


@dataclass(frozen=True, eq=False, kw_only=True)
class Difference(Evidence):
    """Evidence of a difference, with the `model` that fits its witness.

    If it has `factors`, `hypothesis` takes the number of one, and so does `function`, which gives
    what it tests of rows. Resampled Bayes factors are capped,
    so `strengths` holds the observed ones without the cap, to rank findings by.
    """

    model: WitnessModel | None = None
    hypothesis: Callable[[int], Hypothesis] | None = None
    function: Callable[[int], RowFunction] | None = None
    strengths: Array | None = None


@dataclass(frozen=True, eq=False)
class Cells:
    """Sets of rows, with their `counts` (blocks, cells) among blocks of `sizes` rows.

    `indicator` and `hypothesis` take a cell's number. If there is an `opposite`, it gives the
    hypothesis of a cell that is more common in y.
    """

    counts: Array
    sizes: Integers
    priors: Array
    indicator: Callable[[int], RowFunction]
    hypothesis: Callable[[int], Hypothesis]
    features: Integers | None = None
    #: The witness adds up at most this many cells.
    witness_cells: int = 8
    opposite: Callable[[int], Hypothesis] | None = None

    def evidence(self, name: str, permutations: Permutations) -> Difference:
        return of_each_comparison(permutations, partial(self._evidence, name))

    def _evidence(self, name: str, labels: Labels) -> Difference:
        blocks = labels.blocks
        # Rows that are never compared would only blur a count.
        sizes, by_block = self.sizes * blocks.compared, self.counts
        by_block = by_block if blocks.compared.all() else by_block * blocks.compared[:, None]
        totals, share = by_block.sum(axis=0, dtype=float).clip(1), blocks.share(sizes)
        counts, priors = by_block.T.astype(np.float32, order="C"), self.priors.astype(np.float32)
        expected = np.outer(sizes, totals / sizes.sum()) if labels.by_contrasts else 0
        mean, variance = blocks.moments(by_block - expected)
        # Within strata, x's mean count is not its share of the cell.
        is_offset = blocks.grouped and not labels.by_contrasts
        lookup = cells.Lookup.of(totals, share, mean if is_offset else share * totals, variance)

        def resampled(part: slice) -> BayesFactors:
            factors = lookup(labels.counts(counts[part], sizes), part)
            factors *= priors[part, None]
            return BayesFactors.of_ratios(factors.T)

        factors = in_chunks(resampled, len(totals), len(labels))
        own_share = float(sizes[blocks.in_x].sum() / sizes.sum())
        in_x = blocks.in_x @ by_block
        strengths = cells.log_bayes_factors(in_x, totals, own_share) + np.log(self.priors)

        def hypothesis(at: int) -> Hypothesis:
            is_in_y = in_x[at] <= own_share * totals[at]
            return (self.opposite if is_in_y and self.opposite else self.hypothesis)(at)

        return Difference(
            name,
            factors.any_one,
            float(self.priors.sum()),
            factors=factors,
            columns=None if self.features is None else (self.features,),
            model=WitnessModel(name, self._fit),
            hypothesis=hypothesis,
            function=self.indicator,
            strengths=strengths,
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

    def evidence(self, name: str, permutations: Permutations) -> Difference:
        return of_each_comparison(permutations, partial(self._evidence, name))

    def _evidence(self, name: str, labels: Labels) -> Difference:
        blocks, count, width = self.sums.shape
        # The contrasts have the norm 1 over all rows, and the sums may be of fewer.
        sums = self.sums / math.sqrt(labels.contrasts[0] ** 2 @ self.sizes)

        def resampled(part: slice) -> BayesFactors:
            contrasted = labels.sums(sums[:, part].reshape(blocks, -1))
            contrasted = contrasted.reshape(len(labels), -1, width)
            std = null_std(contrasted)
            return BayesFactors.of(self._scores(contrasted / std, np.isfinite(std), part))

        factors = in_chunks(resampled, count, len(labels) * width)
        z = np.tensordot(labels.contrasts[0], sums, 1)
        return Difference(
            name,
            factors.any_one,
            float(self.priors.sum()),
            factors=factors,
            model=WitnessModel(name, self._fit),
            hypothesis=lambda at: self.hypothesis(at, z[at]),
            function=self.function,
            strengths=np.maximum(self._scores(z, z != 0), factors.observed),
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


def of_each_comparison(
    permutations: Permutations, test: Callable[[Labels], Difference]
) -> Difference:
    """Of several samples, each against the rest has all of a family's hypotheses."""
    first, *others = found = list(map(test, permutations.comparisons))
    if not others or first.strengths is None:
        return first
    count, factors = (
        len(first.strengths),
        BayesFactors.joined(e.factors for e in found if e.factors),
    )
    hypotheses = [each.hypothesis for each in found if each.hypothesis]
    samples, function = np.arange(len(found)).repeat(count), first.function
    return Difference(
        first.name,
        factors.any_one,
        first.weight,
        factors=factors,
        columns=first.columns and (np.tile(first.columns[0], len(found)), samples),
        hypothesis=lambda at: replace(hypotheses[at // count](at % count), sample=at // count),
        function=function and (lambda at: function(at % count)),
        strengths=joined(each.strengths for each in found if each.strengths is not None),
    )


def joined(parts: Iterable[NDArray[Any]]) -> NDArray[Any]:
    return np.concatenate(list(parts), axis=-1)


def _combined(features: RowFunction, coefficients: Array, rows: Array) -> Array:
    return features(rows) @ coefficients


def in_chunks(
    resampled: Callable[[slice], BayesFactors], count: int, values_each: int
) -> BayesFactors:
    """Join `count` hypotheses, of which `resampled` gives some at a time."""
    step = max(1, CHUNK_VALUES // values_each)
    parts = [slice(start, start + step) for start in range(0, count, step)]
    return BayesFactors.joined(in_order(resampled, parts))
