"""Eight more misfits. No setting of `auto` may be chosen on them. The first four are to normality.

The strengths were fixed before the test was written, and give SciPy's better test a middling power.
"""

from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

from kerntest.arrays import Array
from kerntest.study.papers.benchmarks.problems._held_out import HeldOut, numbered

QUESTION = "distribution"
#: The data, and the model.
Misfit = tuple[Array, Any]


def draw(rng: Generator, *, n: int, number: int, hypothesis: str = "alternative") -> dict[str, Any]:
    x, model = numbered(PROBLEMS, number).draw(rng, n, hypothesis)
    return {"x": x[:, None], "model": model}


def skew_normal(rng: Generator, n: int, strength: float) -> Misfit:
    return rng.standard_normal(n) + strength * np.abs(rng.standard_normal(n)), stats.norm


def normal_with_a_ceiling(rng: Generator, n: int, strength: float) -> Misfit:
    return stats.norm.ppf(rng.uniform(0, 1 - strength, n)), stats.norm


def normal_with_a_small_second_mode(rng: Generator, n: int, strength: float) -> Misfit:
    return rng.normal(3 * (rng.random(n) < strength)), stats.norm


def normal_plus_uniform(rng: Generator, n: int, strength: float) -> Misfit:
    return rng.normal(rng.uniform(-strength, strength, n)), stats.norm


def rounder_peak_against_fitted_laplace(rng: Generator, n: int, strength: float) -> Misfit:
    return stats.gennorm(1 + strength).rvs(n, random_state=rng), stats.laplace


def heavier_tail_against_fitted_gumbel(rng: Generator, n: int, strength: float) -> Misfit:
    return stats.genextreme(-strength).rvs(n, random_state=rng), stats.gumbel_r


def narrower_than_a_beta(rng: Generator, n: int, strength: float) -> Misfit:
    return rng.beta(2 + 2 * strength, 5 + 5 * strength, n), stats.beta(2, 5)


def shifted_from_a_t(rng: Generator, n: int, strength: float) -> Misfit:
    return strength + rng.standard_t(4, n), stats.t(4)


PROBLEMS = [
    HeldOut(skew_normal, 1.8),
    HeldOut(normal_with_a_ceiling, 0.045),
    HeldOut(normal_with_a_small_second_mode, 0.035),
    HeldOut(normal_plus_uniform, 3.2),
    HeldOut(rounder_peak_against_fitted_laplace, 0.75),
    HeldOut(heavier_tail_against_fitted_gumbel, 0.13),
    HeldOut(narrower_than_a_beta, 0.45),
    HeldOut(shifted_from_a_t, 0.19),
]
