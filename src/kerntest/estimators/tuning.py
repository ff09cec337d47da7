"""Climb the power of a feature test: Hotelling's statistic, with a ridge."""

import math
from dataclasses import replace

import numpy as np

from kerntest.arrays import Array
from kerntest.estimators.features import Features


def hotelling_objective(values: Array, ridge: float) -> tuple[float, Array]:
    """Return n·z̄ᵀ(Σ + ridge·I)⁻¹z̄ for the rows z of `values`, and its gradient by them."""
    count, width = values.shape
    mean = values.mean(axis=0)
    centred = values - mean
    solved = np.linalg.solve(centred.T @ centred / count + ridge * np.eye(width), mean)
    return count * float(mean @ solved), 2 * np.outer(1 - centred @ solved, solved)


def ascend(
    features: Features, gradient: tuple[Array, float], length: float, steepest: float
) -> Features:
    """Move the points by `length`, and the scale by `length` times its slope up to `steepest`."""
    by_points, by_scale = gradient
    norm = math.sqrt(np.vdot(by_points, by_points)) or 1.0
    # Only the scale's square matters, so a step through 0 comes out on the other side.
    scale = abs(features.scale + length * min(max(by_scale, -steepest), steepest))
    points = features.points + length / norm * by_points
    return replace(features, points=points, scale=scale or features.scale)


def fitted_normal_draws(
    rows: Array, count: int, rng: np.random.Generator, *, ridge: float, power: float = 1.0
) -> Array:
    """Draw from a normal distribution of the rows' mean and the covariance (C + ridge·I)^power."""
    mean = rows.mean(axis=0)
    centred = (rows - mean) / math.sqrt(len(rows) - 1)
    # Of the two products, the smaller has all the non-zero eigenvalues.
    if len(rows) < rows.shape[1]:
        variances, vectors = np.linalg.eigh(centred @ centred.T)
        kept = variances > 1e-12 * variances[-1]
        variances, axes = variances[kept], centred.T @ vectors[:, kept] / np.sqrt(variances[kept])
    else:
        variances, axes = np.linalg.eigh(centred.T @ centred)
    floor = ridge ** (power / 2)
    excess = (variances.clip(0) + ridge) ** (power / 2) - floor
    noise = rng.standard_normal((count, rows.shape[1]))
    draws: Array = mean + floor * noise + (noise @ axes * excess) @ axes.T
    return draws
