"""Gaussian and Laplace kernels between rows and landmarks, and their Nyström features.

With all rows as landmarks, the values are the exact kernel matrices. With fewer, a linear
projection turns them into Nyström features. Scales, bandwidths and landmarks come from reference
rows: a random subset, drawn without regard to labels or pairing, which keeps a permutation test
exact.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.auto.features.scaling import ColumnScaler, MixedScaler
from kerntest.kernels.bandwidths import SCALE_ROWS, distance_quantiles
from kerntest.kernels.distances import squared_distances

#: Up to this many rows, kernel matrices are exact.
EXACT_ROWS = 1000
#: Kernel PCA uses this many landmarks and reference rows.
PCA_LANDMARKS, PCA_ROWS = 128, 2000
# Added to the diagonal, so that nearly equal landmarks do not amplify float32's rounding errors.
JITTER = 1e-4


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


@dataclass(frozen=True)
class BaseKernel:
    """A Gaussian or Laplace kernel, before any whitening or approximation."""

    bandwidth: float
    laplace: bool

    def evaluate(self, squared: Array, out: Array) -> Array:
        """Write the kernel's values at the `squared` distances to `out`, of the same shape."""
        if self.laplace:
            np.multiply(np.sqrt(squared, out=out), -1 / self.bandwidth, out=out)
        else:
            np.multiply(squared, -0.5 / self.bandwidth**2, out=out)
        np.exp(np.maximum(out, -30, out=out), out=out)  # denormals would stall the products
        return out


@dataclass(frozen=True, eq=False)
class Landmarks:
    """Standardised `points` (landmarks, d), and the kernels to evaluate at them."""

    scaler: ColumnScaler | MixedScaler
    points: Array
    base_kernels: tuple[BaseKernel, ...]

    def values(self, rows: Array) -> Array:
        """Return the (base kernels, n, landmarks) kernel values of (n, d) unscaled `rows`."""
        points = self.scaler.transform(rows)
        left = np.column_stack([points, np.vecdot(points, points), np.ones(len(points))])
        squared_norms = np.vecdot(self.points, self.points)
        right = np.vstack([-2 * self.points.T, np.ones(len(squared_norms)), squared_norms])
        squared = np.abs(left @ right, dtype=np.float32)  # rounding may turn 0 negative
        values = np.empty((len(self.base_kernels), *squared.shape), np.float32)
        for base, out in zip(self.base_kernels, values, strict=True):
            base.evaluate(squared, out)
        return values

    def only(self, base: int) -> Self:
        """Return the same landmarks with just the base kernel of index `base`."""
        return replace(self, base_kernels=(self.base_kernels[base],))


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
            scales = [finest * (median / finest) ** spec.scale for spec in specs]
            reported = scales
        else:
            scaler = ColumnScaler(ColumnScaler.of(reference).centre, float(bandwidths.max()))
            specs = [KernelSpec(0, 1, rank=specs[0].rank)] * len(bandwidths)
            scales = (bandwidths / bandwidths.max()).clip(1e-12).tolist()
            reported = bandwidths.tolist()
        base_kernels = [BaseKernel(b, spec.laplace) for b, spec in zip(scales, specs, strict=True)]
        distinct = reference[_first_occurrences(reference)]
        exact = not isinstance(landmarks, int)
        rows = distinct[:landmarks] if isinstance(landmarks, int) else landmarks
        fitted = Landmarks(scaler, scaler.transform(rows), tuple(dict.fromkeys(base_kernels)))
        pca_indices = _positions(distinct[:PCA_LANDMARKS], rows)
        pca: dict[int, tuple[Array, Array]] = {}
        kernels = []
        for spec, base, bandwidth in zip(specs, base_kernels, reported, strict=True):
            index, projection = fitted.base_kernels.index(base), None
            name = f"{'Laplace' if spec.laplace else 'Gaussian'}({bandwidth:.4g})"
            if spec.whitening or (spec.rank and not exact):
                if index not in pca:
                    pca[index] = _kernel_pca(fitted.only(index), pca_indices, reference)
                projection, variances = pca[index]
                if spec.whitening:
                    projection = projection / np.sqrt(variances + spec.whitening * variances.sum())
                    name = f"{name}, whitened at {spec.whitening:g}"
                projection = projection if exact else projection[:, : spec.rank]
            elif not exact:
                projection = _nystrom(base, fitted.points)
            kernels.append(LandmarkKernel(name, spec.weight, index, projection))
        return cls(fitted, tuple(kernels))


def reference_count(rows: int, width: int) -> int:
    """Return how many reference rows to draw from data of shape (`rows`, `width`)."""
    return min(rows, max(min(2_000_000 // width, 10_000), EXACT_ROWS))


def _nystrom(base: BaseKernel, points: Array) -> Array:
    """Return the Nyström projection: the inverse Cholesky factor of `points`' kernel matrix."""
    from scipy.linalg import cholesky, lapack

    squared = squared_distances(points, points)
    np.fill_diagonal(squared, 0)
    matrix, jitter = base.evaluate(squared, squared), JITTER
    while True:
        try:
            projection: Array = lapack.dtrtri(cholesky(matrix + jitter * np.eye(len(matrix))))[0]
            return projection
        except np.linalg.LinAlgError:  # distances in a tight, remote cluster are inaccurate
            jitter *= 100


def _kernel_pca(fitted: Landmarks, pca_indices: Integers, reference: Array) -> tuple[Array, Array]:
    """Return the projection on the kernel's principal components, and their variances.

    The projection has shape (landmarks, components), largest variance first. It uses only the
    landmarks at `pca_indices`.
    """
    subset = replace(fitted, points=fitted.points[pca_indices])
    nystrom = _nystrom(subset.base_kernels[0], subset.points)
    features = subset.values(reference)[0] @ nystrom
    features -= features.mean(axis=0)
    variances, directions = np.linalg.eigh(features.T @ features / len(features))
    kept = np.flatnonzero(variances > max(1e-6 * variances[-1], 1e-12))[::-1]
    projection = np.zeros((len(fitted.points), len(kept)))
    projection[pca_indices] = nystrom @ directions[:, kept]
    return projection, variances[kept]


def _keys(rows: Array) -> list[bytes]:
    return [row.tobytes() for row in rows + 0.0]  # adding 0 turns −0 into 0


def _first_occurrences(rows: Array) -> list[int]:
    first: dict[bytes, int] = {}
    for index, key in enumerate(_keys(rows)):
        first.setdefault(key, index)
    return list(first.values())


def _positions(wanted: Array, rows: Array) -> Integers:
    """Return the indices in `rows` of those `wanted` rows that occur there."""
    where = {key: index for index, key in enumerate(_keys(rows))}
    return np.array([where[key] for key in _keys(wanted) if key in where])
