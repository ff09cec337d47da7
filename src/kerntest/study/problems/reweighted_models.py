"""An even mixture of N(1, 1) and N(−1, 1), and models with other weights."""

from typing import Any

import numpy as np

from kerntest.study.problems._mixtures import Mixture, draw_with_models

QUESTION = "models"


def draw(rng: np.random.Generator, *, n: int, weights: list[float]) -> dict[str, Any]:
    means = np.array([[1.0], [-1.0]])
    truth, *models = (Mixture(means, np.eye(1), np.log([w, 1 - w])) for w in [0.5, *weights])
    return draw_with_models(rng, n, truth, models, np.subtract(weights, 0.5))
