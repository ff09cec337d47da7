"""L1 IMQ, as Schrab et al. (2022) ran it."""

import numpy as np

from kerntest.arrays import Rows
from kerntest.estimators.standardising import Frame
from kerntest.methods.goodness_of_fit.l1_imq import L1Imq
from kerntest.results import SampleResult


class PublishedL1Imq(L1Imq):
    """Draw locations at unit scale, whatever their weights assume, and test at a tenth of α."""

    def location_scale(self, frame: Frame) -> float:
        return 1 / frame.unit

    def run(
        self, x: Rows, scores: Rows, /, *, alpha: float, rng: np.random.Generator
    ) -> SampleResult:
        return super().run(x, scores, alpha=alpha / 10, rng=rng)
