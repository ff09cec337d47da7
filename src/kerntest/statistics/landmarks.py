"""Kernels of several shapes and scales, evaluated between rows and landmarks.

With all rows as landmarks, these are the exact kernel matrices. With fewer, a basis turns the
values into Nyström features. Everything is set from reference rows drawn without regard to labels
or pairing, which keeps a permutation test exact.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.kernels.bandwidths import SCALE_ROWS, distance_quantiles
from kerntest.kernels.distances import squared_distances
from kerntest.statistics.standardising import ColumnFrame

#: Up to this many rows, kernel matrices are exact.
EXACT_ROWS = 1000
#: Principal directions are found from this many landmarks and reference rows.
PRINCIPAL_LANDMARKS, PRINCIPAL_ROWS = 128, 2000
# Keeps float32's rounding, and landmarks that nearly coincide, from being blown up.
NUGGET = 1e-4


@dataclass(frozen=True)
class Recipe:
    """A kernel, and its weight in the aggregation."""

    #: The bandwidth on a logarithmic scale: 0 is the finest that the data show, 1 the median.
    scale: float
    weight: float
    laplace: bool = False
    #: Divide each principal direction by its variance plus this share of the total.
    whitening: float | None = None
    #: The principal directions to keep of a kernel that is not exact; by default all.
    rank: int | None = None


@dataclass(frozen=True)
class Shape:
    bandwidth: float
    laplace: bool

    def evaluate(self, squared: Array, out: Array) -> Array:
        if self.laplace:
            np.multiply(np.sqrt(squared, out=out), -1 / self.bandwidth, out=out)
        else:
            np.multiply(squared, -0.5 / self.bandwidth**2, out=out)
        np.exp(np.maximum(out, -30, out=out), out=out)  # denormals would stall the products
        return out


@dataclass(frozen=True, eq=False)
class Landmarks:
    """Points in the coordinates of `frame`, and the kernel shapes to evaluate at them."""

    frame: ColumnFrame
    points: Array
    shapes: tuple[Shape, ...]

    def values(self, rows: Array) -> Array:
        """Return (shapes, rows, landmarks) kernel values."""
        points = self.frame.enter(rows)
        left = np.column_stack([points, np.vecdot(points, points), np.ones(len(points))])
        own = np.vecdot(self.points, self.points)
        right = np.vstack([-2 * self.points.T, np.ones(len(own)), own])
        squared = np.abs(left @ right, dtype=np.float32)  # rounding may leave a 0 negative
        values = np.empty((len(self.shapes), *squared.shape), np.float32)
        for shape, out in zip(self.shapes, values, strict=True):
            shape.evaluate(squared, out)
        return values

    def only(self, shape: int) -> Self:
        return replace(self, shapes=(self.shapes[shape],))


@dataclass(frozen=True, eq=False)
class LandmarkKernel:
    """`basis` maps the values of shape number `shape` to features. An exact kernel has none."""

    name: str
    weight: float
    shape: int
    basis: Array | None


@dataclass(frozen=True, eq=False)
class KernelBank:
    landmarks: Landmarks
    kernels: tuple[LandmarkKernel, ...]

    @classmethod
    def of(
        cls,
        reference: Array,
        recipes: Sequence[Recipe],
        landmarks: Array | int,
        given: Array | None,
    ) -> Self:
        """Build `recipes`, or else Gaussian kernels of the `given` bandwidths in the data's units.

        `reference` is rows in random order. `landmarks` is all rows, or how many of those to take.
        """
        reference = reference[:PRINCIPAL_ROWS]
        if given is None:
            frame = ColumnFrame.of(reference)
            short, median = distance_quantiles(frame.enter(reference[:SCALE_ROWS]), [0.01, 0.5])
            finest = max(short / 3, 1e-4 * median)
            scales = [finest * (median / finest) ** recipe.scale for recipe in recipes]
            shown = scales
        else:
            frame = ColumnFrame(ColumnFrame.of(reference).centre, float(given.max()))
            recipes = [Recipe(0, 1, rank=recipes[0].rank)] * len(given)
            scales, shown = (given / given.max()).clip(1e-12).tolist(), given.tolist()
        shapes = [Shape(b, recipe.laplace) for b, recipe in zip(scales, recipes, strict=True)]
        distinct = reference[_first_occurrences(reference)]
        exact = not isinstance(landmarks, int)
        rows = distinct[:landmarks] if isinstance(landmarks, int) else landmarks
        marks = Landmarks(frame, frame.enter(rows), tuple(dict.fromkeys(shapes)))
        few = _positions(distinct[:PRINCIPAL_LANDMARKS], rows)
        principal: dict[int, tuple[Array, Array]] = {}
        kernels = []
        for recipe, shape, bandwidth in zip(recipes, shapes, shown, strict=True):
            index, basis = marks.shapes.index(shape), None
            name = f"{'Laplace' if recipe.laplace else 'Gaussian'}({bandwidth:.4g})"
            if recipe.whitening or (recipe.rank and not exact):
                if index not in principal:
                    principal[index] = _principal(marks.only(index), few, reference)
                basis, variances = principal[index]
                if recipe.whitening:
                    basis = basis / np.sqrt(variances + recipe.whitening * variances.sum())
                    name = f"{name}, whitened at {recipe.whitening:g}"
                basis = basis if exact else basis[:, : recipe.rank]
            elif not exact:
                basis = _nystrom(shape, marks.points)
            kernels.append(LandmarkKernel(name, recipe.weight, index, basis))
        return cls(marks, tuple(kernels))

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(kernel.name for kernel in self.kernels)

    @property
    def weights(self) -> Array:
        return np.array([kernel.weight for kernel in self.kernels])


def reference_count(rows: int, width: int) -> int:
    """Return how many rows to draw as the reference."""
    return min(rows, max(min(2_000_000 // width, 10_000), EXACT_ROWS))


def _nystrom(shape: Shape, points: Array) -> Array:
    """Return the basis whose features' inner products approximate the kernel."""
    from scipy.linalg import cholesky, lapack

    squared = squared_distances(points, points)
    np.fill_diagonal(squared, 0)
    matrix, nugget = shape.evaluate(squared, squared), NUGGET
    while True:
        try:
            basis: Array = lapack.dtrtri(cholesky(matrix + nugget * np.eye(len(matrix))))[0]
            return basis
        except np.linalg.LinAlgError:  # a tight cluster far out has lost its distances' digits
            nugget *= 100


