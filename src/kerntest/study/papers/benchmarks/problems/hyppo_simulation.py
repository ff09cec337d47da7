"""The simulations of the package hyppo, with which its independence tests were published."""

import inspect

import numpy as np

from kerntest.arrays import Array
from kerntest.inputs.options import check_choice
from kerntest.study.methods._peers import seeded_globally

QUESTION = "independence"
PACKAGES = ["hyppo"]


def draw(
    rng: np.random.Generator, *, simulation: str, n: int, p: int, noise: bool
) -> dict[str, Array]:
    """x has `p` columns, and y one or `p`. A simulation without the option `noise` ignores it."""
    from hyppo.tools import SIMULATIONS

    check_choice("simulation", simulation, SIMULATIONS)
    simulate = SIMULATIONS[simulation]
    options = {"noise": noise} if "noise" in inspect.signature(simulate).parameters else {}
    with seeded_globally(rng):
        x, y = simulate(n, p, **options)
    return {"x": x, "y": y}
