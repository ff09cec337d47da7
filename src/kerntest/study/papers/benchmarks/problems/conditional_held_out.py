"""Five more conditional problems. No setting of `auto` may be chosen on them.

The strengths were fixed before `auto` was written. At n = 500, they gave KCI or RCIT a middling
power. At a strength of 0, x and y are functions of z and of noise that is each one's own.
"""

import numpy as np
from numpy.random import Generator

from kerntest.arrays import Array
from kerntest.study.papers.benchmarks.problems._held_out import HeldOut, numbered

QUESTION = "conditional"
#: x and y, each (n,), and z.
Triple = tuple[Array, Array, Array]


def draw(
    rng: Generator, *, n: int, number: int, hypothesis: str = "alternative"
) -> dict[str, Array]:
    x, y, z = numbered(PROBLEMS, number).draw(rng, n, hypothesis)
    return {"x": x[:, None], "y": y[:, None], "given": z}


def varying_spread(rng: Generator, n: int, strength: float) -> Triple:
    """The noise of both x and y is wider where z's first column is high."""
    z, (e, own) = rng.standard_normal((n, 3)), rng.standard_normal((2, n))
    spread = 0.5 * np.exp(0.6 * z[:, 0])
    return (
        np.sin(z[:, 1]) + spread * e,
        0.5 * (z[:, 1] + z[:, 2]) + spread * (own + strength * e),
        z,
    )


def sites(rng: Generator, n: int, strength: float) -> Triple:
    """z is the code of one of eight sites, and an age. Each site has its own level and slope."""
    site, age = rng.integers(8, size=n), rng.uniform(20, 80, n)
    levels, slopes = rng.standard_normal((2, 8))
    shared, (e, own) = levels[site] + slopes[site] * (age - 50) / 40, rng.standard_normal((2, n))
    return shared + e, 0.7 * shared + own + strength * e, np.column_stack([site, age])


def skewed_and_heavy_tailed(rng: Generator, n: int, strength: float) -> Triple:
    """Log-normal z, and Student's noise inside the curves that give x and y."""
    logs, (e, own) = rng.standard_normal((n, 2)), rng.standard_t(3, (2, n))
    x = np.exp(0.3 * logs.sum(axis=1) + 0.2 * np.arcsinh(e))
    return x, np.cbrt(2 + logs[:, 0] + own + strength * e), np.exp(logs)


def treatment_and_count(rng: Generator, n: int, strength: float) -> Triple:
    """x is a yes or no, and y a count. Both are more likely at a high risk, which z sets."""
    z = rng.standard_normal((n, 4))
    risk = 0.6 * z[:, 0] + 0.5 * np.tanh(z[:, 1] * z[:, 2])
    x = (rng.logistic(size=n) < 1.5 * risk - 0.5).astype(np.float64)
    return x, rng.poisson(np.exp(0.6 * risk + strength * x)).astype(np.float64), z


def changing_sign(rng: Generator, n: int, strength: float) -> Triple:
    """Both jump where z's second column does. Their noises' correlation has the first's sign."""
    z, (e, own) = rng.uniform(-1, 1, (n, 2)), rng.standard_normal((2, n))
    jump = z[:, 1] > 0.3
    return jump + e, z[:, 0] + jump + own + strength * np.sign(z[:, 0]) * e, z


PROBLEMS = [
    HeldOut(varying_spread, 0.13),
    HeldOut(sites, 0.1),
    HeldOut(skewed_and_heavy_tailed, 0.12),
    HeldOut(treatment_and_count, 0.25),
    HeldOut(changing_sign, 0.2),
]
