"""The Stein discrepancy of random Fourier features of the Cauchy kernel."""

import math

import numpy as np

from kerntest.arrays import Array
from kerntest.estimators.standardising import Frame
from kerntest.methods.goodness_of_fit._random_features import RandomFeatureMethod, SteinFeatures


class CauchyRff(RandomFeatureMethod):
    """Use F(x) = √2 cos(ω·x + b), with Laplace frequencies ω and uniform phases b."""

    def draw_features(self, x: Array, frame: Frame, rng: np.random.Generator) -> SteinFeatures:
        frequencies = rng.laplace(size=(self.features, x.shape[1]))
        phases = self.draw_phases(frequencies, frame, rng)
        weight = math.sqrt(2 / self.features)

        def stein_features(points: Array, scores: Array) -> Array:
            angles = (points @ frequencies.T + phases)[..., None]
            values: Array = scores[:, None, :] * (weight * np.cos(angles))
            values -= frequencies * (weight * np.sin(angles))
            return values

        return stein_features

    def draw_phases(self, frequencies: Array, frame: Frame, rng: np.random.Generator) -> Array:
        return rng.uniform(0, 2 * math.pi, self.features)

    def discrepancy(self, means: Array) -> Array:
        total: Array = np.square(means).sum(axis=(-2, -1))
        return total
