"""The finite set Stein discrepancy, for the IMQ kernel k = (1 + r²)^(−1/2).

Its features are τ(x) = (s(x)k(x, v) + ∇k(x, v))/√(dJ), stacked over J locations v.
"""

import math

import numpy as np

from kerntest.arrays import Array

# Keeps the signal-to-noise ratio finite where the variance vanishes.
VARIANCE_FLOOR = 0.01


def stein_features(x: Array, scores: Array, locations: Array) -> Array:
    """Return τ, of shape (n, J·d)."""
    offsets = x[:, None, :] - locations
    kernel = (1 + np.square(offsets).sum(axis=-1, keepdims=True)) ** -0.5
    features: Array = scores[:, None, :] * kernel - offsets * kernel**3
    return features.reshape(len(x), -1) / math.sqrt(locations.size)


def u_statistic(features: Array) -> float:
    count, total = len(features), features.sum(axis=0)
    return float(total @ total - np.vdot(features, features)) / (count * (count - 1))


def signal_to_noise(x: Array, scores: Array, locations: Array) -> tuple[float, Array]:
    """Return U/√(σ² + floor) and its gradient by the locations, without forming τ.

    Below, δ = x − v. Arrays are (n, J) per row and location, or (J, d) like the locations.
    """
    count, norm = len(x), 1 / math.sqrt(locations.size)

    def along_offsets(weights: Array) -> Array:  # Σᵢ weight·δ
        total: Array = weights.T @ x - weights.sum(axis=0)[:, None] * locations
        return total

    def offsets_on(vectors: Array) -> Array:  # δ·vector
        products: Array = x @ vectors.T - (locations * vectors).sum(axis=1)
        return products

    def weighted_sum(weights: Array) -> Array:  # Σᵢ weightᵢ·τ
        column = weights[:, None]
        total: Array = norm * ((column * k).T @ scores - along_offsets(column * k3))
        return total

    def pull_back(weights: Array, vectors: Array) -> Array:  # the gradient of Σᵢ weightᵢ·τ·vector
        pulls = weights[:, None] * k3 * (scores @ vectors.T - 3 * k2 * offsets_on(vectors))
        gradient: Array = norm * (along_offsets(pulls) + (weights @ k3)[:, None] * vectors)
        return gradient

    squared = (np.square(x).sum(axis=1)[:, None] - x @ locations.T - offsets_on(locations)).clip(0)
    k2 = 1 / (1 + squared)
    k = np.sqrt(k2)
    k3, k4 = k * k2, k2 * k2
    score_norms = np.square(scores).sum(axis=1)[:, None]
    score_offsets = (scores * x).sum(axis=1)[:, None] - scores @ locations.T

    uniform = np.full(count, 1 / count)
    mean = weighted_sum(uniform)
    mean_norm = float(np.vdot(mean, mean))
    on_mean = norm * (k * (scores @ mean.T) - k3 * offsets_on(mean)).sum(axis=1)
    own = norm**2 * float((k2 * (score_norms - 2 * k2 * score_offsets + k4 * squared)).sum())
    pairs = count * (count - 1)
    signal = (count**2 * mean_norm - own) / pairs
    noise = max(4 * (float(on_mean @ on_mean) / count - mean_norm**2), 0) + VARIANCE_FLOOR

    by_mean_norm = 2 * pull_back(uniform, mean)
    own_pulls = 2 * k4 * (score_norms - 4 * k2 * score_offsets + 3 * k4 * squared - k2)
    by_own = norm**2 * (along_offsets(own_pulls) + 2 * k4.T @ scores)
    by_signal = (count**2 * by_mean_norm - by_own) / pairs
    by_noise = 8 * (
        pull_back(on_mean / count, mean)
        + pull_back(uniform, weighted_sum(on_mean / count))
        - mean_norm * by_mean_norm
    )
    std = math.sqrt(noise)
    return signal / std, (by_signal - signal * by_noise / (2 * noise)) / std
