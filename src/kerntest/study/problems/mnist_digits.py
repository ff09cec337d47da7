"""All MNIST images against those of some digits, at full resolution, drawn with replacement."""

import numpy as np

from kerntest.arrays import Array
from kerntest.study.store import Arrays

QUESTION = "two_sample"
DATASET = "mnist"
#: Q1 holds the odd digits, each later set adds an even one, and P holds all.
DIGITS = [1, 3, 5, 7, 9, 0, 2, 4, 6, 8]
SUBSETS = {name: DIGITS[: 5 + k] for k, name in enumerate(["Q1", "Q2", "Q3", "Q4", "Q5", "P"])}


def draw(
    rng: np.random.Generator,
    *,
    dataset: Arrays,
    n: int,
    subset: str,
    hypothesis: str = "alternative",
) -> dict[str, Array]:
    images = dataset["pixels"].reshape(len(dataset["labels"]), -1)
    digits = SUBSETS["P" if hypothesis == "null" else subset]
    rows = np.flatnonzero(np.isin(dataset["labels"], digits))
    return {"x": images[rng.choice(len(images), n)] / 255, "y": images[rng.choice(rows, n)] / 255}
