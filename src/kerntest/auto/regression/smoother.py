"""Ridge regression of many targets on the given columns, by one linear smoother.

Its basis holds the terms of `Covariates`, and a Matérn kernel at landmarks. The kernel's metric
follows the directions in which the targets change, as in Radhakrishnan et al.'s (2024) recursive
feature machine, which makes up for much of the curse of dimension.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.auto.regression.covariates import Covariates
from kerntest.parallel import in_order

#: The metric is learned in so many rounds, from so many rows and landmarks.
METRIC_ROUNDS, METRIC_ROWS, METRIC_LANDMARKS = 2, 3000, 100
#: Every direction keeps this share of the metric, for what the gradients missed.
METRIC_FLOOR = 0.02
#: The kernel's length scale, in root mean square distances from the centre.
LENGTH_SCALE = 3.0
#: The standard deviation of the prior on linear terms, where the kernel's is 1.
LINEAR_SCALE = 3.0
PENALTIES = np.geomspace(1e-6, 1e4, 41)
#: The penalty is this share of the one that predicts best, as bias harms a test more than noise.
UNDERSMOOTHING = 0.25
#: Under this penalty for each row, little but the linear terms is fitted.
STIFFEST = 1.0
JITTER, ROUNDING = 1e-7, 1e-12
CHUNK_ROWS = 2000
#: A basis of up to this many values is kept, and not computed anew for each regression.
STORED_VALUES = 20_000_000


@dataclass(frozen=True, eq=False)
class Matern:
    """The Matérn 3/2 kernel between points times `metric` (d, d), and `landmarks`."""

    metric: Array
    landmarks: Array

    @classmethod
    def of(cls, points: Array, metric: Array, count: int) -> Self:
        """The first `count` of the centred (n, d) `points` are the landmarks."""
        radius = math.sqrt(np.square(points @ metric).sum(axis=1).mean()) or 1.0
        metric = metric * math.sqrt(3) / (LENGTH_SCALE * radius)
        return cls(metric, points[:count] @ metric)

    def __call__(self, points: Array) -> Array:
        return _matern(self._distances(points @ self.metric))

    def whitening(self) -> Array:
        """Return the matrix that turns the kernel's values into Nyström features."""
        matrix = _matern(self._distances(self.landmarks)) + JITTER * np.eye(len(self.landmarks))
        return np.linalg.inv(np.linalg.cholesky(matrix)).T

    def gradient_products(self, points: Array, coefficients: Array) -> Array:
        """Return Σ ∇f ∇fᵀ over `points` and the functions of (landmarks, k) `coefficients`."""
        moved = points @ self.metric
        slopes = np.exp(-self._distances(moved))
        total = np.zeros((moved.shape[1],) * 2)
        for own in coefficients.T:
            gradients = slopes @ (self.landmarks * own[:, None]) - (slopes @ own)[:, None] * moved
            total += gradients.T @ gradients
        products: Array = self.metric @ total @ self.metric.T
        return products

    def _distances(self, moved: Array) -> Array:
        left = np.column_stack([moved, np.vecdot(moved, moved), np.ones(len(moved))])
        norms = np.vecdot(self.landmarks, self.landmarks)
        squared = left @ np.vstack([-2 * self.landmarks.T, np.ones(len(norms)), norms])
        distances: Array = np.sqrt(np.abs(squared, out=squared), out=squared)
        return distances


