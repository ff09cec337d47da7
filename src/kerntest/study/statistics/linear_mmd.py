"""One Σ and every τ of a trial, which serve all kernel sets and linear-time methods."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from kerntest.arrays import Rows
from kerntest.estimators.linear import LinearStatistics, linear_statistics
from kerntest.kernels.collection import KernelCollection
from kerntest.kernels.definitions import Polynomial
from kerntest.study.store import Arrays

RESULT = LinearStatistics


def compute(
    draw: Arrays,
    rng: np.random.Generator,
    *,
    kernels: Sequence[Any],
    bandwidths: Sequence[float] | None = None,
    shares: Sequence[float] = (),
) -> LinearStatistics:
    """`kernels` holds the library's names, and ``{degree: 3}`` for a polynomial kernel."""
    x, y = Rows(draw["x"]), Rows(draw["y"])
    entries = [Polynomial(**entry) if isinstance(entry, dict) else entry for entry in kernels]
    chosen = KernelCollection(entries, bandwidths).for_samples(x, y, jit=True)
    return linear_statistics(x, y, chosen, shares, jit=True)