def _principal(marks: Landmarks, few: Integers, reference: Array) -> tuple[Array, Array]:
    """Return a basis of uncorrelated features on the landmarks `few`, and their variances."""
    subset = replace(marks, points=marks.points[few])
    nystrom = _nystrom(subset.shapes[0], subset.points)
    features = subset.values(reference)[0] @ nystrom
    features -= features.mean(axis=0)
    variances, directions = np.linalg.eigh(features.T @ features / len(features))
    kept = np.flatnonzero(variances > max(1e-6 * variances[-1], 1e-12))[::-1]
    basis = np.zeros((len(marks.points), len(kept)))
    basis[few] = nystrom @ directions[:, kept]
    return basis, variances[kept]


def _keys(rows: Array) -> list[bytes]:
    return [row.tobytes() for row in rows + 0.0]  # adding 0 turns −0 into 0


def _first_occurrences(rows: Array) -> list[int]:
    first: dict[bytes, int] = {}
    for index, key in enumerate(_keys(rows)):
        first.setdefault(key, index)
    return list(first.values())


def _positions(wanted: Array, rows: Array) -> Integers:
    """Return where those of `wanted` that are among `rows` stand."""
    where = {key: index for index, key in enumerate(_keys(rows))}
    return np.array([where[key] for key in _keys(wanted) if key in where])
