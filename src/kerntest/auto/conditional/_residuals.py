"""The rank features of what the given columns leave of x and of y."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Mask, Rows
from kerntest.auto.conditional._adjusting import Adjustment
from kerntest.auto.features.column_pairs import TAIL, StoredFeatures, affordable_count
from kerntest.auto.features.landmarks import reference_count
from kerntest.auto.features.ranks import RankFeatures
from kerntest.auto.regression.covariates import Covariates
from kerntest.resampling import Pairings, feature_values

#: A column is discrete if one value has this share of its rows. Its residuals would say more about
#: the fitted mean than about the column, so its own ranks are tested.
DISCRETE_SHARE = 0.15
#: Another is rounded if this share of its rows repeat a value. Its residuals lie on a grid that
#: moves with the fitted mean, and noise of this many steps blurs that grid.
ROUNDED_SHARE, DITHER = 0.5, 0.5
#: Below this share of a column's variance, what the given columns leave is rounding error.
ROUNDING = 1e-9
#: Below this share, a column of two values may be one that they separate.
SEPARABLE = 0.2
#: The fit of such a column errs in fewer rows than this.
BORDER_ROWS = 10


@dataclass(frozen=True, eq=False)
class Residuals:
    """Centred features of `x` and of `y`, whose products `pairings` can calibrate.

    `scores` holds each side's first features before centring, for families that derive their own.
    `unexplained` is 0 for a column that the given ones fix, which has no features.
    """

    x: StoredFeatures
    y: StoredFeatures
    scores: list[Array]
    unexplained: Array
    given: Covariates
    adjustment: Adjustment
    pairings: Pairings

    @classmethod
    def of(
        cls,
        adjustment: Adjustment,
        x_width: int,
        given: Covariates,
        pairings: Pairings,
        rng: np.random.Generator,
    ) -> Self:
        rows, width = adjustment.scores.shape
        features = _rank_features(adjustment, affordable_count(x_width * (width - x_width)), rng)
        unexplained = _unexplained(adjustment)
        features[:, unexplained == 0] = 0
        centred = adjustment.centred(features.reshape(rows, -1)).reshape(features.shape)
        x, y = map(StoredFeatures, np.split(centred, [x_width], axis=1))
        firsts = np.split(features[..., 0], [x_width], axis=1)
        return cls(x, y, firsts, unexplained, given, adjustment, pairings)


def _rank_features(adjustment: Adjustment, count: int, rng: np.random.Generator) -> Array:
    """Return (n, columns, `count`) features."""
    scores, noise, used = adjustment.scores, adjustment.noise, np.flatnonzero(adjustment.used)
    reference = rng.choice(used, reference_count(len(used), scores.shape[1]), replace=False)
    ascending, run = (
        np.sort(scores[reference], axis=0),
        max(int(DISCRETE_SHARE * len(reference)), 1),
    )
    discrete = (ascending[run:] == ascending[:-run]).any(axis=0)
    repeats = np.mean(ascending[1:] == ascending[:-1], axis=0)
    rounded = np.flatnonzero(~discrete & (repeats > ROUNDED_SHARE))
    values = np.where(discrete, scores, noise)
    for at in rounded:
        grid = np.unique(ascending[:, at])
        steps = np.interp(scores[:, at], grid, np.gradient(grid))
        values[:, at] += DITHER * steps * rng.normal(size=len(steps))
    ranks = RankFeatures.of(values[reference].astype(float), count, TAIL)
    features = feature_values(Rows(values), lambda rows: ranks.values(rows)[0])
    features = features.reshape(len(values), -1, count)
    # A linear feature does not see the grid, and so needs no noise.
    spreads = np.abs(noise[np.ix_(reference, rounded)]).mean(axis=0).clip(1e-30)
    features[:, rounded, 0] = (0.8 * noise[:, rounded] / spreads).clip(-3, 3)
    return features


def _unexplained(adjustment: Adjustment) -> Array:
    scores, noise = adjustment.scores, adjustment.noise[adjustment.used]
    variances = scores.var(axis=0, dtype=float)
    shares: Array = noise.var(axis=0, dtype=float) / np.where(variances > 0, variances, np.nan)
    for at in np.flatnonzero(shares < SEPARABLE):
        if shares[at] < ROUNDING or _is_separated(scores[:, at], noise[:, at]):
            shares[at] = 0
    return shares


def _is_separated(scores: Array, noise: Array) -> bool:
    """Tell whether a column has two values, and its fit errs in no more rows than a border has."""
    is_high: Mask = scores == scores.max()
    if scores[~is_high].max() > scores.min():
        return False
    rarer = min(np.sum(is_high), np.sum(~is_high))
    return bool(np.sum(np.abs(noise) > np.ptp(scores) / 2) < min(np.sqrt(rarer) / 4, BORDER_ROWS))
