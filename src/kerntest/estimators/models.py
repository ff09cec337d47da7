"""Several models' discrepancies from the same data, and their covariance (Lim et al., 2019)."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.errors import InputError
from kerntest.estimators.designs import block_design
from kerntest.kernels.distances import squared_distances
from kerntest.kernels.radial import Radial
from kerntest.parallel import in_order

TILE_ROWS = 256
STRIP_VALUES = 65_536


@dataclass(frozen=True)
class Discrepancies(ABC):
    """`data` (n, d) and `models` (l, n, d), in units of the bandwidth.

    Multiplying a discrepancy by `factor` gives it in the data's own units.
    """

    data: Array
    models: Array
    kernel: Radial
    factor: float

    @property
    def count(self) -> int:
        return len(self.data)

    @property
    def counts(self) -> Integers:
        """How many rows of the data each model is compared with."""
        return np.full(len(self.models), self.count)

    @property
    def width(self) -> int:
        return int(self.models[:, 0].size)

    def part(self, start: int, stop: int) -> Self:
        return replace(self, data=self.data[start:stop], models=self.models[:, start:stop])

    @abstractmethod
    def values(self, first: Integers, second: Integers) -> Array:
        """Return h, as (pairs, models)."""

    @abstractmethod
    def row_sums(self) -> Array:
        """Return the sum of h(i, j) over j ≠ i, as (rows i, models), never holding all of h."""

    def estimates(self, estimator: str) -> tuple[Array, Array]:
        """Return the "linear" or "complete" estimates, and their covariance."""
        terms, scale = self.terms(estimator)
        means = terms.mean(axis=0)
        return means, scale * (terms - means).T @ (terms - means)

    def terms(self, estimator: str) -> tuple[Array, float]:
        """Return what the estimates average, and the factor from scatter to covariance."""
        count = self.count
        if estimator == "linear":
            terms = np.concatenate(list(block_design(count, 2).summands(self)))
            scale = 1 / (len(terms) * (len(terms) - 1))
        else:
            terms = self.row_sums() / (count - 1)
            scale = 4 * (count - 2) / (count**2 * (count - 1))
        if not np.isfinite(terms).all():
            raise InputError("The discrepancies overflow. Remove extreme outliers or scores.")
        return terms, scale


class MmdDiscrepancies(Discrepancies):
    """`models` holds a sample of each model."""

    def values(self, first: Integers, second: Integers) -> Array:
        def kernel(a: Array, b: Array) -> Array:
            offsets = a - b
            return self.kernel.less_one(np.vecdot(offsets, offsets))

        x, x_other = self.models[:, first], self.models[:, second]
        y, y_other = self.data[first], self.data[second]
        return (
            (kernel(x, x_other) + kernel(y, y_other)) - (kernel(x, y_other) + kernel(y, x_other))
        ).T

    def row_sums(self) -> Array:
        own = self._sums(self.data, self.data)
        return np.column_stack(
            [self._sums(x, x) + own - self._sums(x, self.data) for x in self.models]
        )

    def _sums(self, a: Array, b: Array) -> Array:
        """Return Σ k(aᵢ, bⱼ) − 1 over j ≠ i; and, unless `a` is `b`, plus that of k(aⱼ, bᵢ) − 1."""
        ones = np.ones(len(a))
        left = np.column_stack([a, np.square(a).sum(axis=1), ones])
        right = np.column_stack([-2 * b, ones, np.square(b).sum(axis=1)])

        def strip(start: int) -> Array:
            sums, rows = np.zeros(len(a)), slice(start, start + TILE_ROWS)
            for at in range(start if a is b else 0, len(b), TILE_ROWS):
                columns = slice(at, at + TILE_ROWS)
                with np.errstate(over="ignore"):  # an infinite distance gives k = 0
                    kernel = self.kernel.less_one(
                        (left[rows] @ right[columns].T).astype(np.float32)
                    )
                if at == start:
                    np.fill_diagonal(kernel, 0)
                sums[rows] += kernel @ np.ones(kernel.shape[1], np.float32)
                if not (a is b and at == start):
                    sums[columns] += np.ones(len(kernel), np.float32) @ kernel
            return sums

        return np.asarray(sum(in_order(strip, range(0, len(a), TILE_ROWS))))


@dataclass(frozen=True)
class UnevenMmdDiscrepancies(MmdDiscrepancies):
    """Only the first `sizes` rows of each model are its sample. They meet as many of the data."""

    sizes: Integers

    @property
    def counts(self) -> Integers:
        return self.sizes

    def part(self, start: int, stop: int) -> Self:
        starts, stops = (self.sizes * each // self.count for each in (start, stop))
        models = np.zeros_like(self.models[:, start:stop])
        stops = np.minimum(stops, starts + models.shape[1])
        for target, rows, first, last in zip(models, self.models, starts, stops, strict=True):
            target[: last - first] = rows[first:last]
        return replace(self, data=self.data[start:stop], models=models, sizes=stops - starts)

    def estimates(self, estimator: str) -> tuple[Array, Array]:
        means, errors = np.zeros(len(self.sizes)), np.zeros((self.count, len(self.sizes)))
        for size in np.unique(self.sizes):
            own = self.sizes == size
            even = MmdDiscrepancies(self.data[:size], self.models[own, :size], self.kernel, 1)
            terms, scale = even.terms(estimator)
            means[own] = terms.mean(axis=0)
            # Two estimates covary through the rows of the data that both use.
            errors[: len(terms), own] = np.sqrt(scale) * (terms - means[own])
        covariance = errors.T @ errors
        # A short sample that is close by luck also seems to vary little. So its rows are taken to
        # vary at least as those of the best of the longest samples do.
        best = np.where(self.sizes == self.sizes.max(), means, np.inf).argmin()
        least = covariance[best, best] * self.sizes[best] / self.sizes
        lacking = (least - covariance.diagonal()).clip(0) * (self.sizes < self.sizes[best])
        return means, covariance + np.diag(lacking)


class KsdDiscrepancies(Discrepancies):
    """`models` holds each model's scores at the data."""

    def values(self, first: Integers, second: Integers) -> Array:
        offsets = self.data[first] - self.data[second]
        kernel, slope, trace = self.kernel.stein_terms(
            np.square(offsets).sum(axis=1), offsets.shape[1]
        )
        s, s_other = self.models[:, first], self.models[:, second]
        values: Array = (
            np.vecdot(s, s_other) * kernel + np.vecdot(s - s_other, offsets) * slope + trace
        )
        return values.T

    def row_sums(self) -> Array:
        # Each sum over j is a product of a kernel term with the scores of all models at once.
        x, scores = self.data, np.ascontiguousarray(self.models.swapaxes(0, 1))
        flat, own = scores.reshape(len(x), -1), np.vecdot(scores, x[:, None])
        others = np.column_stack([x, own, np.ones(len(x))])
        height = max(16, STRIP_VALUES // len(x))

        def strip(start: int) -> Array:
            rows = slice(start, start + height)
            terms = self.kernel.stein_terms(squared_distances(x[rows], x), x.shape[1])
            for term in terms:
                np.fill_diagonal(term[:, start:], 0)
            kernel, slope, trace = terms
            by_kernel = (kernel @ flat).reshape(scores[rows].shape)
            by_slope = by_kernel if slope is kernel else (slope @ flat).reshape(by_kernel.shape)
            on_x, on_own, total = np.split(slope @ others, [x.shape[1], -1], axis=1)
            sums: Array = np.vecdot(scores[rows], by_kernel - on_x[:, None])
            sums += own[rows] * total + on_own - np.vecdot(by_slope, x[rows, None])
            sums += trace.sum(axis=1, keepdims=True)
            return sums

        return np.concatenate(list(in_order(strip, range(0, len(x), height))))
