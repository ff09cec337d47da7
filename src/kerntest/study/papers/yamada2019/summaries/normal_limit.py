"""Corollaries 3 and 4 against simulation: the share of estimates below each normal quantile."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from kerntest.arrays import Array
from kerntest.estimators.designs import random_design
from kerntest.estimators.featurewise import ColumnPairs
from kerntest.study.summaries import TableInputs, TableJob
from kerntest.study.table import CsvTable, Row

PROBABILITIES = np.arange(1, 20) / 20
NODES = 32


class Moments(NamedTuple):
    mmd: float
    #: The paper's σ², the variance of h; and its σᵤ², four times that of h's mean given one row.
    pair_variance: float
    row_variance: float


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    """Each of the option `cases` has a `ratio`, a `shift` and sizes `n`, which get the `trials`."""
    rng, table = np.random.default_rng(0), CsvTable()
    for case in job["options"]["cases"]:
        for n, trials in zip(case["n"], job["options"]["trials"], strict=True):
            table += _rows(case, n, trials, rng)
    return table


@cache
def moments(shift: float) -> Moments:
    """Integrate h for N(0, 1) against N(`shift`, 1), at bandwidth 1, by Gauss–Hermite's rule."""

    def kernel(a: Array, b: Array) -> Array:
        values: Array = np.exp(-((a[:, None] - b) ** 2) / 2)
        return values

    nodes, masses = special.roots_hermitenorm(NODES)
    x, y = np.repeat(nodes, NODES), np.tile(nodes + shift, NODES)
    weights = np.outer(masses, masses).ravel() / masses.sum() ** 2
    h = kernel(x, x) + kernel(y, y) - kernel(x, y) - kernel(y, x)
    mmd = weights @ h @ weights
    return Moments(mmd, weights @ (h - mmd) ** 2 @ weights, 4 * weights @ (h @ weights - mmd) ** 2)


def _rows(case: dict[str, Any], n: int, trials: int, rng: np.random.Generator) -> Iterator[Row]:
    ratio, shift = case["ratio"], case["shift"]
    # For each limit: the shift, the number ℓ of pairs, and the limit γ of ℓ/n.
    limits = {
        "null": (0, ratio * n, ratio),
        "alternative": (shift, ratio * n, ratio),
        "few pairs": (shift, ratio * math.isqrt(n), 0),
    }
    for limit, (mean, pairs, gamma) in limits.items():
        mmd, pair_variance, row_variance = moments(mean)
        estimates = np.array([_estimate(n, mean, pairs, rng) for _ in range(trials)])
        scores = (estimates - mmd) * math.sqrt(pairs / (pair_variance + gamma * row_variance))
        labels = {"limit": limit, "ratio": ratio, "shift": shift, "n": n, "trials": trials}
        for probability in PROBABILITIES:
            below = int(np.sum(scores <= special.ndtri(probability)))
            yield labels | {"probability": float(probability), "below": below}


def _estimate(n: int, mean: float, pairs: int, rng: np.random.Generator) -> float:
    x, y = rng.standard_normal((2, n, 1), np.float32)
    scaled = ColumnPairs(x / math.sqrt(2), (y + mean) / math.sqrt(2))
    return float(random_design(n, pairs, rng).estimate(scaled).item())
