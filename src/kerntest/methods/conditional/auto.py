"""The test of conditional independence: products of rank features of x's and y's residuals."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.calibration.resampling import harmonic_mean
from kerntest.errors import InputError
from kerntest.methods import ConditionalMethod
from kerntest.methods.conditional._adjusting import Adjustment, ByRegression, WithinStrata
from kerntest.notices import counted
from kerntest.options import check_resamples
from kerntest.parallel import own_threads
from kerntest.results import ConditionalResult
from kerntest.statistics.column_pairs import (
    MOST_PRODUCTS,
    TAIL,
    PairTests,
    StoredFeatures,
    affordable_count,
    dependence_in_many,
    smooth_dependence,
)
from kerntest.statistics.covariates import Covariates
from kerntest.statistics.landmarks import reference_count
from kerntest.statistics.missed_effect import share_a_missed_effect
from kerntest.statistics.ranks import RankFeatures, normal_scores
from kerntest.statistics.shifts import Pairings, feature_values

#: For each kind of features, the weights of the statistics that one pair of columns is dependent,
#: and that all pairs are.
WEIGHTS = {"smooth": (3.0, 1.0), "varying": (0.5, 0.0), "joint": (0.5, 0.1)}
#: A column is discrete if one value has this share of its rows. Its residuals would say more about
#: the fitted mean than about the column, so its own ranks are tested.
DISCRETE_SHARE = 0.15
#: Dependence may vary with this many of the given coordinates.
MOST_MODIFIERS = 12
#: Among this many columns of one side, each pair's product is tested too.
PAIRED_COLUMNS = 10


@dataclass(frozen=True, kw_only=True)
class Auto(ConditionalMethod):
    """The harmonic mean p-value of Bayes factors for each pair of a column of x and one of y.

    Where the given columns form strata, y is permuted within them, which is exact. Otherwise the
    features are regressed on them, and their products get random signs. Time grows as n log n.
    """

    fewest_rows = 10

    resamples: int = 999

    def __post_init__(self) -> None:
        super().__post_init__()
        check_resamples(self.resamples)

    @own_threads()
    def run(
        self, x: Rows, y: Rows, given: Rows, /, *, alpha: float, rng: np.random.Generator
    ) -> ConditionalResult:
        covariates, scores = Covariates.of(given), [_normal_scores(x), _normal_scores(y)]
        strata = WithinStrata.if_possible(given)
        if strata:
            _check_strata(strata, alpha)
        adjustment: Adjustment = strata or ByRegression(covariates, scores, rng)
        pairings = adjustment.pairings(int(self.resamples), rng)
        values = np.hstack(scores)
        noise = adjustment.noise(values)
        variances = values.var(axis=0, dtype=float)
        used = noise[strata.sizes[strata.strata] > 1] if strata else noise
        unexplained = used.var(axis=0, dtype=float) / np.where(variances > 0, variances, np.nan)

        drawn = rng.choice(len(x), reference_count(len(x), values.shape[1]), replace=False)
        tested = np.where(_is_discrete(values[drawn]), values, noise)
        count = affordable_count(x.width * y.width)
        features = _rank_features(tested, tested[drawn], count)
        columns = PairTests(x.width, y.width, pairings)
        found = list(_evidence(features, x.width, covariates, adjustment, pairings, columns))
        statistic, pvalue = harmonic_mean(
            np.vstack([each for _, each in found]), np.ravel([WEIGHTS[name] for name, _ in found])
        )
        pvalues, missed_effect = columns.pvalues(), False
        if pvalue <= alpha and not strata:
            left, right = np.unravel_index(pvalues.argmin(), pvalues.shape)
            strongest = noise[drawn, left], noise[drawn, x.width + right]
            place = covariates.points(drawn), covariates.labels(drawn)
            missed_effect = share_a_missed_effect(*strongest, *place)
        return ConditionalResult.from_pvalue(
            statistic,
            pvalue,
            alpha=alpha,
            method=self.name,
            resamples=int(self.resamples),
            n_used=len(used),
            column_pvalues=pvalues,
            exact=strata is not None,
            _unexplained=unexplained,
            _missed_effect=missed_effect,
        )


def _check_strata(strata: WithinStrata, alpha: float) -> None:
    if sum(math.lgamma(1 + size) for size in strata.sizes[strata.sizes > 1]) < -math.log(alpha):
        raise InputError(
            f"`given` has {counted(len(strata.sizes), 'value')} in {len(strata.strata):,} rows, as "
            "an identifier would. Too few rows share a value to be compared: give coarser "
            "categories, or none."
        )


def _normal_scores(rows: Rows) -> Array:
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


def _rank_features(values: Array, reference: Array, count: int) -> Array:
    """Return the (n, columns, `count`) rank features of `values`."""
    ranks = RankFeatures.of(reference.astype(float), count, TAIL)
    features = feature_values(Rows(values), lambda rows: ranks.values(rows)[0])
    return features.reshape(len(values), -1, count)


def _evidence(
    features: Array,
    x_width: int,
    given: Covariates,
    adjustment: Adjustment,
    pairings: Pairings,
    columns: PairTests,
) -> Iterator[tuple[str, Array]]:
    """Yield the kind of features and the statistics of each test. x's `features` come first."""
    rows, joint = len(features), [_joint(own[..., 0]) for own in np.split(features, [x_width], 1)]
    parts = [features.reshape(rows, -1), *joint]
    ends = np.cumsum([each.shape[1] for each in parts])[:-1]
    centred, *joint = np.split(adjustment.centred(np.hstack(parts)), ends, axis=1)
    x, y = map(StoredFeatures, np.split(centred.reshape(features.shape), [x_width], axis=1))
    yield "smooth", columns.add(x, y, smooth_dependence)

    # Dependence of one sign in some rows and of the other in the rest has no mean.
    if x.size * y.size * MOST_MODIFIERS <= MOST_PRODUCTS * x.count * y.count:
        modifiers = given.points(slice(None))[:, None, :MOST_MODIFIERS].astype(np.float32)
        sides = [x.first(1), y.first(1)]
        narrower = int(y.size < x.size)
        sides[narrower] = StoredFeatures(sides[narrower].values * modifiers)
        yield "varying", columns.add(sides[0], sides[1], dependence_in_many, prior=0.15)

    x_joint, y_joint = (StoredFeatures(each[..., None]) for each in joint)
    for left, right in [(x_joint, y.first(2)), (x.first(2), y_joint)]:
        if left.size and right.size:
            tests = PairTests(left.values.shape[1], right.values.shape[1], pairings)
            yield "joint", tests.add(left, right, smooth_dependence)


def _joint(scores: Array) -> Array:
    """Return what (n, d) `scores` show only together: their sum, their norm and their products."""
    width = scores.shape[1]
    if width < 2:
        return scores[:, :0]
    first, second = np.triu_indices(min(width, PAIRED_COLUMNS), 1)
    norms = np.sqrt(np.vecdot(scores, scores))
    return np.column_stack([scores.sum(axis=1), norms, scores[:, first] * scores[:, second]])
