"""Points of a Boltzmann machine whose couplings have noise, against the machine without it."""

from dataclasses import replace
from typing import Any

import numpy as np

from kerntest.arrays import Array
from kerntest.study.problems._boltzmann import Machine
from kerntest.study.store import Arrays

QUESTION = "goodness_of_fit"
BURN_IN = 2000


def prepare(
    rng: np.random.Generator,
    *,
    n: int,
    d: int,
    hidden: int,
    noise: float,
    hypothesis: str = "alternative",
) -> Arrays:
    """Run the chains. Their last hidden states, a bit per unit, are all that `draw` needs."""
    for_machines, for_chains, _ = rng.spawn(3)
    _, truth = _machines(for_machines, d, hidden, 0 if hypothesis == "null" else noise)
    return {"states": np.packbits(truth.run_chains(n, BURN_IN, for_chains) > 0, axis=1)}


def draw(
    rng: np.random.Generator,
    *,
    prepared: Arrays,
    n: int,
    d: int,
    hidden: int,
    noise: float,
    hypothesis: str = "alternative",
) -> dict[str, Any]:
    for_machines, _, for_points = rng.spawn(3)
    model, truth = _machines(for_machines, d, hidden, 0 if hypothesis == "null" else noise)
    x = truth.visible(2.0 * np.unpackbits(prepared["states"], axis=1, count=hidden) - 1, for_points)

    def sampler(count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        points = model.visible(model.run_chains(count, BURN_IN, rng), rng)
        return points, model.score(points)

    return {"x": x, "score": model.score(x), "sampler": sampler}


def _machines(
    rng: np.random.Generator, d: int, hidden: int, noise: float
) -> tuple[Machine, Machine]:
    """Return the model, and the machine that the data come from."""
    coupling = rng.choice([-1.0, 1.0], size=(d, hidden))
    model = Machine(coupling, rng.standard_normal(d), rng.standard_normal(hidden))
    return model, replace(model, coupling=coupling + noise * rng.standard_normal((d, hidden)))
