"""x and y both follow one given column, and are independent at each of its values."""

import numpy as np

from kerntest.arrays import Array
from kerntest.inputs.options import check_choice

QUESTION = "conditional"


def draw(rng: np.random.Generator, *, n: int, kind: str) -> dict[str, Array]:
    """With `classes`, x marks about a tenth of the rows."""
    check_choice("kind", kind, ["continuous", "discrete", "tied", "classes"])
    if kind == "discrete":
        z = rng.integers(4, size=(n, 1))
        return {
            "x": rng.poisson(1 + z) * 1.0,
            "y": rng.binomial(3, 0.2 + z / 5) * 1.0,
            "given": z * 1.0,
        }
    z, of_x, of_y = rng.standard_normal((3, n, 1))
    x, y = np.tanh(z) + of_x / 2, z + z**2 / 4 + of_y / 2
    if kind == "tied":
        x, y = np.maximum(x, 0).round(1), y.round()
    return {"x": (x > 1) * 1.0 if kind == "classes" else x, "y": y, "given": z}
