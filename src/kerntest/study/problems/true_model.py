"""Draws of a model with three independent columns, and its own score."""

from typing import Any

import numpy as np

from kerntest.arrays import Array
from kerntest.inputs.options import check_choice

QUESTION = "goodness_of_fit"
FREEDOM, MODE = 5, 2.0


def draw(rng: np.random.Generator, *, n: int, model: str, unit: float = 1) -> dict[str, Any]:
    """The columns have the scales 1/`unit`, 1 and `unit`."""
    check_choice("model", model, ["normal", "student", "mixture"])
    scales = np.array([1 / unit, 1, unit])

    def sampler(count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        if model == "student":
            x = rng.standard_t(FREEDOM, (count, 3))
            score = -(FREEDOM + 1) * x / (FREEDOM + x**2)
        else:
            mode = MODE if model == "mixture" else 0
            x = rng.choice([-mode, mode], (count, 3)) + rng.standard_normal((count, 3))
            score = mode * np.tanh(mode * x) - x
        return x * scales, score / scales

    x, score = sampler(n, rng)
    return {"x": x, "score": score, "sampler": sampler}
