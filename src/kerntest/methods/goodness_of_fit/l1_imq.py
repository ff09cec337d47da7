"""The L1 Stein discrepancy of IMQ features at random locations."""

import math

import numpy as np

from kerntest.arrays import Array
from kerntest.estimators.standardising import Frame
from kerntest.methods.goodness_of_fit._random_features import RandomFeatureMethod, SteinFeatures

# Huggins and Mackey's settings for γ = 1/4: c′ = 23c/48 for c = 100 medians, ν, and ξ.
WIDTH = 100 * 23 / 48
DEGREES = 2.6
SMOOTHNESS = 0.16


class L1Imq(RandomFeatureMethod):
    """Use F(x) = (1 + |x − z|²/c′²)^β, weighted by the inverse density of the locations z."""

    # These wide features are as skewed as the scores, so their means need many rows to be normal.
    fewest_rows = 100

    def location_scale(self, frame: Frame) -> float:
        """Return the scale of the locations' t distribution, which the weights assume."""
        return WIDTH / math.sqrt(DEGREES)

    def draw_features(self, x: Array, frame: Frame, rng: np.random.Generator) -> SteinFeatures:
        tail = (x.shape[1] + DEGREES) / 2
        exponent = -tail / SMOOTHNESS
        offsets = rng.standard_normal((self.features, x.shape[1])) * self.location_scale(frame)
        offsets /= np.sqrt(rng.chisquare(DEGREES, (self.features, 1)) / DEGREES)
        locations = x.mean(axis=0) + offsets
        at_centre = np.log1p(np.square(offsets).sum(axis=1, keepdims=True) / WIDTH**2)
        # The features underflow, and a common factor changes no p-value.
        log_weights = tail * at_centre - ((tail + exponent) * at_centre).max()

        def stein_features(points: Array, scores: Array) -> Array:
            values: Array = points[:, None, :] - locations
            squared = np.einsum("ijk,ijk->ij", values, values)[..., None]
            values *= 2 * exponent / (WIDTH**2 + squared)
            values += scores[:, None, :]
            values *= np.exp(
                (log_weights + exponent * np.log1p(squared / WIDTH**2)).clip(-100, 100)
            )
            return values

        return stein_features

    def discrepancy(self, means: Array) -> Array:
        total: Array = np.square(np.abs(means).sum(axis=-2)).sum(axis=-1)
        return total
