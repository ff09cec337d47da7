"""Six more problems of goodness of fit. No setting of `auto` may be chosen on them.

The strengths were fixed before `auto` was tuned on the normal models. At n = 300, they gave the
complete KSDAgg a middling power. For `wild_units`, that was with all columns in the same unit.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from kerntest.arrays import Array
from kerntest.study.papers.benchmarks.problems._held_out import HeldOut, numbered
from kerntest.study.problems._mixtures import Mixture

QUESTION = "goodness_of_fit"
#: The data, and the model's score function.
Misfit = tuple[Array, Callable[[Array], Array]]

UNITS = 10.0 ** np.array([2, -3, 0, 4, 1, -1])
COVARIANCE = 0.97 ** np.abs(np.subtract.outer(np.arange(8), np.arange(8)))
MODES = np.array([[-2.0, 0, 0], [2, 0, 0]])


def draw(
    rng: Generator, *, n: int, number: int, hypothesis: str = "alternative"
) -> dict[str, Array]:
    x, score = numbered(PROBLEMS, number).draw(rng, n, hypothesis)
    return {"x": x, "score": score(x)}


def narrow_direction(rng: Generator, n: int, strength: float) -> Misfit:
    """Neighbouring columns are correlated by 0.97. The data are too wide along one contrast."""
    variances, directions = np.linalg.eigh(COVARIANCE)
    deviations = np.sqrt(variances)
    deviations[2] *= 1 + strength
    x = (deviations * rng.standard_normal((n, 8))) @ directions.T
    return x, Mixture(np.zeros((1, 8)), COVARIANCE).score


def wild_units(rng: Generator, n: int, strength: float) -> Misfit:
    """Independent logistic columns. In some rows, one column repeats another, in its own unit."""
    standard = rng.logistic(size=(n, len(UNITS)))
    copied = rng.random(n) < strength
    standard[copied, 4] = standard[copied, 0]
    return standard * UNITS, lambda x: -np.tanh(x / UNITS / 2) / UNITS


def lost_skew(rng: Generator, n: int, strength: float) -> Misfit:
    """Logarithms of Gamma(2) columns. Some rows come from the normal approximation at the mode."""
    x, approximated = np.log(rng.gamma(2, size=(n, 4))), rng.random(n) < strength
    x[approximated] = rng.normal(np.log(2), np.sqrt(1 / 2), (approximated.sum(), 4))
    return x, lambda x: 2 - np.exp(x)


def light_tails(rng: Generator, n: int, strength: float) -> Misfit:
    """Student's t in three columns, with 4 degrees of freedom. The data lack the farthest rows."""
    from scipy import stats

    directions = rng.standard_normal((n, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    radii = np.sqrt(3 * stats.f.ppf(rng.uniform(0, 1 - strength, (n, 1)), 3, 4))
    return radii * directions, lambda x: -7 * x / (4 + (x**2).sum(axis=1, keepdims=True))


def missing_mode(rng: Generator, n: int, strength: float) -> Misfit:
    """A mixture of two normals. A few rows come from a third, which the model lacks."""
    model = Mixture(MODES, np.eye(3))
    x, strayed = model.sample(n, rng), rng.random(n) < strength
    x[strayed] = rng.normal([0, 2.5, 2.5], 0.7, (strayed.sum(), 3))
    return x, model.score


def curved_ridge(rng: Generator, n: int, strength: float) -> Misfit:
    """The second of four columns is within about 0.5 of the first's square. The data bend less."""
    x = rng.standard_normal((n, 4))
    x[:, 1] = (1 - strength) * (x[:, 0] ** 2 - 1) + x[:, 1] / 2

    def score(x: Array) -> Array:
        pull = 4 * (x[:, 1] - x[:, 0] ** 2 + 1)
        return np.column_stack([x[:, 0] * (2 * pull - 1), -pull, -x[:, 2:]])

    return x, score


PROBLEMS = [
    HeldOut(narrow_direction, 0.8),
    HeldOut(wild_units, 0.36),
    HeldOut(lost_skew, 0.3),
    HeldOut(light_tails, 0.31),
    HeldOut(missing_mode, 0.04),
    HeldOut(curved_ridge, 0.15),
]
