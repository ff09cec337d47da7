"""Dependence on what one side's columns show only together: their sum, norm and products."""

from collections.abc import Iterator

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.combiner import Evidence, one_or_all
from kerntest.auto.conditional._residuals import Residuals
from kerntest.auto.features.column_pairs import (
    StoredFeatures,
    pair_factors,
    smooth_dependence,
)

WEIGHTS = (0.5, 0.1)
#: Among this many columns of one side, each pair's product is tested.
PAIRED_COLUMNS = 10


def evidence(residuals: Residuals) -> Iterator[Evidence]:
    for side, scores in enumerate(residuals.scores):
        if scores.shape[1] > 1:
            sides = [residuals.x.first(2), residuals.y.first(2)]
            sides[side] = StoredFeatures(residuals.adjustment.centred(_joint(scores))[..., None])
            factors, _ = pair_factors(sides[0], sides[1], residuals.pairings, smooth_dependence)
            yield from one_or_all("joint", factors, WEIGHTS)


def _joint(scores: Array) -> Array:
    first, second = np.triu_indices(min(scores.shape[1], PAIRED_COLUMNS), 1)
    norms = np.sqrt(np.vecdot(scores, scores))
    return np.column_stack([scores.sum(axis=1), norms, scores[:, first] * scores[:, second]])
