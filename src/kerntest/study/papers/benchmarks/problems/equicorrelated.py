"""Standard normal columns, all pairs of which have one correlation in x and another in y."""

import math

import numpy as np

from kerntest.arrays import Array

QUESTION = "two_sample"


def draw(
    rng: np.random.Generator, *, n: int, d: int, correlation_x: float, correlation_y: float
) -> dict[str, Array]:
    return {"x": sample(rng, n, d, correlation_x), "y": sample(rng, n, d, correlation_y)}


def sample(rng: np.random.Generator, n: int, d: int, correlation: float) -> Array:
    shared, own = rng.standard_normal((n, 1)), rng.standard_normal((n, d))
    return math.sqrt(correlation) * shared + math.sqrt(1 - correlation) * own
