"""Centring and scaling, so that results do not depend on the data's origin and units."""

from dataclasses import dataclass
from typing import Self

from kerntest.arrays import Array
from kerntest.kernels.bandwidths import central_row, median_distance


@dataclass(frozen=True)
class Frame:
    """Standardises rows by one scale for all columns: (rows − `centre`) / `unit`."""

    centre: Array | float = 0.0
    unit: float = 1.0

    @classmethod
    def of(cls, rows: Array) -> Self:
        """Centre (n, d) `rows`, and scale their median pairwise distance to 1."""
        return cls(central_row(rows), median_distance(rows))

    def enter(self, rows: Array) -> Array:
        """Return the standardised (n, d) `rows`."""
        return (rows - self.centre) / self.unit
