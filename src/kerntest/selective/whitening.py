"""Coordinates in which jointly normal statistics are independent, with unit variances."""

from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Integers

DEFAULT_CUTOFF = 1e-12


@dataclass(frozen=True)
class Whitening:
    """A factorisation of each of a batch of covariances, of shape (trials, d, d).

    With w = `apply(tau)`, the inner product of w and column u of `roots` is τ_u, and that with
    column u of `inverse_roots` is (Σ⁺τ)_u, both up to a positive factor. Directions that were
    left out are rows of zeros, and statistics that were left out are columns of zeros.
    """

    roots: Array
    inverse_roots: Array
    scales: Array
    rank: Integers

    def apply(self, tau: Array) -> Array:
        """Map `tau` (trials, d) to coordinates that are standard normal under the null."""
        points: Array = np.vecdot(self.inverse_roots, (tau * self.scales)[:, None, :])
        return points


def whiten(
    covariance: Array,
    *,
    cutoff: float = DEFAULT_CUTOFF,
    rescale: bool = True,
    min_variance: float = 0.0,
) -> Whitening:
    """Factorise covariances, leaving out eigenvalues below `cutoff` times the largest.

    Statistics of variance up to `min_variance` go first. With `rescale` the rest get unit
    variances, so that their units do not decide what is cut.
    """
    variances = np.diagonal(covariance, axis1=-2, axis2=-1)
    varies = variances > min_variance
    scales = varies / np.sqrt(np.where(varies & rescale, variances, 1.0))
    eigenvalues, vectors = np.linalg.eigh(covariance * scales[..., None] * scales[..., None, :])
    # Negative eigenvalues are rounding errors, so positive ones of their size are too.
    noise = np.maximum(cutoff * eigenvalues[..., -1:], -2 * eigenvalues[..., :1])
    kept = eigenvalues > noise
    std = np.sqrt(np.where(kept, eigenvalues, 1.0))[..., None]
    directions = vectors.mT * kept[..., None] * varies[..., None, :]
    return Whitening(directions * std, directions / std, scales, kept.sum(axis=-1))
