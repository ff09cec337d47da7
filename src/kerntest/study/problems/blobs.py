"""A 3 × 3 grid of elongated normal blobs, against the same with each blob rotated."""

import numpy as np

from kerntest.arrays import Array

QUESTION = "two_sample"
STANDARD_DEVIATIONS = (0.1, 0.3)


def draw(
    rng: np.random.Generator, *, n: int, angle: float, hypothesis: str = "alternative"
) -> dict[str, Array]:
    return {"x": _blobs(rng, n, 0.0), "y": _blobs(rng, n, 0.0 if hypothesis == "null" else angle)}


def _blobs(rng: np.random.Generator, n: int, angle: float) -> Array:
    rotation = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    noise: Array = rng.standard_normal((n, 2)) @ (np.diag(STANDARD_DEVIATIONS) @ rotation)
    return noise + rng.integers(3, size=(n, 2))
