"""Two samples of one distribution, with n and m rows."""

import numpy as np

from kerntest.arrays import Array
from kerntest.study.problems._columns import columns

QUESTION = "two_sample"


def draw(rng: np.random.Generator, *, n: int, m: int, kind: str) -> dict[str, Array]:
    return {"x": columns(rng, n, kind), "y": columns(rng, m, kind)}
