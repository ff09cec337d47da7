"""Standard normal points against ones whose first coordinate has another mean or variance."""

import math

import numpy as np

from kerntest.arrays import Array
from kerntest.study.store import Point

QUESTION = "two_sample"
COMMON_ALONG = "d"
COLUMNS_AT_ONCE = 32


def common(rng: np.random.Generator, *, points: list[Point]) -> Array:
    """Draw both samples column by column, so that fewer dimensions are a prefix of more."""
    point = max(points, key=lambda each: each["d"])
    samples = np.empty((2, point["n"], point["d"]), np.float32)
    # Methods read rows. Turning a few columns at a time keeps them in the cache.
    for part in np.split(samples, range(COLUMNS_AT_ONCE, point["d"], COLUMNS_AT_ONCE), axis=2):
        part[:] = rng.standard_normal((part.shape[2], 2, point["n"]), np.float32).transpose(1, 2, 0)
    if point.get("hypothesis") != "null":
        samples[1, :, 0] = point["mean"] + math.sqrt(point["variance"]) * samples[1, :, 0]
    return samples


def draw(
    rng: np.random.Generator,
    *,
    common: Array,
    n: int,
    d: int,
    mean: float,
    variance: float,
    hypothesis: str = "alternative",
) -> dict[str, Array]:
    return {"x": common[0, :, :d], "y": common[1, :, :d]}