class Smoother:
    """Tuned on the (n, targets) arrays of `sides`, it then regresses any values alike.

    Each of `strata` gets a mean of its own, without a penalty, at no cost in terms. `effort`
    multiplies the landmarks, and the rounds in which the metric is learned.
    """

    def __init__(
        self,
        given: Covariates,
        sides: list[Array],
        strata: Integers | None,
        rng: np.random.Generator,
        effort: int = 1,
    ) -> None:
        from scipy.linalg import block_diag

        count = len(given)
        self._given, self._stored = given, list[Array]()
        self._spans, self._strata = _chunked(strata, count)
        #: The share of each row's variance that its stratum's mean leaves.
        self.free = np.ones(count, np.float32)
        if self._strata is not None:
            self.free -= 1 / np.bincount(self._strata)[self._strata]
        self._freedom = max(round(self.free.sum(dtype=float)), 1)
        sides = [self.within_strata(each) for each in sides]
        drawn = rng.choice(count, min(count, METRIC_ROWS), replace=False)
        points = given.points(drawn)
        metric = _learned_metric(points, np.hstack([_few(each[drawn]) for each in sides]), effort)
        landmarks = effort * int(np.clip(5 * math.sqrt(count), 20, 300))
        self._kernel = Matern.of(points, metric, landmarks)
        width = self._basis(slice(1)).shape[1]
        if count * width <= STORED_VALUES:
            self._stored = list(in_order(self._basis, self._spans))

        targets = np.hstack(sides)
        gram, products = np.zeros((width, width)), np.zeros((width, targets.shape[1]))
        for span, basis in self._chunks():
            gram += basis.T @ basis
            products += basis.T @ targets[span]
        whitening = block_diag(
            np.eye(width - len(self._kernel.landmarks)), self._kernel.whitening()
        )
        variances, axes = _principal_axes(whitening.T @ gram @ whitening)
        axes = whitening @ axes
        # Whitening magnifies the rounding of the Gram matrix, most where landmarks nearly coincide.
        is_real = variances > ROUNDING * (np.diag(gram) @ np.square(axes))
        variances = variances[is_real]
        #: Turns the basis into orthonormal columns, of which the roughest come first.
        self._axes = axes[:, is_real] / np.sqrt(variances)
        #: The `projections` of the targets.
        self.tuned = self._axes.T @ products
        squares = np.square(targets, dtype=float).sum(axis=0)
        errors = _validation_errors(variances, self.tuned, squares, self._freedom)
        ends = np.cumsum([each.shape[1] for each in sides])[:-1]
        best = min(own.sum(axis=1).argmin() for own in np.split(errors, ends, axis=1))
        self._variances, self._penalty = variances, UNDERSMOOTHING * PENALTIES[best]
        self._shrinkage = variances / (variances + self._penalty)

    def projections(self, values: Array) -> Array:
        """Return the coefficients of (n, k) `values` in the orthonormal basis, roughest first."""
        projections: Array = self._axes.T @ sum(
            basis.T @ values[at] for at, basis in self._chunks()
        )
        return projections

    def residuals(self, values: Array) -> Array:
        """Return what the fit leaves of (n, k) `values`, as float32."""
        return self._less_fit(values, self._shrinkage[:, None] * self.projections(values))

    def noise(self, values: Array, projections: Array) -> Array:
        """Return studentised residuals, each under the penalty that predicts its column best."""
        variances = self._variances[:, None]
        squares = np.square(self.within_strata(values), dtype=float).sum(axis=0)
        errors = _validation_errors(self._variances, projections, squares, self._freedom)
        shrinkage = variances / (variances + PENALTIES[errors.argmin(axis=0)].clip(self._penalty))
        residuals, lost = self._less_fit(values, shrinkage * projections), 1 - (1 - shrinkage) ** 2
        used = lost.max(axis=1, initial=0) > 0.01
        for at, span in enumerate(self._spans):
            left = self.free[span, None]
            if self._stored:  # more rows leave none with much leverage
                left = left - np.square(self._stored[at] @ self._axes[:, used]) @ lost[used]
            residuals[span] /= np.sqrt(left.clip(0.01))
        return residuals

    def fits(self, values: Array, projections: Array) -> Array:
        """Return three fits of each column, from the usual one to a nearly linear one."""
        penalties = np.geomspace(self._penalty, max(STIFFEST * len(values), self._penalty), 3)
        shrinkage = self._variances[:, None] / (self._variances[:, None] + penalties)
        projections = (projections[..., None] * shrinkage[:, None]).reshape(-1, 3 * len(values.T))
        values = values.repeat(3, axis=1)
        return values - self._less_fit(values, projections)

    def within_strata(self, values: Array) -> Array:
        return less_means(values, self._strata)

    def free_share(self, power: int) -> float:
        """Return the trace of (I − H) to a `power`, for the hat matrix H, over the rows in use."""
        fitted = float(np.sum(1 - (1 - self._shrinkage) ** power))
        return (self._freedom - fitted) / max(int(np.count_nonzero(self.free)), 1)

    def _less_fit(self, values: Array, projections: Array) -> Array:
        coefficients, residuals = self._axes @ projections, np.empty(values.shape, np.float32)
        values = self.within_strata(values)
        for span, basis in self._chunks():
            residuals[span] = values[span] - basis @ coefficients
        return residuals

    def _basis(self, span: slice | Integers) -> Array:
        points = self._given.points(span)
        linear = np.column_stack([np.full(len(points), 30.0), self._given.linear(span)])
        basis = np.hstack([LINEAR_SCALE * linear, self._given.curves(span), self._kernel(points)])
        return less_means(basis, None if self._strata is None else self._strata[span])

    def _chunks(self) -> Iterator[tuple[slice | Integers, Array]]:
        return zip(self._spans, self._stored or in_order(self._basis, self._spans), strict=True)


