"""Numbers that sum up a whole row, against reference rows that were drawn without labels."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from kerntest.arrays import Array

#: The nearest reference row is found in each of this many groups, which costs less than sorting.
GROUPS = 8
#: A squared distance below this, relative to the row's squared norm, is the row's own.
SAME = 1e-4
#: The covariance of more columns than this is fitted to no more rows than this.
LARGEST_EIGENPROBLEM = 400
SUMMARIES = ("norm", "mahalanobis", "alignment", "nearest", "neighbours")


def fitted_rows(width: int) -> slice:
    """Return which rows to fit the summaries of `width` columns to."""
    return slice(LARGEST_EIGENPROBLEM if width > LARGEST_EIGENPROBLEM else None)


@dataclass(frozen=True, eq=False)
class RowSummaries:
    """Maps (n, d) standardised rows to their (n, 5) `SUMMARIES`.

    They are the squared norm; the same under the inverse covariance, with a ridge; the squared
    inner products with the other rows, over the norm; and the log distances to the nearest row and
    to the nearest few. The first three are a row's norm under three powers of the covariance.
    """

    reference: Array
    #: (d, components): the principal axes, each scaled by the root of the share that it removes.
    shrinking: Array

    @classmethod
    def of(cls, rows: Array, references: int) -> Self:
        """Fit the covariance to (n, d) float32 `rows`, and keep `references` of them."""
        count, width = rows.shape
        ridge = 0.01 + width / count
        gram = rows.T @ rows if width <= count else rows @ rows.T
        variances, vectors = np.linalg.eigh(gram.astype(float) / count)
        variances = variances.clip(1e-9)
        if width > count:
            vectors = rows.T @ (vectors / np.sqrt(count * variances))
        shrinking = vectors * np.sqrt(variances / (variances + ridge))
        kept = min(references, count) // GROUPS * GROUPS
        return cls(np.ascontiguousarray(rows[:kept]), shrinking.astype(np.float32))

    def norms(self, rows: Array) -> tuple[Array, Array]:
        """Return the first two summaries, which need no reference rows."""
        norms, projected = np.vecdot(rows, rows), rows @ self.shrinking
        return norms, norms - np.vecdot(projected, projected)

    def __call__(self, rows: Array) -> Array:
        norms, mahalanobis = self.norms(rows)
        closeness = self._shifted @ np.column_stack([rows, np.ones(len(rows), rows.dtype)]).T
        nearest = norms - 2 * closeness.reshape(GROUPS, -1, len(rows)).max(axis=1)
        floor = SAME * (1 + norms)
        logs = np.sort(np.log(np.maximum(nearest, floor)), axis=0)
        itself = logs[0] <= np.log(floor)
        logs = np.where(itself, logs[1:], logs[:-1])
        inner = rows @ self._root.T
        alignment = (np.vecdot(inner, inner) - itself * norms**2) / norms.clip(1e-6)
        return np.column_stack([norms, mahalanobis, alignment, logs[0], logs.mean(axis=0)])

    @cached_property
    def _shifted(self) -> Array:
        """Its product with a row u and a 1 is r·u − |r|²/2, for each reference row r."""
        return np.column_stack([self.reference, np.vecdot(self.reference, self.reference) / -2])

    @cached_property
    def _root(self) -> Array:
        """No more rows than columns, with the same sum of squared inner products as `reference`."""
        count, width = self.reference.shape
        return self.reference if count <= width else np.asarray(np.linalg.qr(self.reference, "r"))
