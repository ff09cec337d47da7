"""The witness function, which says where two samples differ."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array, FeatureMaps, Rows
from kerntest.inputs import Sample, as_sample, match_columns
from kerntest.parallel import in_order

CHUNK_ROWS = 1024


@dataclass(frozen=True, eq=False)
class Witness:
    """A function of points that is positive where x is denser than y, and negative where y is."""

    #: The name of the kernel that it comes from, or "single columns" for the rank features.
    kernel: str
    _features: FeatureMaps
    _coefficients: Array
    #: An empty sample with the data's column names and origin, to read `points` in the same way.
    _layout: Sample

    def __call__(self, points: ArrayLike) -> Array:
        """Return the (n,) values at (n, d) `points`, or the value at one point of shape (d,)."""
        width = self._layout.values.shape[1]
        single = np.ndim(points) == (1 if width > 1 else 0)
        given = np.reshape(points, (1, -1)) if single else points
        sample = match_columns(
            self._layout, as_sample("points", given, chunk=True), ("`x`", "points")
        )
        rows = Rows(sample.measured_from(self._layout.origin).values)
        values = evaluate(self._features, self._coefficients, rows)
        return values.reshape(()) if single else values

    def __repr__(self) -> str:
        return f"Witness({self.kernel})"


def evaluate(features: FeatureMaps, coefficients: Array, rows: Rows) -> Array:
    """Return the (n, p) features of `rows` times `coefficients`, of shape (p,) or (p, k)."""

    def chunk(start: int) -> Array:
        values: Array = features.values(rows[start : start + CHUNK_ROWS])[0] @ coefficients
        return values

    return np.concatenate(list(in_order(chunk, range(0, max(len(rows), 1), CHUNK_ROWS))))
