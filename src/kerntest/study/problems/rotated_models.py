"""An elongated Gaussian, and two rotated models, of which the first is better by an angle."""

from typing import Any

import numpy as np

from kerntest.study.problems._mixtures import Mixture, draw_with_models, rotated

QUESTION = "models"


def draw(rng: np.random.Generator, *, n: int, angle: float) -> dict[str, Any]:
    angles = [0, 3 * np.pi / 8 - angle, 3 * np.pi / 8]
    truth, *models = (Mixture(np.zeros((1, 2)), rotated([2, 0.5], each)) for each in angles)
    return draw_with_models(rng, n, truth, models, angles[1:])
