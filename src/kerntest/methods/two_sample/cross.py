"""The cross-MMD test, of Shekhar, Kim and Ramdas (2022)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array, Rows
from kerntest.estimators.complete_mmd import STRIP_ROWS
from kerntest.estimators.standardising import Frame
from kerntest.kernels.bandwidths import as_bandwidth, pooled_head
from kerntest.kernels.distances import gaussian_less_one, squared_distances
from kerntest.methods import TwoSampleMethod
from kerntest.methods._cost import Cost
from kerntest.results import SampleResult
from kerntest.selective.tails import normal_outcome


@dataclass(frozen=True, kw_only=True)
class Cross(TwoSampleMethod):
    """Evaluate the second halves' witness on the first halves, and compare its two means.

    Parameters
    ----------
    bandwidths : float
        One value, by default the median distance.
    """

    fewest_rows = 4

    bandwidths: ArrayLike | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.bandwidths is not None:
            as_bandwidth(self.bandwidths)

    def cost(self, *counts: int) -> Cost:
        return Cost(seconds=2e-9 * sum(counts) ** 2)

    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> SampleResult:
        frame = Frame.of(pooled_head(x, y))
        bandwidth = 1.0 if self.bandwidths is None else as_bandwidth(self.bandwidths) / frame.unit
        (x_first, x_second), (y_first, y_second) = (
            np.split(frame.enter(rows[:]), [len(rows) // 2]) for rows in (x, y)
        )
        at_x, at_y = (
            _embedding(rows, x_second, bandwidth) - _embedding(rows, y_second, bandwidth)
            for rows in (x_first, y_first)
        )
        gap = float(at_x.mean() - at_y.mean())
        own = at_x.var() / len(at_x) + at_y.var() / len(at_y)
        # A sample's own variance is too small if its few rows miss the witness's rare values, and
        # the pooled one if they hit them.
        pooled = np.append(at_x, at_y).var(ddof=1) * (1 / len(at_x) + 1 / len(at_y))
        outcome = normal_outcome(gap, float(max(own, pooled)))
        return self.result(outcome, alpha=alpha, n_used=len(x) + len(y))


def _embedding(points: Array, sample: Array, bandwidth: float) -> Array:
    """Return the mean of k − 1 between each of `points` and the rows of `sample`."""
    strips = (points[start : start + STRIP_ROWS] for start in range(0, len(points), STRIP_ROWS))
    values = (gaussian_less_one(squared_distances(strip, sample), bandwidth) for strip in strips)
    return np.concatenate([each.mean(axis=1) for each in values])
