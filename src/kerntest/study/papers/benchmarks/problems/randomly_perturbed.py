"""The uniform distribution against a perturbed one, whose cells' signs are new in each trial."""

import numpy as np

from kerntest.arrays import Array
from kerntest.study.problems._perturbed import density

QUESTION = "two_sample"


def draw(
    rng: np.random.Generator, *, n: int, d: int, perturbations: int, amplitude: float
) -> dict[str, Array]:
    """y's density ranges over 1 ± `amplitude`."""
    signs, y = rng.choice([-1, 1], (perturbations,) * d), np.empty((0, d))
    while len(y) < n:
        points = rng.random((2 * n, d))
        cells = tuple((perturbations * points).astype(np.intp).T)
        heights = 1 + signs[cells] * (density(points, perturbations, 1 / amplitude) - 1)
        y = np.vstack([y, points[rng.uniform(0, 1 + amplitude, 2 * n) < heights]])
    return {"x": rng.random((n, d)), "y": y[:n]}
