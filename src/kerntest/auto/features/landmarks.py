"""Gaussian and Laplace kernels between rows and landmarks, and their Nyström features.

With all rows as landmarks, the values are the exact kernel matrices. With fewer, a linear
projection turns them into Nyström features. Scales, bandwidths and landmarks come from reference
rows: a random subset, drawn without regard to labels or pairing, which keeps a permutation test
exact.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Mask
from kerntest.auto.features.lookups import row_hashes
from kerntest.auto.features.scaling import ColumnScaler, MixedScaler
from kerntest.kernels.bandwidths import SCALE_ROWS, distance_quantiles

#: Up to this many rows, kernel matrices are exact.
EXACT_ROWS = 1000
#: Kernel PCA uses this many landmarks and reference rows.
PCA_LANDMARKS, PCA_ROWS = 128, 2000
# Added to the diagonal, so that nearly equal landmarks do not amplify float32's rounding errors.
JITTER = 1e-4
#: Kernel values stop at its exponential, since denormals would stall the products.
LEAST_EXPONENT = -30
#: Each squaring doubles the rounding error.
MOST_SQUARINGS = 7
#: Distances may be float32 if no landmark is more bandwidths than this from the centre.
FLOAT32_RADIUS = 20


@dataclass(frozen=True)
class KernelSpec:
    """How to build one kernel from the data, and its weight in the aggregated test."""

    #: The bandwidth on a log scale: 0 is a third of the distances' 1% quantile, 1 their median.
    scale: float
    weight: float
    laplace: bool = False
    #: Whiten the principal components, with this fraction of their total variance as the ridge.
    whitening: float | None = None
    #: How many principal components a Nyström approximation keeps; by default all.
    rank: int | None = None


@dataclass(frozen=True, order=True)
class BaseKernel:
    """A Gaussian or Laplace kernel, before any whitening or approximation."""

    laplace: bool
    bandwidth: float

    def evaluate(self, squared: Array, out: Array, largest: float) -> None:
        """Write the kernel's values at the `squared` distances, up to `largest`, to `out`."""
        if self.laplace:
            np.multiply(np.sqrt(squared, out=out), -1 / self.bandwidth, out=out)
        else:
            np.multiply(squared, -0.5 / self.bandwidth**2, out=out)
        if largest > -2 * LEAST_EXPONENT * self.bandwidth**2:
            out.clip(LEAST_EXPONENT, 0, out=out)
        np.exp(out, out=out)

    def squarings(self, wider: Self) -> int | None:
        """Return how often to square a `wider` kernel's values to get this one's, if that works."""
        times = 2 * math.log2(wider.bandwidth / self.bandwidth)
        whole = not (self.laplace or wider.laplace) and abs(times - round(times)) < 1e-9
        return round(times) if whole and 0.5 < times < MOST_SQUARINGS else None


@dataclass(frozen=True, eq=False)
class Landmarks:
    """Standardised `points` (landmarks, d), and the kernels to evaluate there, widest first."""

    scaler: ColumnScaler | MixedScaler
    points: Array
    base_kernels: tuple[BaseKernel, ...]

    def values(self, rows: Array) -> Array:
        """Return the (base kernels, n, landmarks) kernel values of (n, d) unscaled `rows`."""
        return self.at(self.scaler.transform(rows))

    def at(self, points: Array) -> Array:
        """As `values`, for standardised `points`. Squaring costs a tenth of an exponential."""
        left = np.empty((len(points), len(self._factor)), self._factor.dtype)
        left[:, :-2], left[:, -2], left[:, -1] = points, np.vecdot(points, points), 1
        squared = (left @ self._factor).astype(np.float32, copy=False)
        largest = np.abs(squared, out=squared).max(initial=0)  # rounding may turn 0 negative
        values = np.empty((len(self.base_kernels), *squared.shape), np.float32)
        root, previous, done = self.base_kernels[0], squared, 0
        for base, out in zip(self.base_kernels, values, strict=True):
            if times := base.squarings(root):
                previous.clip(math.exp(LEAST_EXPONENT / 2 ** (times - done)), 1, out=out)
                for _ in range(times - done):
                    np.square(out, out=out)
            else:
                base.evaluate(squared, out, largest)
                root = base
            previous, done = out, times or 0
        return values

    @cached_property
    def _factor(self) -> Array:
        """The matrix that turns rows (u, |u|², 1) into squared distances."""
        norms = np.vecdot(self.points, self.points)
        finest = min(each.bandwidth for each in self.base_kernels)
        dtype = np.float32 if (norms < (FLOAT32_RADIUS * finest) ** 2).all() else np.float64
        return np.vstack([-2 * self.points.T, np.ones(len(norms)), norms], dtype=dtype)

    def only(self, base: int, used: Mask) -> Self:
        """Return the `used` landmarks, with just the base kernel of index `base`."""
        return replace(self, points=self.points[used], base_kernels=(self.base_kernels[base],))


@dataclass(frozen=True, eq=False)
class LandmarkKernel:
    """One kernel of the test, built on the base kernel of index `base`.

    `projection` (landmarks, features) maps that kernel's values to Nyström features, which may be
    whitened. It is None where the kernel matrix is exact.
    """

    name: str
    weight: float
    base: int
    projection: Array | None


