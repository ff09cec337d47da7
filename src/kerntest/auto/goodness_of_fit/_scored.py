"""The rows and their scores, freed of their units, under the signs that all families share."""

from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Rows, ScaledRows
from kerntest.auto.features.landmarks import reference_count
from kerntest.estimators.pairs import PairFunction
from kerntest.resampling.signs import Signs

#: Enough for the complete statistic of 2000 rows.
PAIRS = 4_000_000
#: With more columns, the scores' covariance costs more than the kernels.
WHITENED_COLUMNS = 300
CHUNK_VALUES = 500_000


@dataclass(frozen=True, eq=False)
class Scored:
    """Scaled rows `x` and their `scores`, and the Stein `kernels` with their `weights`."""

    x: Rows
    scores: Rows
    signs: Signs
    kernels: PairFunction
    weights: Array
    superdiagonals: int

    @property
    def reference(self) -> slice:
        """The rows that set scales and directions."""
        return slice(reference_count(len(self.x), self.x.width))

    @property
    def has_relations(self) -> bool:
        """Whether the rows can show how their columns go together."""
        return self.x.width > 1 and len(self.x) >= 8


def without_units(x: Rows, scores: Rows) -> tuple[Rows, Rows]:
    """Return centred points and their scores, in units that make each column's scores about 1."""
    step, origin = max(1, CHUNK_VALUES // x.width), x[:1][0]
    total = sum((x[at : at + step] - origin).sum(axis=0) for at in range(0, len(x), step))
    centre, head = origin + total / len(x), slice(reference_count(len(x), x.width))
    factors = _typical_size(scores[head])
    if not factors.all():  # where the model is flat, only the data have a scale
        spread = _typical_size(x[head] - centre)
        factors = np.where(factors > 0, factors, 1 / np.where(spread > 0, spread, 1))
    points = ScaledRows(x.values, x.order, centre=centre, factors=factors)
    scores = ScaledRows(scores.values, scores.order, centre=np.zeros(x.width), factors=1 / factors)
    # Every statistic reads the rows again, so a small sample is scaled once.
    return (Rows(points[:]), Rows(scores[:])) if len(x) <= step else (points, scores)


def _typical_size(values: Array) -> Array:
    """Return the upper quartile of each column's absolute values, unless that is tiny.

    The root mean square of a skewed score varies with its mean, which would bias the KSD.
    """
    quartiles = np.sort(np.abs(values.T))[:, 3 * len(values) // 4]
    sizes: Array = np.maximum(quartiles, np.sqrt(np.square(values).mean(axis=0)) / 4)
    return sizes
