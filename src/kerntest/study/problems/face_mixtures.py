"""Faces of which half smile, against generated ones and real ones with other shares of smiles."""

from typing import Any

import numpy as np

from kerntest.arrays import Array
from kerntest.study.store import Arrays

QUESTION = "models"


def draw(
    rng: np.random.Generator, *, pools: list[Arrays], n: int, shares: list[float]
) -> dict[str, Any]:
    """The pools hold real faces, generated smiling ones, and other generated ones.

    No face is drawn twice: repeats from small pools would bias MMD by more than the models differ.
    """
    real, *generated = pools
    by_class = [real["features"][real["labels"] == label] for label in (1, 0)]
    data, *samples = _mixtures(rng, by_class, n, [0.5, *shares])
    fake = _mixtures(rng, [pool["features"] for pool in generated], n, [0.5])
    return {"data": data, "samples": fake + samples}


def _mixtures(
    rng: np.random.Generator, classes: list[Array], n: int, shares: list[float]
) -> list[Array]:
    """Return disjoint samples in random order, each with its share of the first class."""
    smiling = np.rint(np.multiply(shares, n)).astype(int)
    parts = []
    for rows, counts in zip(classes, (smiling, n - smiling), strict=True):
        if counts.sum() > len(rows):
            raise ValueError(f"n = {n} takes {counts.sum()} faces of a class with {len(rows)}.")
        drawn = rng.choice(rows, counts.sum(), replace=False).astype(float)
        parts.append(np.split(drawn, counts.cumsum()[:-1]))
    return [rng.permutation(np.vstack(both)) for both in zip(*parts, strict=True)]
