"""Summaries of whole rows, for dependence that is spread over many columns."""

from collections.abc import Iterator

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.auto.combiner import Evidence
from kerntest.auto.features.column_pairs import (
    TAIL,
    ColumnFeatures,
    pair_factors,
    smooth_dependence,
)
from kerntest.auto.features.landmarks import PCA_ROWS
from kerntest.auto.features.ranks import RankFeatures
from kerntest.auto.features.row_summaries import RowSummaries, fitted_rows
from kerntest.auto.independence._paired import SEARCHED_ROWS, Paired, Side
from kerntest.resampling import feature_values

#: The weights of the two norms, of all summaries, and of one side's with the other's columns.
NORMS_WEIGHT, SUMMARIES_WEIGHT, MIXED_WEIGHT = 2.0, 1.5, 0.4


def evidence(paired: Paired) -> Iterator[Evidence]:
    x, y = paired.x, paired.y
    left, right = _summaries(x), _summaries(y)
    tests, mixed = [], MIXED_WEIGHT if left and right else SUMMARIES_WEIGHT
    if left and right:
        tests.append((NORMS_WEIGHT, left.part(slice(1)), right.part(slice(1))))
        tests.append((SUMMARIES_WEIGHT, left, right))
    if left and len(y.numeric):
        tests.append((mixed, left, y.smooth(2)))
    if right and len(x.numeric):
        tests.append((mixed, x.smooth(2), right))
    for weight, first, second in tests:
        factors, _ = pair_factors(
            first, second, paired.pairings, smooth_dependence, most_rows=SEARCHED_ROWS
        )
        yield Evidence("whole rows", factors.any_one, weight)


def _summaries(side: Side) -> ColumnFeatures | None:
    """Return two rank features of each of four summaries of a row's normal scores.

    They are the squared norm, the Mahalanobis one, the sum, and the first principal component.
    """
    if len(side.numeric) < 2:
        return None
    ranked = side.smooth(1)
    reference = ranked.features.values(side.reference[:PCA_ROWS, side.numeric])[0]
    fitted = RowSummaries.of(reference[fitted_rows(len(side.numeric))], references=0)

    def summed_up(scores: Array) -> Array:
        linear = scores.sum(axis=1), scores @ fitted.shrinking[:, -1]
        return np.column_stack([*fitted.norms(scores), *linear])

    values = feature_values(ranked.bins, lambda bins: summed_up(ranked.features.of_bins(bins)))
    features = RankFeatures.of(summed_up(reference).astype(float), 2, TAIL)
    return ColumnFeatures.of(Rows(values), np.arange(values.shape[1]), features)
