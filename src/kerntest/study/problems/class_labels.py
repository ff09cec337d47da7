"""Rows of a real table, with columns of noise added, against their class."""

import numpy as np

from kerntest.arrays import Array
from kerntest.study.store import Arrays

QUESTION = "independence"


def draw(
    rng: np.random.Generator, *, dataset: Arrays, n: int, d: int, hypothesis: str = "alternative"
) -> dict[str, Array]:
    """The experiment names the data set. Its columns keep their own units."""
    table = np.vstack([dataset["x"], dataset["y"]])
    rows = rng.choice(len(table), n, replace=False)
    classes = (rows[:, None] >= len(dataset["x"])).astype(np.float64)
    return {
        "x": np.hstack([table[rows], rng.standard_normal((n, d - table.shape[1]))]),
        "y": rng.permutation(classes) if hypothesis == "null" else classes,
    }
