"""A model's scores at the rows of a sample, and at other points if the user gave a function."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from kerntest.arrays import Array
from kerntest.inputs.samples import SCORE_CHUNK

CHECKED_ROWS = 5


@dataclass(frozen=True, eq=False)
class Scores:
    """The argument `name` has these `values` at the (n, d) `points`. `function` takes (m, d)."""

    name: str
    points: Array
    values: Array
    function: Callable[[Array], Any] | None = None

    @cached_property
    def can_be_probed(self) -> bool:
        """Whether it is a function of a point alone, and not of the row's number or the batch."""
        if self.function is None:
            return False
        known = self.values[-CHECKED_ROWS:]
        errors = np.abs(self.at(self.points[-CHECKED_ROWS:]) - known)
        return bool((errors <= 1e-3 * np.abs(known).max(axis=0)).all())

    def at(self, points: Array) -> Array:
        """Return the scores, or NaN where there are none: the points may be outside the support."""
        step = max(1, SCORE_CHUNK // points.shape[1])
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            starts = range(0, len(points), step)
            return np.vstack([self._tried(points[start : start + step]) for start in starts])

    def _tried(self, points: Array) -> Array:
        assert self.function is not None
        # A row of the sample goes first, since a function may squeeze a single row.
        batch = np.vstack([self.points[:1], points], dtype=np.float64)
        try:
            found = np.ma.filled(np.ma.asarray(self.function(batch), np.float64), np.nan)
            return np.asarray(found).reshape(batch.shape)[1:]
        except Exception:
            if len(points) == 1:
                return np.full(points.shape, np.nan)
            return np.vstack([self._tried(half) for half in np.array_split(points, 2)])
