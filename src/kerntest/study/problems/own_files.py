"""Rows of the experiment's two `files`, drawn without replacement."""

import numpy as np

from kerntest.arrays import Array
from kerntest.study.store import Arrays

QUESTION = "two_sample"


def draw(
    rng: np.random.Generator, *, pools: list[Arrays], n: int, hypothesis: str = "alternative"
) -> dict[str, Array]:
    """Under the null hypothesis, both samples come from the rows of both files."""
    first, second = (pool["rows"] for pool in pools)
    if n > min(len(first), len(second)):
        raise ValueError(
            f"The size {n} is too large: the files have {len(first)} and {len(second)} rows."
        )
    if hypothesis == "null":
        picks = rng.choice(len(first) + len(second), 2 * n, replace=False) - len(first)
        x, y = np.split(np.array([first[at] if at < 0 else second[at] for at in picks]), 2)
        return {"x": x, "y": y}
    return {"x": rng.choice(first, n, replace=False), "y": rng.choice(second, n, replace=False)}
