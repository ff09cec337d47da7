"""Units that are measured twice. They differ from each other far more than they change."""

import numpy as np

from kerntest.arrays import Array

QUESTION = "paired"
#: By name: the number of pairs, and the size of the change.
CHANGES = {
    "shift_of_weights": (40, 1.0),
    "shift_of_skewed_values": (80, 0.5),
    "shift_in_one_of_five_columns": (80, 0.6),
    "common_factor": (80, 0.04),
    "change_in_a_tenth_of_the_pairs": (200, 5.0),
}


def draw(
    rng: np.random.Generator, *, change: str, hypothesis: str = "alternative"
) -> dict[str, Array]:
    n, size = CHANGES[change]
    size *= hypothesis != "null"
    if change == "shift_of_weights":
        x = rng.normal(80, 15, (n, 1))
        # Under the null hypothesis, either measurement may have come first.
        noise = rng.normal(0, 2, (n, 1))
        return {"x": x - noise / 2, "y": x + noise / 2 + size}
    base = rng.lognormal(4, 1, (n, 5 if change == "shift_in_one_of_five_columns" else 1))
    noise = rng.standard_normal((2, *base.shape))
    if change == "common_factor":
        return {"x": base * np.exp(noise[0] / 10), "y": base * np.exp(noise[1] / 10 + size)}
    x, y = base + noise
    y[: n // 10 if change == "change_in_a_tenth_of_the_pairs" else n, 0] += size
    return {"x": x, "y": y}
