"""Analytic features at J points: the mean embedding's and the smoothed characteristic function's.

Both depend on a row only through its norm and its products with the points, so one `Projection`
serves every scale.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array
from kerntest.kernels.exponential import decay


@dataclass(frozen=True)
class Projection:
    """Each row's squared norm (n, 1), and its inner product with each point (n, J)."""

    norms: Array
    products: Array

    @classmethod
    def of(cls, rows: Array, points: Array) -> Self:
        return cls(np.einsum("ij,ij->i", rows, rows)[:, None], rows @ points.T)


@dataclass(frozen=True)
class Features(ABC):
    """A feature map, with `points` of shape (J, d) and a length `scale`."""

    points: Array
    scale: float

    def __call__(self, rows: Array) -> Array:
        return self.values(Projection.of(rows, self.points))

    @abstractmethod
    def values(self, projection: Projection) -> Array:
        """Return the features, a row per observation."""

    @abstractmethod
    def gradient(
        self, rows: Array, projection: Projection, values: Array, weights: Array
    ) -> tuple[Array, float]:
        """Differentiate ``sum(weights * values)`` by the points and by the scale."""


class MeanEmbedding(Features):
    """exp(−|x − v|²/(2σ²)) at each location v."""

    def values(self, projection: Projection) -> Array:
        return decay(self._squared_distances(projection) / (-2 * self.scale**2))

    def gradient(
        self, rows: Array, projection: Projection, values: Array, weights: Array
    ) -> tuple[Array, float]:
        pulls = weights * values / self.scale**2
        by_points = pulls.T @ rows - pulls.sum(axis=0)[:, None] * self.points
        return by_points, float(np.vdot(pulls, self._squared_distances(projection))) / self.scale

    def _squared_distances(self, projection: Projection) -> Array:
        squared: Array = projection.norms - 2 * projection.products
        squared += np.square(self.points).sum(axis=1)
        return squared


class CharacteristicFunction(Features):
    """sin(v·x/σ) for each frequency v, then cos(v·x/σ) for each."""

    def values(self, projection: Projection) -> Array:
        phases = projection.products / self.scale
        return np.hstack([np.sin(phases), np.cos(phases)])

    def gradient(
        self, rows: Array, projection: Projection, values: Array, weights: Array
    ) -> tuple[Array, float]:
        (sines, cosines), (on_sines, on_cosines) = np.hsplit(values, 2), np.hsplit(weights, 2)
        turns = (on_sines * cosines - on_cosines * sines) / self.scale
        return turns.T @ rows, -float(np.vdot(turns, projection.products)) / self.scale


class SmoothCharacteristicFunction(CharacteristicFunction):
    """The same under the window exp(−|x|²/(2σ²)), which smooths the characteristic function."""

    def values(self, projection: Projection) -> Array:
        values = super().values(projection)
        values *= decay(projection.norms / (-2 * self.scale**2))
        return values

    def gradient(
        self, rows: Array, projection: Projection, values: Array, weights: Array
    ) -> tuple[Array, float]:
        by_points, by_scale = super().gradient(rows, projection, values, weights)
        window = float(np.vdot(weights * values, np.broadcast_to(projection.norms, values.shape)))
        return by_points, by_scale + window / self.scale**3
