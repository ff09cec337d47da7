"""The uniform distribution on the unit cube against a perturbed one."""

import numpy as np

from kerntest.arrays import Array
from kerntest.study.problems._perturbed import sample

QUESTION = "two_sample"


def draw(
    rng: np.random.Generator,
    *,
    n: int,
    d: int,
    perturbations: int,
    inverse_scale: float,
    hypothesis: str = "alternative",
) -> dict[str, Array]:
    strength = np.inf if hypothesis == "null" else inverse_scale
    return {"x": rng.random((n, d)), "y": sample(rng, n, d, perturbations, strength)}