@dataclass(frozen=True, eq=False)
class KernelBank:
    """Several kernels that share their landmarks."""

    landmarks: Landmarks
    kernels: tuple[LandmarkKernel, ...]

    @classmethod
    def of(
        cls,
        reference: Array,
        specs: Sequence[KernelSpec],
        landmarks: Array | int,
        bandwidths: Array | None,
        categories: Integers | None = None,
    ) -> Self:
        """Build the kernels of `specs`, or Gaussian kernels of `bandwidths` if those are given.

        `reference` (n, d) holds rows in random order. `landmarks` is an array of all rows, for
        exact kernel matrices, or else how many distinct reference rows to use. `bandwidths`
        (kernels,) are in the data's units, so the columns then share one scale. `categories` (d,)
        marks columns of categories, as in `Rows`.
        """
        reference = reference[:PCA_ROWS]
        scaler: ColumnScaler | MixedScaler
        if bandwidths is None:
            if categories is not None and categories.any():
                scaler = MixedScaler.of(reference, categories)
            else:
                scaler = ColumnScaler.of(reference)
            low_quantile, median = distance_quantiles(
                scaler.transform(reference[:SCALE_ROWS]), [0.01, 0.5]
            )
            median = max(median, 1e-10)  # beside huge values; 1/bandwidth² must fit in float32
            finest = max(low_quantile / 3, 1e-4 * median)
            # The squared bandwidths lie whole octaves apart, so that `Landmarks` can square.
            octaves = 2 * math.log2(median / finest)
            scales = [median / 2 ** (round(octaves * (1 - spec.scale)) / 2) for spec in specs]
            reported = scales
        else:
            scaler = ColumnScaler(ColumnScaler.of(reference).centre, float(bandwidths.max()))
            specs = [KernelSpec(0, 1, rank=specs[0].rank)] * len(bandwidths)
            scales = (bandwidths / bandwidths.max()).clip(1e-12).tolist()
            reported = bandwidths.tolist()
        base_kernels = [BaseKernel(spec.laplace, b) for b, spec in zip(scales, specs, strict=True)]
        distinct = reference[np.sort(np.unique(row_hashes(reference), return_index=True)[1])]
        exact = not isinstance(landmarks, int)
        rows = distinct[:landmarks] if isinstance(landmarks, int) else landmarks
        fitted = Landmarks(scaler, scaler.transform(rows), tuple(sorted({*base_kernels})[::-1]))
        is_reduced = [bool(spec.whitening or (spec.rank and not exact)) for spec in specs]
        reduced = {base for base, own in zip(base_kernels, is_reduced, strict=True) if own}
        pca = _kernel_pca(fitted, reduced, _positions(distinct[:PCA_LANDMARKS], rows), reference)
        kernels, matrices = [], fitted.at(fitted.points[: 0 if exact or all(is_reduced) else None])
        for spec, base, bandwidth, own in zip(
            specs, base_kernels, reported, is_reduced, strict=True
        ):
            index, projection = fitted.base_kernels.index(base), None
            name = f"{'Laplace' if spec.laplace else 'Gaussian'}({bandwidth:.4g})"
            if own:
                projection, variances = pca[base]
                if spec.whitening:
                    projection = projection / np.sqrt(variances + spec.whitening * variances.sum())
                    name = f"{name}, whitened at {spec.whitening:g}"
                projection = projection if exact else projection[:, : spec.rank]
            elif not exact:
                projection = _nystrom(matrices[index])
            kernels.append(LandmarkKernel(name, spec.weight, index, projection))
        return cls(fitted, tuple(kernels))


def reference_count(rows: int, width: int) -> int:
    """Return how many reference rows to draw from data of shape (`rows`, `width`)."""
    return min(rows, max(min(2_000_000 // width, 10_000), EXACT_ROWS))


def _nystrom(values: Array) -> Array:
    """Return the Nyström projection: the inverse Cholesky factor of the landmarks' own `values`."""
    from scipy.linalg import cholesky, lapack

    matrix, jitter = values.astype(float), JITTER
    while True:
        try:
            np.fill_diagonal(matrix, 1 + jitter)
            projection: Array = lapack.dtrtri(cholesky(matrix, check_finite=False))[0]
            return projection
        except np.linalg.LinAlgError:  # distances in a tight, remote cluster are inaccurate
            jitter *= 100


def _kernel_pca(
    fitted: Landmarks, bases: set[BaseKernel], used: Integers, reference: Array
) -> dict[BaseKernel, tuple[Array, Array]]:
    """Return the projection on each kernel's principal components, and their variances.

    A projection has shape (landmarks, components), largest variance first. It uses only the
    landmarks at the indices `used`.
    """
    if not bases:
        return {}
    subset = Landmarks(fitted.scaler, fitted.points[used], tuple(sorted(bases)[::-1]))
    found: dict[BaseKernel, tuple[Array, Array]] = {}
    for base, matrix, values in zip(
        subset.base_kernels, subset.at(subset.points), subset.values(reference), strict=True
    ):
        nystrom = _nystrom(matrix)
        values -= values.mean(axis=0)
        features = values @ nystrom.astype(np.float32)
        variances, directions = np.linalg.eigh((features.T @ features).astype(float) / len(values))
        kept = np.flatnonzero(variances > max(1e-6 * variances[-1], 1e-9))[::-1]
        projection = np.zeros((len(fitted.points), len(kept)))
        projection[used] = nystrom @ directions[:, kept]
        found[base] = projection, variances[kept]
    return found


def _positions(wanted: Array, rows: Array) -> Integers:
    """Return the indices in `rows` of those distinct `wanted` rows that occur there."""
    _, places, indices = np.intersect1d(row_hashes(wanted), row_hashes(rows), return_indices=True)
    positions: Integers = indices[places.argsort()]
    return positions
