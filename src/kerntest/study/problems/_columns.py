"""Independent columns of the kinds on which a test's level is measured."""

import numpy as np

from kerntest.arrays import Array
from kerntest.inputs.options import check_choice


def columns(rng: np.random.Generator, n: int, kind: str) -> Array:
    """Three continuous columns, three discrete ones, or one that is rounded and half zeros."""
    check_choice("kind", kind, ["continuous", "discrete", "tied"])
    if kind == "continuous":
        return np.column_stack([rng.standard_normal(n), rng.exponential(size=n), rng.random(n)])
    if kind == "discrete":
        counts = [rng.poisson(2, n), rng.binomial(1, 0.3, n), rng.integers(1, 6, n)]
        return np.column_stack(counts).astype(np.float64)
    return np.maximum(rng.standard_normal((n, 1)), 0).round(1)
