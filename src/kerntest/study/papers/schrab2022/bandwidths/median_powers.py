"""Schrab et al.'s collections of 2022: the median distance times powers of two."""

from collections.abc import Sequence

import numpy as np

from kerntest.arrays import Array
from kerntest.kernels.bandwidths import SCALE_ROWS, median_distance
from kerntest.study.store import Arrays


def choose(question: str, draw: Arrays, *, exponents: Sequence[int]) -> Array | list[Array]:
    """`exponents` are the first and the last. The paper's Gaussian kernel is exp(−r²/λ²)."""
    powers = 2.0 ** np.arange(exponents[0], exponents[1] + 1)
    if question == "goodness_of_fit":
        return median_distance(draw["x"][:SCALE_ROWS]) * powers
    heads = [draw[name][:SCALE_ROWS] for name in ("x", "y")]
    if question == "independence":
        return [median_distance(head) * powers / 2**0.5 for head in heads]
    # The first rows of x stacked above y, so y plays no part in large samples.
    return median_distance(np.vstack(heads)[:SCALE_ROWS]) * powers / 2**0.5
