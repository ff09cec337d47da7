"""A scale for each column, so that kernels do not depend on the data's origins and units."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers

# Kernels cannot tell larger values apart, and their squares must fit in float32.
CLIP = 1e5
#: A column of categories takes up to this many coordinates.
CATEGORY_COORDINATES = 16


@dataclass(frozen=True, eq=False)
class ColumnScaler:
    """Standardises each column by its own `centre` and `unit`, both of shape (d,)."""

    centre: Array
    unit: Array | float

    @classmethod
    def of(cls, reference: Array) -> Self:
        """Centre each column of (n, d) `reference` on its median, and scale its middle 95% to 1.

        If that interval has no width, the range is used. Dividing by the standard deviation would
        inflate a nearly constant column, and with it that column's noise.
        """
        ascending = np.sort(reference.T, axis=1).T
        trimmed, last = len(reference) // 40, len(reference) - 1
        middle, whole = (ascending[last - cut] - ascending[cut] for cut in (trimmed, 0))
        unit = np.where(middle > 0, middle, np.where(whole > 0, whole, np.inf))
        return cls(ascending[last // 2].copy(), unit)

    def transform(self, rows: Array) -> Array:
        """Return the standardised (n, d) `rows`, clipped to ±`CLIP`."""
        points: Array = ((rows - self.centre) / self.unit).clip(-CLIP, CLIP)
        return points


@dataclass(frozen=True, eq=False)
class MixedScaler:
    """Standardises the `numeric` columns, and turns each column of codes into `points`.

    Two categories lie 1 apart, like the values of a yes/no column. That is exact among the most
    common ones, and holds on average for the rest, which get fixed random directions.
    """

    numeric: Integers
    scaler: ColumnScaler
    points: dict[int, Array]

    @classmethod
    def of(cls, reference: Array, categories: Integers) -> Self:
        numeric, points = np.flatnonzero(categories == 0), {}
        for column in np.flatnonzero(categories).tolist():
            count, width = (
                int(categories[column]),
                min(int(categories[column]), CATEGORY_COORDINATES),
            )
            rarer = np.random.default_rng(0).normal(size=(count - width, width))
            directions = np.vstack([np.eye(width), rarer / np.linalg.norm(rarer, axis=1)[:, None]])
            points[column] = directions / np.sqrt(2)
        return cls(numeric, ColumnScaler.of(reference[:, numeric]), points)

    def transform(self, rows: Array) -> Array:
        placed = (each.take(rows[:, at].astype(np.intp), 0) for at, each in self.points.items())
        return np.hstack([self.scaler.transform(rows.take(self.numeric, 1)), *placed])
