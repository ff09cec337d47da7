"""The eight problems in many columns of Santoro, Waghmare and Panaretos (2025)."""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from kerntest.arrays import Array
from kerntest.inputs.options import check_choice
from kerntest.study.papers.benchmarks.problems import equicorrelated

QUESTION = "two_sample"


def draw(rng: Generator, *, n: int, d: int, change: str) -> dict[str, Array]:
    check_choice("change", change, CHANGES)
    x, y = CHANGES[change](rng, n, d)
    return {"x": x, "y": y}


def normal_means(rng: Generator, n: int, d: int) -> Array:
    samples = rng.standard_normal((2, n, d))
    samples[1, :, :2] += 1
    return samples


def laplace_means(rng: Generator, n: int, d: int) -> Array:
    samples = rng.laplace(size=(2, n, d))
    samples[1, :, :4] += 1
    return samples


def spike(rng: Generator, n: int, d: int) -> Array:
    samples = rng.standard_normal((2, n, d))
    samples[1, :, -5:] = rng.normal(0, math.sqrt(3), (n, 1))
    return samples


def mixture(rng: Generator, n: int, d: int) -> Array:
    samples = rng.standard_normal((2, n, d))
    samples[1, :, 0] += rng.choice([-4, 4], n)
    return samples


def thin_cube(rng: Generator, n: int, d: int) -> Array:
    samples = rng.random((2, n, d))
    samples[1, :, :30] = 0.1 + 0.8 * samples[1, :, :30]
    return samples


def spheres(rng: Generator, n: int, d: int) -> Array:
    samples = rng.standard_normal((2, n, d))
    samples /= np.linalg.norm(samples, axis=2, keepdims=True)
    samples[1] *= 1.015
    return samples + rng.normal(0, 0.02, samples.shape)


def decaying_correlation(rng: Generator, n: int, d: int) -> Array:
    """An autoregression along the columns has the covariance ρ^|i − j|."""
    samples, rho = rng.standard_normal((2, n, d)), np.array([[0.5], [0.6]])
    samples[..., 1:] *= np.sqrt(1 - rho**2)[..., None]
    for column in range(1, d):
        samples[..., column] += rho * samples[..., column - 1]
    return samples


def equal_correlation(rng: Generator, n: int, d: int) -> Array:
    return np.stack([equicorrelated.sample(rng, n, d, rho) for rho in (0.5, 0.525)])


#: Each returns x and y, as (2, n, d).
CHANGES: dict[str, Callable[[Generator, int, int], Array]] = {
    "normal_means": normal_means,
    "laplace_means": laplace_means,
    "spike": spike,
    "mixture": mixture,
    "thin_cube": thin_cube,
    "spheres": spheres,
    "decaying_correlation": decaying_correlation,
    "equal_correlation": equal_correlation,
}
