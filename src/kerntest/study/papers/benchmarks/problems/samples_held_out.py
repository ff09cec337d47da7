"""Six more problems of several samples. No setting of `auto` may be chosen on them.

The strengths were fixed before the test was written. The first four give SciPy's better test a
middling power. The last two are faults that it can hardly see.
"""

from typing import Any

import numpy as np
from numpy.random import Generator

from kerntest.arrays import Array
from kerntest.study.papers.benchmarks.problems._held_out import HeldOut, numbered

QUESTION = "k_sample"


def draw(rng: Generator, *, n: int, number: int, hypothesis: str = "alternative") -> dict[str, Any]:
    samples = numbered(PROBLEMS, number).draw(rng, n, hypothesis)
    sample = np.arange(len(samples)).repeat(list(map(len, samples)))
    return {"x": np.concatenate(samples).reshape(len(sample), -1), "sample": sample}


def five_doses_of_a_skewed_outcome(rng: Generator, n: int, strength: float) -> list[Array]:
    return [rng.lognormal(strength * dose, 1, n) for dose in range(5)]


def one_wider_of_four(rng: Generator, n: int, strength: float) -> list[Array]:
    return [rng.normal(0, 1 + strength * (at == 0), (n, 3)) for at in range(4)]


def small_sample_among_large_ones(rng: Generator, n: int, strength: float) -> list[Array]:
    return [rng.logistic(strength, 1, n // 5), *rng.logistic(size=(3, 5 * n))]


def counts_at_twelve_sites(rng: Generator, n: int, strength: float) -> list[Array]:
    return [rng.poisson(3 + strength * (-1) ** at, (n, 1)).astype(float) for at in range(12)]


def code_in_one_of_six(rng: Generator, n: int, strength: float) -> list[Array]:
    samples = rng.gamma(3, size=(6, n, 4))
    samples[2, : round(strength * n), 1] = -1
    return list(samples)


def correlation_in_one_of_three(rng: Generator, n: int, strength: float) -> list[Array]:
    samples = rng.standard_normal((3, n, 4))
    samples[1, :, 0] = strength * samples[1, :, 1] + (1 - strength**2) ** 0.5 * samples[1, :, 0]
    return list(samples)


PROBLEMS = [
    HeldOut(five_doses_of_a_skewed_outcome, 0.095),
    HeldOut(one_wider_of_four, 0.45),
    HeldOut(small_sample_among_large_ones, 1.2),
    HeldOut(counts_at_twelve_sites, 0.18),
    HeldOut(code_in_one_of_six, 0.05),
    HeldOut(correlation_in_one_of_three, 0.45),
]
