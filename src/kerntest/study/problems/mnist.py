"""All MNIST digits against the odd ones, at 7 × 7 pixels, drawn with replacement."""

import numpy as np

from kerntest.arrays import Array
from kerntest.study.store import Arrays

QUESTION = "two_sample"
DATASET = "mnist_7x7"


def draw(
    rng: np.random.Generator, *, dataset: Arrays, n: int, hypothesis: str = "alternative"
) -> dict[str, Array]:
    images = dataset["images"]
    others = len(images) if hypothesis == "null" else dataset["odd_rows"]
    return {
        "x": images.take(rng.choice(len(images), n), axis=0),
        "y": images.take(rng.choice(others, n), axis=0),
    }
