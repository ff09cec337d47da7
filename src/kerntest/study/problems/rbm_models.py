"""A small Boltzmann machine, and models that each add something to one coupling."""

from typing import Any

import numpy as np

from kerntest.study.problems._mixtures import draw_with_models, small_machine

QUESTION = "models"


def draw(
    rng: np.random.Generator, *, n: int, epsilon: float, others: list[float]
) -> dict[str, Any]:
    """The first model adds `epsilon`. Each trial has its own machine, so intervals cover that."""
    added, seed = [epsilon, *others], int(rng.integers(2**63))
    truth, *models = (small_machine(each, seed) for each in [0, *added])
    return draw_with_models(rng, n, truth, models, added)
