"""The change within each pair, which shows even where units differ far more than they change.

Each feature is odd in the change, so that swapping a pair's rows only flips its sign.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.bayes_factors import BayesFactors, log_factor, log_sum_exp, null_std
from kerntest.auto.features.ranks import signed_ranks
from kerntest.auto.findings.columns import describe_column
from kerntest.auto.two_sample._evidence import Difference, Hypothesis, in_chunks
from kerntest.auto.two_sample._permutations import Permutations
from kerntest.auto.two_sample._witness import WitnessModel
from kerntest.parallel import in_order
from kerntest.results.witness import RowFunction

#: The weights of the statistics that one column changed, and that all did.
ONE_WEIGHT, ALL_WEIGHT = 40.0, 15.0
#: The prior probabilities of the signed rank, of the clipped change, and of the two tails' signs.
PRIORS = np.array([0.45, 0.25, 0.15, 0.15])
CLIPPED, TAILS = 0.95, (0.8, 0.93)
#: For a positive column, the prior probability that it changes by a factor.
OF_RATIOS = 0.35
LOG_PRIORS = np.log(np.outer([1 - OF_RATIOS, OF_RATIOS], PRIORS).ravel())


def evidence(permutations: Permutations) -> Iterator[Difference]:
    rows, labels, pairs = permutations.rows, permutations.labels, permutations.pairs
    features = np.flatnonzero(rows.x.categories <= 2)
    if pairs is None or not len(features):
        return
    x_blocks, y_blocks = permutations.stored_blocks
    x_blocks, y_blocks = x_blocks[pairs.x], y_blocks[pairs.y]
    count = len(labels.blocks.sizes)

    def block_sums(feature: int) -> Array:
        x, y = rows.x.stored_column(feature)[pairs.x], rows.y.stored_column(feature)[pairs.y]
        return np.array(
            [
                np.bincount(y_blocks, each, count) - np.bincount(x_blocks, each, count)
                for each in _of_changes(x, y)
            ]
        ).T

    sums = np.stack(list(in_order(block_sums, features.tolist())), axis=1)
    z = np.empty(len(features))

    def resampled(part: slice) -> BayesFactors:
        contrasted = labels.sums(sums[:, part].reshape(count, -1))
        contrasted = contrasted.reshape(len(labels), -1, len(LOG_PRIORS))
        scores = contrasted / (std := null_std(contrasted))
        logs = log_factor(scores**2) + LOG_PRIORS
        z[part] = np.take_along_axis(scores[0], logs[0].argmax(axis=1)[:, None], axis=1)[:, 0]
        logs = log_sum_exp(logs) + math.log(ONE_WEIGHT / permutations.varying)
        return BayesFactors.of(np.where(np.isfinite(std).any(axis=1), logs, -np.inf))

    def hypothesis(at: int) -> Hypothesis:
        describe = partial(describe_column, int(features[at]), np.array([z[at], 0]))
        return Hypothesis((int(features[at]),), describe, plainness=4.0)

    def fit(weights: Array) -> RowFunction:
        gaps = weights @ sums[:, :, 0]
        best = int(np.abs(gaps).round(9).argmax())
        return partial(_column, int(features[best]), float(np.sign(gaps[best])))

    factors = in_chunks(resampled, len(features), len(labels) * len(LOG_PRIORS))
    model = WitnessModel("changes within pairs", fit)
    yield Difference(
        model.name,
        factors.any_one,
        ONE_WEIGHT,
        factors=factors,
        columns=(features,),
        model=model,
        hypothesis=hypothesis,
        function=lambda at: partial(_column, int(features[at]), 1.0),
        strengths=factors.observed,
    )
    yield Difference(model.name, factors.every, ALL_WEIGHT, model=model)


def _of_changes(x: Array, y: Array) -> list[Array]:
    """Return the features of the differences, and then those of the log ratios."""
    features = _odd_features(np.nan_to_num(y - x))
    if np.any(np.fmin(x, y) <= 0):
        return features * 2
    return features + _odd_features(np.nan_to_num(np.log(y) - np.log(x)))


def _odd_features(changes: Array) -> list[Array]:
    ranks, signs = signed_ranks(changes), np.sign(changes)
    limit = np.abs(changes).max(where=np.abs(ranks) <= CLIPPED, initial=1e-300)
    clipped = changes.clip(-limit, limit) / limit
    return [ranks, clipped, *(signs * (np.abs(ranks) > each) for each in TAILS)]


def _column(feature: int, sign: float, rows: Array) -> Array:
    return sign * rows[:, feature]
