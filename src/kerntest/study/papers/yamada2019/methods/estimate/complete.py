"""MMD² of one column by the complete U-statistic, at bandwidth 1."""

import math

import numpy as np

from kerntest.arrays import Rows
from kerntest.study.methods.estimate import EstimateMethod

#: Beyond this, the kernel and its spectral density are below 1e-13.
NEGLIGIBLE = 8


class Complete(EstimateMethod):
    """The mean of h over all pairs, in linear time.

    The kernel is a Fourier integral, which an even grid of frequencies gives to rounding error.
    """

    def run(self, x: Rows, y: Rows, rng: np.random.Generator) -> tuple[float, int]:
        [values], count = np.concatenate([x[:], y[:]]).T, len(x)
        step = 2 * math.pi / (np.ptp(values) + NEGLIGIBLE)
        frequencies = np.arange(0, NEGLIGIBLE + step, step)
        weights = step * math.sqrt(2 / math.pi) * np.exp(-(frequencies**2) / 2)
        waves = np.vander(np.exp(1j * step * values), len(frequencies), increasing=True)
        gaps = waves[:count] - waves[count:]  # 0 at the frequency 0, whose weight is thus free
        sums = np.abs(gaps.sum(axis=0)) ** 2 - np.vecdot(gaps.T, gaps.T).real
        return float(weights @ sums) / (count * (count - 1)), math.comb(count, 2)
