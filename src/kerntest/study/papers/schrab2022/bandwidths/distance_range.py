"""Schrab et al.'s collections of 2023: ten bandwidths over the range of the distances."""

import numpy as np

from kerntest.arrays import Array
from kerntest.kernels.bandwidths import SCALE_ROWS
from kerntest.kernels.distances import squared_distances
from kerntest.study.store import Arrays

COUNT = 10


def choose(question: str, draw: Arrays) -> Array:
    x = draw["x"][:SCALE_ROWS]
    if question == "goodness_of_fit":
        bandwidths: Array = np.geomspace(1, max(_distances(x, x).max(), 2), COUNT) / x.shape[1]
        return bandwidths
    distances = _distances(x, draw["y"][:SCALE_ROWS])
    shortest, longest = float(distances.min()), max(float(distances.max()), 0.3)
    if shortest < 0.1:
        fifth_percentile = len(distances) // 20
        shortest = max(float(np.partition(distances, fifth_percentile)[fifth_percentile]), 0.1)
    return np.geomspace(shortest / 2, 2 * longest, COUNT) / 2**0.5  # from exp(−r²/λ²)


def _distances(a: Array, b: Array) -> Array:
    return np.sqrt(squared_distances(a, b)).ravel()
