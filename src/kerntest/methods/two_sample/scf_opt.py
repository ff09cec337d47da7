"""The smooth characteristic function test with optimised frequencies (Jitkrittum et al., 2016)."""

import math

import numpy as np

from kerntest.arrays import Array
from kerntest.estimators.features import Features, SmoothCharacteristicFunction
from kerntest.methods.two_sample._optimised import OptimisedFeatureMethod


class OptimisedScf(OptimisedFeatureMethod):
    """Compare the samples' smoothed characteristic functions at learned frequencies."""

    def start(self, x: Array, y: Array, rng: np.random.Generator) -> tuple[Features, Array]:
        frequencies = rng.standard_normal((self.features, x.shape[1]))
        radius = math.sqrt(x.shape[1]) * (x.std(axis=0).mean() + y.std(axis=0).mean()) / 2
        scales = np.append(
            max(radius, 1e-6) * 2 ** np.linspace(-4, 3, 20), 2 ** np.linspace(-4, 4, 20)
        )
        return SmoothCharacteristicFunction(frequencies, 1.0), np.sort(scales)
