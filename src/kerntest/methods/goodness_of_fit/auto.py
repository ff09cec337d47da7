"""The default test of goodness of fit: KSDs and Stein features, under the same random signs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from kerntest.arrays import Array, Rows, ScaledRows
from kerntest.calibration.resampling import aggregate, harmonic_mean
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
    "one column": 2.0,
    "all columns": 0.5,
    "mean": 0.7,
    "trace": 0.3,
    "covariance": 0.7,
    "narrow directions": 0.7,
}
MOST_DIRECTIONS = 10
#: With more columns, the scores' covariance costs more than the kernels.
WHITENED_COLUMNS = 300
CHUNK_VALUES = 500_000


@dataclass(frozen=True, kw_only=True)
class Auto(KsdAggInc):
    """The harmonic mean p-value of KSDAggInc's kernels and of Stein features.

    Each column is scaled so that its score has a root mean square of 1. `superdiagonals` is a
    minimum: it is raised until the design has about `PAIRS` pairs, or all. The level is asymptotic.
    """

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
    """Return centred points and their scores, in units that give each score a mean square of 1."""
    step = max(1, CHUNK_VALUES // x.width)
    chunks = [slice(start, start + step) for start in range(0, len(x), step)]
    origin = x[:1][0]
    centre = origin + sum((x[each] - origin).sum(axis=0) for each in chunks) / len(x)
    factors = np.sqrt(sum(np.square(scores[each]).sum(axis=0) for each in chunks) / len(x))
    if not factors.all():  # where the model is flat, only the data have a scale
        spread = np.sqrt(sum(np.square(x[each] - centre).sum(axis=0) for each in chunks) / len(x))
        factors = np.where(factors > 0, factors, 1 / np.where(spread > 0, spread, 1))
    return (
        ScaledRows(x.values, x.order, centre=centre, factors=factors),
        ScaledRows(scores.values, scores.order, centre=np.zeros(x.width), factors=1 / factors),
    )


def _across_columns(x: Rows, scores: Rows, signs: Signs) -> Iterator[tuple[str, Array]]:
    """Yield the statistics that depend on how the columns go together."""
    if x.width < 2 or len(x) < 8:
        return
    pairs = stein_moments.CovariancePairs(x, scores)
    yield "covariance", signs.pair_means(pairs, max(PAIRS // len(x), 20))[0]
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
    edge = (1 + np.sqrt(scores.shape[1] / len(scores))) ** 2
    narrow: Array = axes[:, variances > edge][:, -MOST_DIRECTIONS:]
    return narrow
