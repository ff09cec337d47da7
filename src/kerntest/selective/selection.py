"""Choose a direction from whitened statistics, and find its null distribution given that choice.

Everything works on a leading axis of trials. The distributions are those of Corollary 1 and
Theorem 1 of Kübler et al. (2020), restated for a standard normal point w and unit vectors g:
selecting maximises the projection of w, either among the g or over the cone that they span.
"""

from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Integers, Mask
from kerntest.results import Outcome
from kerntest.selective.cone import Solver
from kerntest.selective.tails import log_chi_tail, log_normal_tail

# Unit vectors closer than this are one candidate, and their difference is rounding noise.
SAME_DIRECTION = 1e-9


@dataclass(frozen=True)
class Selection:
    """The unit `direction` (trials, d) made of the `active` columns of `candidates`."""

    candidates: Array
    active: Mask
    direction: Array

    def project(self, points: Array) -> Array:
        projection: Array = np.vecdot(self.direction, points)
        return projection

    def unadjusted(self, points: Array) -> Outcome:
        """Test `points` as if they had played no part in the selection."""
        statistic = self.project(points)
        return self._outcome(statistic, log_normal_tail(statistic))

    def adjusted(self, points: Array, dimension: Integers | None = None) -> Outcome:
        """Test the `points` that made the selection; the active columns span `dimension`."""
        if dimension is None:
            dimension = span_dimension(self.candidates, self.active, SAME_DIRECTION)
        statistic = self.project(points)
        log_pvalue = log_normal_tail(statistic, statistic - self.margin(points))
        face = dimension > 1
        log_pvalue[face] = log_chi_tail(statistic[face], dimension[face])
        return self._outcome(statistic, log_pvalue)

    def margin(self, points: Array) -> Array:
        """Return how far the statistic could fall before a rival overtook it: t − V⁻."""
        # 1 − cos is half a squared difference, which keeps its digits for near neighbours.
        differences = self.direction[..., None] - self.candidates
        gaps = np.square(differences).sum(axis=-2) / 2
        leads = np.vecdot(differences.mT, points[:, None, :])
        opposed = gaps > 1  # under a singular covariance, even an active column can point back
        rivals = (
            (~self.active | opposed) & self.candidates.any(axis=-2) & (gaps > SAME_DIRECTION**2)
        )
        margins = np.divide(leads, gaps, out=np.full_like(leads, np.inf), where=rivals)
        margin: Array = margins.min(axis=-1)
        return margin

    def _outcome(self, statistic: Array, log_pvalue: Array) -> Outcome:
        # Where no statistic varies there is no direction, and no evidence.
        return Outcome(statistic, np.where(self.direction.any(axis=-1), log_pvalue, 0.0))


def select_one(generators: Array, points: Array) -> Selection:
    """Select the column of `generators` along which each point reaches furthest."""
    candidates = _unit(generators, axis=-2)
    reach = np.vecdot(candidates.mT, points[:, None, :])
    best = np.where(candidates.any(axis=-2), reach, -np.inf).argmax(axis=-1)
    active = np.arange(points.shape[-1]) == best[:, None]
    return Selection(candidates, active, candidates[np.arange(len(points)), :, best])


def select_mixture(generators: Array, points: Array, solver: Solver) -> Selection:
    """Select the best non-negative mixture of the columns of `generators`."""
    single = select_one(generators, points)
    weights = solver(single.candidates, points)
    # With no positive reach the projection is 0, and the best mixture is a single column.
    mixed = (np.count_nonzero(weights, axis=-1) > 1)[:, None]
    direction = _unit(np.vecdot(single.candidates, weights[:, None, :]), axis=-1)
    return Selection(
        single.candidates,
        np.where(mixed, weights != 0, single.active),
        np.where(mixed, direction, single.direction),
    )


def span_dimension(generators: Array, active: Mask, tolerance: Array | float) -> Integers:
    """Return the number of singular values of the `active` columns above `tolerance`."""
    dimension: Integers = np.linalg.matrix_rank(generators * active[:, None, :], tol=tolerance)
    return dimension


def _unit(vectors: Array, axis: int) -> Array:
    lengths = np.linalg.norm(vectors, axis=axis, keepdims=True)
    unit: Array = vectors / np.where(lengths > 0, lengths, 1.0)
    return unit
