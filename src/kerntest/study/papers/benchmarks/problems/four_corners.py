"""Four unit normals at (±20, ±20), one of which is wider in y (Biggs et al., 2023)."""

import numpy as np

from kerntest.arrays import Array

QUESTION = "two_sample"


def draw(rng: np.random.Generator, *, n: int, deviation: float) -> dict[str, Array]:
    centres, noise = rng.choice([-20.0, 20.0], (2, n, 2)), rng.standard_normal((2, n, 2))
    noise[1, (centres[1] > 0).all(axis=1)] *= deviation
    x, y = centres + noise
    return {"x": x, "y": y}
