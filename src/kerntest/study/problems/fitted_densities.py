"""Points that no model was trained on, with each model's scores and log densities there."""

from typing import Any

import numpy as np

from kerntest.study.store import Arrays

QUESTION = "models"


def draw(rng: np.random.Generator, *, pools: list[Arrays], n: int) -> dict[str, Any]:
    """There is a pool per model, all on the same points."""
    rows = rng.choice(len(pools[0]["points"]), n, replace=False)
    return {
        "data": pools[0]["points"][rows].astype(float),
        "scores": [pool["scores"][rows].astype(float) for pool in pools],
        "log_densities": [pool["log_densities"][rows, None] for pool in pools],
    }
