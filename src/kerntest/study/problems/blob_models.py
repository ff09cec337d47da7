"""Four elongated blobs, and two models that rotate each blob by more and by less."""

import itertools
from typing import Any

import numpy as np

from kerntest.study.problems._mixtures import Mixture, draw_with_models, rotated

QUESTION = "models"


def draw(rng: np.random.Generator, *, n: int) -> dict[str, Any]:
    centres, angles = (
        np.array(list(itertools.product([-3.5, 3.5], repeat=2))),
        [0, np.pi / 2, np.pi / 5],
    )
    truth, *models = (Mixture(centres, rotated([5, 0.5], angle)) for angle in angles)
    return draw_with_models(rng, n, truth, models, angles[1:])
