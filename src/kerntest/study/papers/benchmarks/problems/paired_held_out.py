"""Six more problems of pairs. No setting of `auto` may be chosen on them.

The strengths were fixed before the test was written. They give SciPy's better test a middling
power, except for `wider_second_time`, which neither can see.
"""

import numpy as np
from numpy.random import Generator

from kerntest.arrays import Array
from kerntest.study.papers.benchmarks.problems._held_out import HeldOut, numbered

QUESTION = "paired"


def draw(
    rng: Generator, *, n: int, number: int, hypothesis: str = "alternative"
) -> dict[str, Array]:
    x, y = numbered(PROBLEMS, number).draw(rng, n, hypothesis)
    return {"x": x.reshape(n, -1), "y": y.reshape(n, -1)}


def heavy_tailed_noise(rng: Generator, n: int, strength: float) -> Array:
    return rng.normal(50, 10, n) + rng.standard_t(2, (2, n)) + [[0], [strength]]


def ratings_from_one_to_five(rng: Generator, n: int, strength: float) -> Array:
    opinions = rng.normal(3, 1, n) + rng.normal([[0.0], [strength]], 0.5, (2, n))
    return opinions.round().clip(1, 5)


def counts_at_a_higher_rate(rng: Generator, n: int, strength: float) -> Array:
    return rng.poisson(rng.gamma(1, 20, n) * [[1], [1 + strength]]).astype(float)


def gain_in_the_lowest_quarter(rng: Generator, n: int, strength: float) -> Array:
    level = rng.standard_normal(n)
    return level + rng.normal(0, 0.3, (2, n)) + np.outer([0, strength], level < -0.674)


def small_shift_in_ten_columns(rng: Generator, n: int, strength: float) -> Array:
    pairs = rng.normal(0, 5, (n, 10)) + rng.standard_normal((2, n, 10))
    pairs[1] += strength
    return pairs


def wider_second_time(rng: Generator, n: int, strength: float) -> Array:
    return np.outer([1, 1 + strength], rng.standard_normal(n)) + rng.normal(0, 0.3, (2, n))


PROBLEMS = [
    HeldOut(heavy_tailed_noise, 0.7),
    HeldOut(ratings_from_one_to_five, 0.23),
    HeldOut(counts_at_a_higher_rate, 0.09),
    HeldOut(gain_in_the_lowest_quarter, 0.55),
    HeldOut(small_shift_in_ten_columns, 0.25),
    HeldOut(wider_second_time, 0.2),
]
