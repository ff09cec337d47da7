"""A normal model with independent columns, whose last column is wrong."""

import numpy as np

from kerntest.arrays import Array

QUESTION = "goodness_of_fit"


def draw(
    rng: np.random.Generator,
    *,
    n: int,
    d: int,
    shift: float = 0.0,
    deviation: float = 1.0,
    unit: float = 1.0,
) -> dict[str, Array]:
    """The model's standard deviations are 1/`unit`, 1, …, 1 and `unit`.

    The data's last column has the mean `shift` and the standard deviation `deviation`, both in
    multiples of the model's standard deviation. With their defaults, the model is right.
    """
    standard, scales = rng.standard_normal((n, d)), np.ones(d)
    standard[:, -1] = shift + deviation * standard[:, -1]
    scales[0], scales[-1] = 1 / unit, unit
    return {"x": standard * scales, "score": -standard / scales}
