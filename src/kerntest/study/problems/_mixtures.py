"""Gaussian mixtures with one covariance: every model of Lim et al.'s simulations is one."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax

from kerntest.arrays import Array


@dataclass(frozen=True)
class Mixture:
    """`means` (components, d), with weights proportional to exp(`log_weights`)."""

    means: Array
    covariance: Array
    log_weights: Array | float = 0.0

    def sample(self, n: int, rng: np.random.Generator) -> Array:
        weights = softmax(np.zeros(len(self.means)) + self.log_weights)
        noise = (
            rng.standard_normal((n, len(self.covariance))) @ np.linalg.cholesky(self.covariance).T
        )
        points: Array = rng.choice(self.means, n, p=weights) + noise
        return points

    def score(self, x: Array) -> Array:
        precision = np.linalg.inv(self.covariance)
        pulls = self.means @ precision
        logits = self.log_weights + x @ pulls.T - np.vecdot(pulls, self.means) / 2
        score: Array = softmax(logits, axis=-1) @ pulls - x @ precision
        return score


def draw_with_models(
    rng: np.random.Generator,
    n: int,
    truth: Mixture,
    models: Sequence[Mixture],
    distances: ArrayLike,
) -> dict[str, Any]:
    """Draw independent samples. `distances` order the models as their discrepancies do."""
    data, ranks = truth.sample(n, rng), np.abs(distances)
    return {
        "data": data,
        "samples": [model.sample(n, rng) for model in models],
        "scores": [model.score(data) for model in models],
        "worse": ranks > ranks.min() + 1e-9,
    }


def rotated(variances: Sequence[float], angle: float) -> Array:
    rotation = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    covariance: Array = rotation @ np.diag(variances) @ rotation.T
    return covariance


def small_machine(added: float, seed: int = 0) -> Mixture:
    """Return the Boltzmann machine exp(yᵀBx + bᵀy + cᵀx − ½|y|²), with `added` on one coupling."""
    visible, latent = 20, 5
    once = np.random.default_rng(seed)
    coupling = once.choice([-1.0, 1.0], size=(visible, latent))
    visible_bias, latent_bias = once.standard_normal(visible), once.standard_normal(latent)
    states = np.array(list(itertools.product([-1.0, 1.0], repeat=latent)))
    means = states @ coupling.T + visible_bias
    means[:, 0] += added * states[:, 0]
    return Mixture(means, np.eye(visible), states @ latent_bias + np.vecdot(means, means) / 2)
