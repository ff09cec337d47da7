"""An instance of Proposition 1: two characteristic functions that differ only near the origin.

They are the triangles max(0, 1 − |t|/w), of two widths w. Both are integrable, as Theorem 1 needs.
"""

import numpy as np
from scipy import special

from kerntest.arrays import Array

QUESTION = "two_sample"
#: Q's width, as a share of P's.
NARROWER = 0.25


def draw(rng: np.random.Generator, *, n: int, epsilon: float, frequencies: int) -> dict[str, Array]:
    wide = width(epsilon, frequencies)
    return {"x": _fejer(rng, n) / wide, "y": _fejer(rng, n) / (NARROWER * wide)}


def width(epsilon: float, frequencies: int) -> float:
    """Return the w that so many standard normal frequencies all exceed with chance 1 − ε/2.

    The proposition asks for at least 1 − ε. At exactly that, no number of trials could show it.
    """
    return float(-special.ndtri((1 - epsilon / 2) ** (1 / frequencies) / 2))


def _fejer(rng: np.random.Generator, n: int) -> Array:
    """Draw a column whose triangle has width 1. Half of it has the density sin²(u)/(πu²)."""
    kept = np.empty(0)
    while len(kept) < n:
        top, bottom, chance = rng.uniform(-1, 1, (3, n))
        u = top / bottom  # whose density is min(1, 1/u²)/4
        kept = np.append(kept, u[np.abs(chance) * np.minimum(u**2, 1) < np.sin(u) ** 2])
    return 2 * kept[:n, None]
