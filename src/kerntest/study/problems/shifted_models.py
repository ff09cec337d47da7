"""Normal models, each off the standard normal data along one axis."""

from typing import Any

import numpy as np

from kerntest.study.problems._mixtures import Mixture, draw_with_models

QUESTION = "models"


def draw(
    rng: np.random.Generator,
    *,
    n: int,
    d: int,
    axes: list[int],
    shifts: list[float],
    hypothesis: str = "alternative",
) -> dict[str, Any]:
    identity = np.eye(d)
    models = [
        Mixture(shift * identity[[axis]], identity)
        for axis, shift in zip(axes, shifts, strict=True)
    ]
    return draw_with_models(rng, n, Mixture(np.zeros((1, d)), identity), models, shifts)
