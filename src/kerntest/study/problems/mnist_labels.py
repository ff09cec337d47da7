"""MNIST images against their digits, of which a share are drawn anew at random."""

import math

import numpy as np

from kerntest.arrays import Array
from kerntest.study.store import Arrays

QUESTION = "independence"
DATASET = "mnist"
IMAGES_PER_DIGIT = 6000


def draw(
    rng: np.random.Generator,
    *,
    dataset: Arrays,
    n: int,
    corruption: float,
    hypothesis: str = "alternative",
) -> dict[str, Array]:
    """The data set may also be `mnist_7x7`."""
    labels, corruption = dataset["labels"], 1 if hypothesis == "null" else corruption
    by_digit = np.array([np.flatnonzero(labels == digit)[:IMAGES_PER_DIGIT] for digit in range(10)])
    digits = rng.integers(10, size=n)
    rows = by_digit[digits, rng.integers(by_digit.shape[1], size=n)]
    images = dataset["pixels"][rows] / 255 if "pixels" in dataset else dataset["images"][rows]
    corrupted = rng.choice(n, math.floor(round(corruption * n, 6)), replace=False)
    digits[corrupted] = rng.integers(10, size=len(corrupted))
    return {"x": images.reshape(n, -1), "y": digits[:, None].astype(np.float64)}
