"""Stein features along the directions in which the model is narrow, for a wrong shape there."""

from collections.abc import Iterator

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.combiner import Evidence
from kerntest.auto.goodness_of_fit._scored import WHITENED_COLUMNS, Scored
from kerntest.auto.goodness_of_fit._stein import (
    CoordinateFeatures,
    log_bayes_factors,
    z_scores,
)

WEIGHT = 0.5
MOST_DIRECTIONS = 10


def evidence(scored: Scored) -> Iterator[Evidence]:
    x, scores = scored.x, scored.scores
    if not scored.has_relations or x.width > WHITENED_COLUMNS:
        return
    # Directions fit the noise of the rows that chose them, so other rows test them.
    held = min(len(x) // 4, scored.reference.stop)
    if (axes := _narrow_axes(scores[:held])).size:
        along = CoordinateFeatures.of(x[scored.reference] @ axes)
        z = z_scores(
            x, scores, lambda points, own: along(points @ axes, own @ axes), scored.signs, held
        )
        yield Evidence("narrow directions", log_bayes_factors(z).max(axis=1), WEIGHT)


def _narrow_axes(scores: Array) -> Array:
    """Return the (d, k) directions in which the scores vary more than independent columns' would.

    The limit is the edge of the Marchenko–Pastur distribution.
    """
    variances, axes = np.linalg.eigh(scores.T @ scores / len(scores))
    edge = variances.mean() * (1 + np.sqrt(scores.shape[1] / len(scores))) ** 2
    narrow: Array = axes[:, variances > edge][:, -MOST_DIRECTIONS:]
    return narrow