def less_means(values: Array, strata: Integers | None) -> Array:
    """Take from (n, k) `values` their means within `strata`, if there are any."""
    if strata is None:
        return values
    from scipy.sparse import csc_array

    strata = strata - strata.min()
    weights = 1 / np.bincount(strata)[strata]
    means = csc_array((weights, strata, np.arange(len(strata) + 1))) @ values
    centred: Array = (values - means[strata]).astype(values.dtype, copy=False)
    return centred


def _chunked(strata: Integers | None, count: int) -> tuple[list[slice | Integers], Integers | None]:
    """Return the rows of each chunk, and `strata` numbered anew so that none spans two chunks."""
    spans = [slice(at, at + CHUNK_ROWS) for at in range(0, count, CHUNK_ROWS)]
    if strata is None:
        return [*spans], None
    order, numbers = strata.argsort(kind="stable"), np.empty(count, np.intp)
    is_first = np.diff(strata[order], prepend=0) != 0
    is_first[::CHUNK_ROWS] = True
    numbers[order] = is_first.cumsum() - 1
    return [order[each] for each in spans], numbers


def _matern(distances: Array) -> Array:
    values = np.exp(-distances)
    distances += 1
    values *= distances
    return values


def _few(targets: Array) -> Array:
    """Return centred `targets`, or enough of their principal components for a metric."""
    centred: Array = targets[:, :500] - targets[:, :500].mean(axis=0, dtype=float)
    if centred.shape[1] > 8:
        centred = centred @ _principal_axes(centred.T @ centred)[1][:, -8:]
    return centred


def _learned_metric(points: Array, targets: Array, effort: int = 1) -> Array:
    """Return the root of the mean outer product of the fitted `targets`' gradients."""
    width = points.shape[1]
    metric = np.eye(width)
    for _ in range(effort * METRIC_ROUNDS * (width > 1)):
        kernel = Matern.of(points, metric, METRIC_LANDMARKS)
        features = kernel(points) @ (whitening := kernel.whitening())
        features -= features.mean(axis=0)
        variances, axes = _principal_axes(features.T @ features)
        projections = (axes / np.sqrt(variances)).T @ (features.T @ targets)
        errors = _validation_errors(variances, projections, np.square(targets).sum(0), len(points))
        weights = np.sqrt(variances)[:, None] / (variances[:, None] + PENALTIES[errors.argmin(0)])
        products = kernel.gradient_products(points, whitening @ axes @ (weights * projections))
        strengths, directions = np.linalg.eigh(products / (np.trace(products) or 1))
        metric = directions * np.sqrt(strengths.clip(0) + METRIC_FLOOR / effort**2 / width)
    return metric


def _principal_axes(gram: Array) -> tuple[Array, Array]:
    variances, axes = np.linalg.eigh(gram)
    kept: Integers = np.flatnonzero(variances > 1e-14 * variances[-1] + 1e-12)
    return variances[kept], axes[:, kept]


def _validation_errors(variances: Array, projections: Array, squares: Array, count: int) -> Array:
    """Return the (penalties, targets) logarithms of the generalised cross-validation errors."""
    left = PENALTIES[:, None] / (variances + PENALTIES[:, None])
    errors = (squares - (1 - left**2) @ np.square(projections)).clip(1e-12 * count)
    # Counting each degree of freedom 1.2 times keeps a small sample from being interpolated.
    free = (1 - 1.2 * (1 - left).sum(axis=1, keepdims=True) / count).clip(1e-9)
    logs: Array = np.log(errors / free**2)
    return logs
