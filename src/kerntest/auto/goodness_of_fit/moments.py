"""Tests of a model's mean and covariance that no linear change of coordinates alters.

Under the model, the score s has the mean 0, and so has the matrix M = s·xᵀ + I. For a normal model,
the mean of M is I less the data's covariance in units of the model's. So these tests see a narrow
direction as well as a wide one.
"""

from collections.abc import Iterator

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.auto.combiner import Evidence
from kerntest.auto.goodness_of_fit._scored import PAIRS, WHITENED_COLUMNS, Scored
from kerntest.auto.goodness_of_fit._stein import z_scores
from kerntest.estimators.incomplete import signed_means
from kerntest.estimators.pairs import PairFunction
from kerntest.estimators.tiles import Tile
from kerntest.resampling.signs import Signs

#: Directions in which the scores vary less than this share of the most are left out.
CUTOFF = 1e-9
MEAN_WEIGHT, TRACE_WEIGHT, COVARIANCE_WEIGHT = 0.3, 0.15, 0.5


def evidence(scored: Scored) -> Iterator[Evidence]:
    x, scores, signs = scored.x, scored.scores, scored.signs
    if not scored.has_relations:
        return
    [covariance] = signed_means(CovariancePairs(x, scores), max(PAIRS // len(x), 20), signs)
    covariance /= np.abs(covariance).max() or 1  # its square could overflow
    yield Evidence("covariance", covariance, COVARIANCE_WEIGHT)
    yield Evidence("trace", trace_statistic(x, scores, signs), TRACE_WEIGHT)
    if x.width <= WHITENED_COLUMNS and len(reference := scores[scored.reference]) >= 2 * x.width:
        yield Evidence("mean", mean_statistic(x, scores, reference, signs), MEAN_WEIGHT)


def mean_statistic(x: Rows, scores: Rows, reference: Array, signs: Signs) -> Array:
    """Return Hotelling's (1 + resamples,) statistics of the scores, whitened on `reference` ones.

    The second moment is the same under any signs, so estimating it costs no calibration.
    """
    variances, axes = np.linalg.eigh(reference.T @ reference)
    kept = variances > CUTOFF * variances[-1]
    whitening = axes[:, kept] / np.sqrt(variances[kept])
    z = z_scores(x, scores, lambda _, own: (own @ whitening).T, signs)
    squares: Array = np.vecdot(z, z)
    return squares


def trace_statistic(x: Rows, scores: Rows, signs: Signs) -> Array:
    """Return (1 + resamples,) squared z-scores of M's trace, for centred `x`."""
    inflation = len(x) / (len(x) - 1)  # each row is part of the mean that centres it

    def trace(points: Array, own: Array) -> Array:
        values: Array = np.vecdot(points, own) * inflation + x.width
        return values[None]

    squares: Array = np.square(z_scores(x, scores, trace, signs)[:, 0])
    return squares


class CovariancePairs(PairFunction):
    """The trace of Mᵢ·Mⱼ, for rows `x` of mean 0.

    Each pair is centred on the mean of the other rows, which keeps the statistic unbiased.
    """

    kernels = 1

    def __init__(self, x: Rows, scores: Rows) -> None:
        self.items, self._x, self._scores = len(x), x, scores

    def values(self, tile: Tile) -> Iterator[Array]:
        (x, score, own), (x_other, score_other, own_other) = map(
            self._rows, (tile.firsts, tile.seconds)
        )
        # The other rows' mean is −(xᵢ + xⱼ)/(n − 2). Centred on it, the trace factorises.
        others = self.items - 2
        growth, offset = 1 + 1 / others, 1 / (others + 1)
        left = np.column_stack([score * growth, own / others + offset])
        right = np.column_stack([score_other * growth, own_other / others + offset])
        value = np.multiply(tile.products(left, x_other), tile.products(x, right))
        value = value.reshape(len(x), -1)
        value += tile.partners(own_other * (1 + offset))
        value += (own * (1 + offset) + self._x.width - offset**2)[:, None]
        yield value.ravel()

    def _rows(self, span: slice) -> tuple[Array, Array, Array]:
        """Return the points with a column of ones, their scores, and the two's inner products."""
        x = np.ones((span.stop - span.start, self._x.width + 1))
        scores, present = np.zeros((len(x), self._x.width)), self._x[span]
        x[: len(present), :-1], scores[: len(present)] = present, self._scores[span]
        return x, scores, np.vecdot(x[:, :-1], scores)
