"""Eight more independence problems. No setting of `auto` may be chosen on them.

The strengths were fixed before `auto` was tuned on hyppo's simulations. At n = 200, they gave the
better of that `auto` and `permutation` a middling power.
"""

import numpy as np
from numpy.random import Generator

from kerntest.arrays import Array
from kerntest.study.papers.benchmarks.problems._held_out import HeldOut, numbered

QUESTION = "independence"
Pair = tuple[Array, Array]


def draw(
    rng: Generator, *, n: int, number: int, hypothesis: str = "alternative"
) -> dict[str, Array]:
    x, y = numbered(PROBLEMS, number).draw(rng, n, hypothesis)
    return {"x": x, "y": y}


def shared_volatility(rng: Generator, n: int, strength: float) -> Pair:
    """x and y are uncorrelated, but in some rows all their columns spread more widely."""
    spread = np.exp(strength * rng.standard_normal((n, 1)))
    return spread * rng.standard_normal((n, 8)), spread * rng.standard_normal((n, 5))


def oscillation(rng: Generator, n: int, strength: float) -> Pair:
    """y goes through three and a half periods along one of x's four columns."""
    x, phase = rng.random((n, 4)), rng.uniform(0, 2 * np.pi)
    return x, strength * np.sin(7 * np.pi * x[:, [2]] + phase) + rng.standard_normal((n, 1))


def many_classes(rng: Generator, n: int, strength: float) -> Pair:
    """y is the code of one of 15 unequal classes. Their means in x have no order."""
    weights = 1 / np.sqrt(rng.permutation(15) + 1)
    classes, means = rng.choice(15, n, p=weights / weights.sum()), rng.standard_normal((15, 4))
    x = strength * means[classes] + rng.standard_normal((n, 4))
    return x, classes[:, None].astype(np.float64)


def heavy_tails(rng: Generator, n: int, strength: float) -> Pair:
    """A common factor is in every column, under noise that has no variance."""
    factor = strength * rng.standard_normal((n, 1))
    return factor + rng.standard_t(1.5, (n, 5)), factor + rng.standard_t(1.5, (n, 3))


def mixed_units(rng: Generator, n: int, strength: float) -> Pair:
    """Amounts, ages, flags and rates. An amount is higher at both extremes of a tiny rate."""
    u, v = rng.standard_normal((n, 5)), rng.standard_normal((n, 2))
    x = [
        4e4 * np.exp(u[:, 0]),
        np.round(45 + 12 * u[:, 1]),
        u[:, 2] > 1,
        1e-4 * np.exp(u[:, 3] / 2),
    ]
    y = [300 * np.exp(strength * np.abs(u[:, 3]) + v[:, 0]), 1e9 + 1e6 * v[:, 1]]
    return np.column_stack([*x, 20 + u[:, 4]]), np.column_stack(y)


def small_subgroup(rng: Generator, n: int, strength: float) -> Pair:
    """In the 15% of rows that are highest in x's first column, y follows the second."""
    x, y = rng.random((n, 3)), rng.standard_normal((n, 1))
    inside = x[:, 0] > 0.85
    y[inside, 0] += strength * (2 * x[inside, 1] - 1)
    return x, y


def interaction(rng: Generator, n: int, strength: float) -> Pair:
    """y's mean depends on whether two of x's six columns agree in sign, and on neither alone."""
    x = rng.standard_normal((n, 6))
    return x, strength * np.sign(x[:, [1]] * x[:, [4]]) + rng.standard_normal((n, 1))


def sparse_counts(rng: Generator, n: int, strength: float) -> Pair:
    """Counts that are mostly zero. Four of x's twelve rates, and two of y's four, move together."""
    log_rates = np.tile(rng.uniform(-2, -0.5, 16), (n, 1))
    log_rates[:, 8:14] += strength * rng.standard_normal((n, 1))
    counts = rng.poisson(np.exp(log_rates)).astype(np.float64)
    return counts[:, :12], counts[:, 12:]


PROBLEMS = [
    HeldOut(shared_volatility, 0.23),
    HeldOut(oscillation, 2.8),
    HeldOut(many_classes, 0.25),
    HeldOut(heavy_tails, 0.5),
    HeldOut(mixed_units, 0.55),
    HeldOut(small_subgroup, 2.2),
    HeldOut(interaction, 0.8),
    HeldOut(sparse_counts, 0.55),
]
