"""A 4 × 4 grid of round normal blobs, against the same with each stretched along the diagonal."""

import math

import numpy as np

from kerntest.arrays import Array

QUESTION = "two_sample"
STEPS = np.array([-1.5, -0.5, 0.5, 1.5])


def draw(
    rng: np.random.Generator,
    *,
    n: int,
    variance: float,
    spacing: float = 5,
    hypothesis: str = "alternative",
) -> dict[str, Array]:
    """`variance` is that along the diagonal; across it, it stays 1."""
    x, y = rng.standard_normal((2, n, 2))
    if hypothesis == "alternative":
        y += (math.sqrt(variance) - 1) * y.mean(axis=1, keepdims=True)
    centres = spacing * STEPS
    return {"x": x + rng.choice(centres, (n, 2)), "y": y + rng.choice(centres, (n, 2))}
