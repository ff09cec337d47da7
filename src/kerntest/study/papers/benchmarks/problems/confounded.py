"""x = f(a·z) + e/2 and y = g(b·z) + e′/2, given z. Each trial draws f, g, a and b anew."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from kerntest.arrays import Array
from kerntest.inputs.options import check_choice
from kerntest.study.store import Arrays

QUESTION = "conditional"
DATASET = "given_tables"
CURVES: list[Callable[[Array], Array]] = [np.tanh, np.cos, lambda v: v**2 / 2, lambda v: v, np.abs]
#: What takes the place of y's noise e′ under each alternative, given x's noise e.
DEPENDENCES: dict[str, Callable[[Array, Array], Array]] = {
    "mean": lambda e, own: own + 0.15 * e,
    "spread": lambda e, own: own * np.exp(0.15 * e),
}


def draw(
    rng: Generator,
    *,
    n: int,
    given: int | str,
    dependence: str | None = None,
    hypothesis: str = "alternative",
    dataset: Arrays | None = None,
) -> dict[str, Array]:
    """`given` is a number of standard normal columns, or the name of a table in `dataset`."""
    if dependence is not None:
        check_choice("dependence", dependence, DEPENDENCES)
    elif hypothesis != "null":
        raise ValueError('Name a `dependence`, or set `hypothesis` to "null".')
    if isinstance(given, str):
        if dataset is None:
            raise ValueError(f"The table {given!r} needs `dataset`, the arrays of {DATASET!r}.")
        check_choice("given", given, dataset)
        z = rng.choice(dataset[given], n, replace=False)
    else:
        z = rng.standard_normal((n, given))
    of_x, of_y = _effect(z, rng), _effect(z, rng)
    x_noise, y_noise = rng.standard_normal((2, n, 1))
    if dependence and hypothesis != "null":
        y_noise = DEPENDENCES[dependence](x_noise, y_noise)
    return {"x": of_x + x_noise / 2, "y": of_y + y_noise / 2, "given": z}


def _effect(z: Array, rng: Generator) -> Array:
    """Return a random curve of z's projection on a random positive unit vector."""
    direction = np.abs(rng.standard_normal((z.shape[1], 1)))
    return CURVES[rng.integers(len(CURVES))](z @ direction / np.linalg.norm(direction))
