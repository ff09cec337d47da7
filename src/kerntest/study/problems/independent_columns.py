"""Independent x and y. With `classes`, y marks a tenth of the rows."""

import numpy as np

from kerntest.arrays import Array
from kerntest.study.problems._columns import columns

QUESTION = "independence"


def draw(rng: np.random.Generator, *, n: int, kind: str, classes: bool = False) -> dict[str, Array]:
    marked = (rng.permutation(n)[:, None] < n / 10).astype(np.float64)
    return {"x": columns(rng, n, kind), "y": marked if classes else columns(rng, n, kind)}
