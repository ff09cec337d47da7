"""The witness function, which says where two samples differ."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from kerntest.arrays import Array, FeatureMaps, Rows
from kerntest.inputs.schema import Schema
from kerntest.parallel import in_order

CHUNK_ROWS = 2048

#: From (n, d) features to (n,) values.
RowFunction = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class Witness:
    """A function of points that is positive where x is denser than y, and negative where y is."""

    #: The name of the kernel that it comes from, or "single columns".
    kernel: str
    function: RowFunction
    schema: Schema

    def __call__(self, points: Any) -> Array:
        """Return the (n,) values at n `points`, given as `x` was, or the value at one point."""
        values = self.at_stored(self.schema.read("points", points))
        axes = len(points.shape) if hasattr(points, "shape") else np.asarray(points, object).ndim
        single = axes == (1 if len(self.schema.offsets) > 1 else 0) and len(values) == 1
        return values.reshape(()) if single else values

    def at_stored(self, stored: Array) -> Array:
        return evaluate(self.function, self.schema.rows(stored))

    def __repr__(self) -> str:
        return f"Witness({self.kernel})"


@dataclass(frozen=True, eq=False)
class LinearFunction:
    """Features times their `coefficients`, plus another function if there is one."""

    features: FeatureMaps
    coefficients: Array
    added: RowFunction | None = None

    def __call__(self, rows: Array) -> Array:
        [features] = self.features.values(rows)
        # Unlike a matrix product, this gives equal rows equal values in single precision too.
        values: Array = np.vecdot(features, self.coefficients.astype(features.dtype)).astype(float)
        return values if self.added is None else values + self.added(rows)


def evaluate(function: RowFunction, rows: Rows) -> Array:
    def chunk(start: int) -> Array:
        return function(rows[start : start + CHUNK_ROWS])

    return np.concatenate(list(in_order(chunk, range(0, max(len(rows), 1), CHUNK_ROWS))))
