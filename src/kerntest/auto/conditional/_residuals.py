"""The rank features of what the given columns leave of x and of y."""

from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.auto.conditional._adjusting import Adjustment
from kerntest.auto.features.column_pairs import TAIL, StoredFeatures
from kerntest.auto.features.ranks import RankFeatures, normal_scores
from kerntest.auto.regression.covariates import Covariates
from kerntest.resampling import Pairings, feature_values

#: A column is discrete if one value has this share of its rows. Its residuals would say more about
#: the fitted mean than about the column, so its own ranks are tested.
DISCRETE_SHARE = 0.15


@dataclass(frozen=True, eq=False)
class Residuals:
    """Centred features of `x` and of `y`, whose products `pairings` can calibrate.

    `scores` holds each side's first features before centring, for families that derive their own.
    """

    x: StoredFeatures
    y: StoredFeatures
    scores: list[Array]
    given: Covariates
    adjustment: Adjustment
    pairings: Pairings


def rank_features(scores: Array, noise: Array, reference: Integers, count: int) -> Array:
    """Return (n, columns, `count`) features, fitted to the rows at `reference`."""
    values = np.where(_is_discrete(scores[reference]), scores, noise)
    ranks = RankFeatures.of(values[reference].astype(float), count, TAIL)
    features = feature_values(Rows(values), lambda rows: ranks.values(rows)[0])
    return features.reshape(len(values), -1, count)


def scores_of(rows: Rows) -> Array:
    scores = np.empty((len(rows), rows.width), np.float32)
    step = max(1, 2_000_000 // len(rows))
    for start in range(0, rows.width, step):
        own = slice(start, start + step)
        scores[:, own] = normal_scores(rows.columns(own)[:])
    return scores


def _is_discrete(reference: Array) -> Array:
    ascending, run = np.sort(reference, axis=0), max(int(DISCRETE_SHARE * len(reference)), 1)
    discrete: Array = (ascending[run:] == ascending[:-run]).any(axis=0)
    return discrete
