"""A small Boltzmann machine, and models that each add something to one coupling."""

from typing import Any

import numpy as np

from kerntest.study.problems._mixtures import draw_with_models, small_machine

QUESTION = "models"


def draw(
    rng: np.random.Generator, *, n: int, epsilon: float, others: list[float]
) -> dict[str, Any]:
    """The first model adds `epsilon`."""
    added = [epsilon, *others]
    return draw_with_models(
        rng, n, small_machine(0), [small_machine(each) for each in added], added
    )
