"""FSIC, as Schrab et al. (2022) ran it."""

import math
from dataclasses import replace

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.estimators.features import Features
from kerntest.estimators.standardising import Frame
from kerntest.methods.independence.fsic import Fsic


class PublishedFsic(Fsic):
    """Work in the data's own units, and climb with kernels √2 times as wide as those tested."""

    step_length = 1.0

    def frame(self, train: Rows) -> Frame:
        return Frame()

    def climb(
        self,
        start: list[Features],
        train: list[Array],
        medians: list[float],
        rng: np.random.Generator,
    ) -> list[Features]:
        wider = [replace(each, scale=each.scale * math.sqrt(2)) for each in start]
        climbed = super().climb(wider, train, medians, rng)
        return [replace(each, scale=each.scale / math.sqrt(2)) for each in climbed]
