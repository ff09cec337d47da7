"""The default test of goodness of fit: KSDs and Stein features, under the same random signs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from kerntest.arrays import Array, Rows, ScaledRows
from kerntest.calibration.resampling import aggregate, harmonic_mean
from kerntest.methods._aggregated import Collection
from kerntest.methods.goodness_of_fit.agginc import KsdAggInc
from kerntest.parallel import own_threads
from kerntest.results import FitResult
from kerntest.statistics import stein_features, stein_moments
from kerntest.statistics.incomplete import Signs
from kerntest.statistics.landmarks import reference_count
from kerntest.statistics.stein_features import CoordinateFeatures, column_test

#: Enough for the complete statistic of 2000 rows.
PAIRS = 4_000_000
#: The weights of the statistics; the kernels share theirs.
WEIGHTS = {
    "kernels": 4.0,
    "one column": 3.3,
    "all columns": 0.3,
    "mean": 0.3,
    "trace": 0.15,
    "covariance": 0.5,
    "narrow directions": 0.5,
}
MOST_DIRECTIONS = 10
#: With more columns, the scores' covariance costs more than the kernels.
WHITENED_COLUMNS = 300
CHUNK_VALUES = 500_000


@dataclass(frozen=True, kw_only=True)
class Auto(KsdAggInc):
    """The harmonic mean p-value of KSDAggInc's kernels and of Stein features.

    Each column is scaled so that its scores are of size 1. `superdiagonals` is a
    minimum: it is raised until the design has about `PAIRS` pairs, or all. The level is asymptotic.
    """

    default_resamples = 999

    def choose(self, x: Rows, scores: Rows, rng: np.random.Generator) -> Collection:
        collection = super().choose(x, scores, rng)
        if self.collection != "spread" or self.weights is not None:
            return collection
        # Wide kernels weigh less, since the other statistics see most of what they do.
        weights = np.linspace(1, 0.1, collection.shape[0]) ** 2
        return replace(collection, weights=weights / weights.sum())

    @own_threads()
    def run(self, x: Rows, scores: Rows, /, *, alpha: float, rng: np.random.Generator) -> FitResult:
        signs = Signs.draw(len(x), self.resample_count, rng)
        enlarged = replace(self, superdiagonals=max(self.superdiagonals, PAIRS // len(x)))
        scaled = _without_units(x, scores)
        reference = scaled[0][: reference_count(len(x), x.width)]
        columns = column_test(*scaled, reference, signs)

        tested = scaled if self.bandwidths is None else (x, scores)
        collection = enlarged.collection_for(*tested, rng)
        pairs = self.pair_function(*tested, collection)
        statistics = kernels = signs.pair_means(pairs, int(enlarged.superdiagonals))
        weights, combine = self.weights_of(collection), aggregate
        # Given bandwidths, their kernels alone decide, and single columns only explain.
        if self.bandwidths is None:
            others = dict(zip(("one column", "all columns"), columns.statistics(), strict=True))
            others |= _across_columns(*scaled, signs)
            statistics, combine = np.vstack([kernels, *others.values()]), harmonic_mean
            weights = np.append(
                weights / weights.sum() * WEIGHTS["kernels"], [WEIGHTS[name] for name in others]
            )
        statistic, pvalue = combine(statistics, weights)
        return FitResult.from_pvalue(
            statistic,
            pvalue,
            reject=self.rejects(pvalue, statistics, weights, alpha),
            alpha=alpha,
            n_used=len(x),
            column_pvalues=columns.pvalues(),
            **self.kernel_fields(collection, kernels),
        )


def _without_units(x: Rows, scores: Rows) -> tuple[Rows, Rows]:
    """Return centred points and their scores, in units that make each column's scores about 1."""
    step, origin = max(1, CHUNK_VALUES // x.width), x[:1][0]
    total = sum((x[at : at + step] - origin).sum(axis=0) for at in range(0, len(x), step))
    centre, head = origin + total / len(x), slice(reference_count(len(x), x.width))
    factors = _typical_size(scores[head])
    if not factors.all():  # where the model is flat, only the data have a scale
        spread = _typical_size(x[head] - centre)
        factors = np.where(factors > 0, factors, 1 / np.where(spread > 0, spread, 1))
    points = ScaledRows(x.values, x.order, centre=centre, factors=factors)
    scores = ScaledRows(scores.values, scores.order, centre=np.zeros(x.width), factors=1 / factors)
    # Every statistic reads the rows again, so a small sample is scaled once.
    return (Rows(points[:]), Rows(scores[:])) if len(x) <= step else (points, scores)


def _typical_size(values: Array) -> Array:
    """Return the upper quartile of each column's absolute values, unless that is tiny.

    The root mean square of a skewed score varies with its mean, which would bias the KSD.
    """
    quartiles = np.sort(np.abs(values.T))[:, 3 * len(values) // 4]
    sizes: Array = np.maximum(quartiles, np.sqrt(np.square(values).mean(axis=0)) / 4)
    return sizes


def _across_columns(x: Rows, scores: Rows, signs: Signs) -> Iterator[tuple[str, Array]]:
    """Yield the statistics that depend on how the columns go together."""
    if x.width < 2 or len(x) < 8:
        return
    pairs = stein_moments.CovariancePairs(x, scores)
    [covariance] = signs.pair_means(pairs, max(PAIRS // len(x), 20))
    yield "covariance", covariance / (np.abs(covariance).max() or 1)  # its square could overflow
    yield "trace", stein_moments.trace_statistic(x, scores, signs)
    if x.width > WHITENED_COLUMNS:
        return
    reference = scores[: reference_count(len(x), x.width)]
    if len(reference) >= 2 * x.width:
        yield "mean", stein_moments.mean_statistic(x, scores, reference, signs)
    # Directions fit the noise of the rows that chose them, so other rows test them.
    held = min(len(x) // 4, len(reference))
    if (axes := _narrow_axes(reference[:held])).size:
        along = CoordinateFeatures.of(x[: len(reference)] @ axes)
        z = stein_features.z_scores(
            x, scores, lambda points, own: along(points @ axes, own @ axes), signs, start=held
        )
        yield "narrow directions", stein_features.log_bayes_factors(z).max(axis=1)


def _narrow_axes(scores: Array) -> Array:
    """Return the (d, k) directions in which the scores vary more than independent columns' would.

    The limit is the edge of the Marchenko–Pastur distribution.
    """
    variances, axes = np.linalg.eigh(scores.T @ scores / len(scores))
    edge = variances.mean() * (1 + np.sqrt(scores.shape[1] / len(scores))) ** 2
    narrow: Array = axes[:, variances > edge][:, -MOST_DIRECTIONS:]
    return narrow
