"""Points of a pool, with a fitted model's scores at them, drawn without replacement."""

import numpy as np

from kerntest.study.store import Arrays

QUESTION = "goodness_of_fit"


def draw(
    rng: np.random.Generator, *, pools: list[Arrays], n: int, hypothesis: str = "alternative"
) -> Arrays:
    """The first pool holds real points, and the second the model's own."""
    pool = pools[hypothesis == "null"]
    rows = rng.choice(len(pool["points"]), n, replace=False)
    return {"x": pool["points"][rows].astype(float), "score": pool["scores"][rows].astype(float)}
