"""Cauchy RFF, as Schrab et al. (2022) ran it."""

import numpy as np

from kerntest.arrays import Array
from kerntest.estimators.standardising import Frame
from kerntest.methods.goodness_of_fit.cauchy_rff import CauchyRff


class PublishedCauchyRff(CauchyRff):
    """Draw the phases, at the data's own origin, from (0, 1) and not from (0, 2π)."""

    def draw_phases(self, frequencies: Array, frame: Frame, rng: np.random.Generator) -> Array:
        origin = frame.enter(np.zeros(frequencies.shape[1]))
        return rng.random(self.features) - frequencies @ origin
