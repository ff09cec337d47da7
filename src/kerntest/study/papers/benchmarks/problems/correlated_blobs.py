"""The 3 × 3 blobs of Liu et al. (2020), as Kübler et al. (2022) ran them."""

import math

import numpy as np

from kerntest.arrays import Array

QUESTION = "two_sample"
VARIANCE = 0.03
#: The off-diagonal of each blob's Σ, row by row.
COVARIANCES = (-0.02, -0.022, -0.024, -0.026, 0, 0.02, 0.022, 0.024, 0.026)


def draw(rng: np.random.Generator, *, n: int) -> dict[str, Array]:
    blobs, noise = rng.integers(9, size=(2, n)), rng.standard_normal((2, n, 2))
    centres = np.stack(np.divmod(blobs, 3), axis=-1)
    factors = np.linalg.cholesky([[[VARIANCE, each], [each, VARIANCE]] for each in COVARIANCES])
    # The published runs multiply a row by the lower factor L, so y's covariance is LᵀL and not Σ.
    return {
        "x": centres[0] + math.sqrt(VARIANCE) * noise[0],
        "y": centres[1] + np.einsum("ni,nij->nj", noise[1], factors[blobs[1]]),
    }
