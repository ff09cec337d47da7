"""Real images against generators' samples, and against oracles that return other real images."""

from typing import Any

import numpy as np

from kerntest.study.store import Arrays

QUESTION = "models"


def draw(rng: np.random.Generator, *, pools: list[Arrays], n: int, oracles: int) -> dict[str, Any]:
    """The first pool is real, and is partitioned anew in each draw. The oracles come last."""
    real, *generated = (pool["features"] for pool in pools)
    data, *others = np.split(rng.choice(real, n * (1 + oracles), replace=False), 1 + oracles)
    samples = [rng.choice(rows, n, replace=False) for rows in generated] + others
    return {"data": data.astype(float), "samples": [rows.astype(float) for rows in samples]}
