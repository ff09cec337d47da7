"""The normalised finite set independence criterion, of Jitkrittum, Szabó and Gretton (2017)."""

import math
from dataclasses import dataclass, replace
from itertools import product
from typing import ClassVar

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.estimators.features import Features, MeanEmbedding, Projection
from kerntest.estimators.hotelling import Moments, hotelling
from kerntest.estimators.standardising import Frame
from kerntest.estimators.tuning import ascend, hotelling_objective
from kerntest.inputs.options import check_count, check_resamples
from kerntest.kernels.bandwidths import SCALE_ROWS, median_distance
from kerntest.methods import IndependenceMethod
from kerntest.methods._options import MOST_FEATURES, MOST_STEPS
from kerntest.results import SampleResult

CANDIDATES = 40
MEDIAN_MULTIPLES = 2 ** np.linspace(-1.5, 1.5, 5) / math.sqrt(2)
SCALE_LIMITS = math.sqrt(0.05), math.sqrt(5000)
BATCH_SHARE = 0.7
RIDGE = 1e-6
CONVERGED = 1e-4
VALUES_AT_ONCE = 500_000


@dataclass(frozen=True, kw_only=True)
class Fsic(IndependenceMethod):
    """Learn pairs of locations on half the rows, and test the covariance there by permutation.

    Parameters
    ----------
    features : int
        The number of pairs of locations, up to 1,000.
    steps : int
        The most steps of gradient ascent, up to 100,000.
    resamples : int
        The number of permutations, up to 1,000,000.
    """

    fewest_rows = 8
    step_length: ClassVar[float] = 0.1

    features: int = 10
    steps: int = 200
    resamples: int = 500

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("features", self.features, most=MOST_FEATURES)
        check_count("steps", self.steps, least=0, most=MOST_STEPS)
        check_resamples(self.resamples)

    def frame(self, train: Rows) -> Frame:
        return Frame.of(train[: 2 * SCALE_ROWS])

    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> SampleResult:
        half = len(x) // 2
        both = [self.frame(rows.part(0, half)).enter(rows[:]) for rows in (x, y)]
        train = [rows[:half] for rows in both]
        medians = [median_distance(rows[: 2 * SCALE_ROWS]) for rows in train]
        learned = self.climb(self._search(train, medians, rng), train, medians, rng)
        left, right = (_centred(f(rows[half:])) for f, rows in zip(learned, both, strict=True))
        statistics = [_statistics(left * right)]
        at_once = 1 + VALUES_AT_ONCE // left.size
        for done in range(0, self.resamples, at_once):
            orders = np.tile(np.arange(len(left)), (min(at_once, self.resamples - done), 1))
            statistics.append(_statistics(left * right.take(rng.permuted(orders, axis=1), axis=0)))
        return self.resampled_result(np.concatenate(statistics), alpha=alpha, n_used=len(x))

    def _search(
        self, train: list[Array], medians: list[float], rng: np.random.Generator
    ) -> list[Features]:
        """Pick locations among the rows, and then their two scales on a grid."""

        def rows() -> Integers:
            return rng.choice(len(train[0]), min(self.features, len(train[0])), replace=False)

        def best(candidates: list[list[Features]]) -> list[Features]:
            values = [_centred(f(train[0])) * _centred(g(train[1])) for f, g in candidates]
            return candidates[int(_statistics(np.array(values)).argmax())]

        # Half the candidates are observed pairs, and half pair x and y at random.
        picks = [[rows()] * 2 if turn % 2 else [rows(), rows()] for turn in range(CANDIDATES)]
        located = best(
            [[MeanEmbedding(train[v][pick[v]], medians[v]) for v in (0, 1)] for pick in picks]
        )
        grids = (
            [replace(f, scale=f.scale * factor) for factor in MEDIAN_MULTIPLES] for f in located
        )
        return best([list(pair) for pair in product(*grids)])

    def climb(
        self,
        start: list[Features],
        train: list[Array],
        medians: list[float],
        rng: np.random.Generator,
    ) -> list[Features]:
        """Follow the statistic's gradient, on a new random part of the rows at each step."""
        features, previous = list(start), math.nan
        count = len(train[0])
        norms = [Projection.of(train[v], start[v].points).norms for v in (0, 1)]
        steepest = [rows.std(axis=0).min() / 2 for rows in train]
        for step in range(1, self.steps + 1):
            batch = rng.permutation(count)[: math.ceil(BATCH_SHARE * count)]
            rows = [each.take(batch, axis=0) for each in train]
            seen = [Projection(norms[v][batch], rows[v] @ features[v].points.T) for v in (0, 1)]
            values = [features[v].values(seen[v]) for v in (0, 1)]
            centred = [_centred(each) for each in values]
            objective, slopes = hotelling_objective(centred[0] * centred[1], RIDGE / BATCH_SHARE)
            # The method divides the batch's sum of squares by all rows, and multiplies by them.
            objective, slopes = objective / BATCH_SHARE**2, slopes / BATCH_SHARE**2
            for v in (0, 1):
                weights = _centred(slopes * centred[1 - v])
                gradient = features[v].gradient(rows[v], seen[v], values[v], weights)
                moved = ascend(
                    features[v], gradient, self.step_length / math.sqrt(step), steepest[v]
                )
                low, high = (limit * medians[v] for limit in SCALE_LIMITS)
                features[v] = replace(moved, scale=min(max(moved.scale, low), high))
            if step >= 5 and abs(objective - previous) <= CONVERGED:
                break
            previous = objective
        return features


def _centred(values: Array) -> Array:
    shifted = values - values[0]  # a constant column then centres to exactly 0
    centred: Array = shifted - shifted.mean(axis=0)
    return centred


def _statistics(products: Array) -> Array:
    return hotelling(Moments.of(products)).statistic
