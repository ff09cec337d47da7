"""Rows that are nearly normal, against the normal family."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

from kerntest.arrays import Array

QUESTION = "distribution"
SHAPES: dict[str, Callable[[Generator, int], Array]] = {
    "t_of_8_degrees": lambda rng, n: rng.standard_t(8, n),
    "gamma_of_shape_30": lambda rng, n: rng.gamma(30, size=n),
    "two_modes": lambda rng, n: rng.normal(rng.choice([-1.1, 1.1], n)),
    "logistic": lambda rng, n: rng.logistic(size=n),
    "two_percent_wider": lambda rng, n: rng.normal(0, np.where(rng.random(n) < 0.02, 3, 1)),
    "beta_of_4_and_4": lambda rng, n: rng.beta(4, 4, n),
}


def draw(rng: Generator, *, n: int, shape: str) -> dict[str, Any]:
    return {"x": SHAPES[shape](rng, n)[:, None], "model": stats.norm}
