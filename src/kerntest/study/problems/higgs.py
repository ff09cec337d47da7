"""The four jet angles of background events against those of signal events."""

import numpy as np

from kerntest.arrays import Array
from kerntest.study.store import Arrays

QUESTION = "two_sample"
DATASET = "higgs"
TRAINING_SHARE = 0.2


def draw(
    rng: np.random.Generator,
    *,
    dataset: Arrays,
    n: int,
    hypothesis: str = "alternative",
    permuted_labels: bool = False,
    training: bool = False,
) -> dict[str, Array]:
    """Draw from the rows set aside for `training`, or from the others.

    With `permuted_labels`, rows keep one random relabelling for all trials. That shows how far
    chance differences between two fixed sets of rows can pass for power.
    """
    classes = [_part(dataset[name], training) for name in ("background", "signal")]
    if permuted_labels:
        pooled = np.vstack(classes)
        classes = np.split(
            pooled.take(np.random.default_rng(0).permutation(len(pooled)), 0), [len(classes[0])]
        )
    elif hypothesis == "null":
        # An extract has too few rows for two disjoint samples, and with replacement is exact too.
        return {"x": rng.choice(classes[0], n), "y": rng.choice(classes[0], n)}
    fewest = min(map(len, classes))
    if training:
        n = min(n, fewest)  # repeated rows would reward a bandwidth narrow enough to spot them
    elif n > fewest:
        raise ValueError(f"HIGGS has only {fewest:,} rows of a class to test on, and n is {n:,}.")
    return {
        name: rng.choice(rows, n, replace=False) for name, rows in zip("xy", classes, strict=True)
    }


def _part(rows: Array, training: bool) -> Array:
    cut = int(TRAINING_SHARE * len(rows))  # the file's rows are in random order
    return rows[:cut] if training else rows[cut:]
