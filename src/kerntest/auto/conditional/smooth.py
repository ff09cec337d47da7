"""Products of the residuals' rank features, for each pair of columns."""

from collections.abc import Iterator

from kerntest.auto.combiner import Evidence, one_or_all
from kerntest.auto.conditional._residuals import Residuals
from kerntest.auto.features.column_pairs import (
    pair_factors,
    smooth_dependence,
)

#: Those of the statistics that one pair of columns is dependent, and that all pairs are.
WEIGHTS = (3.0, 1.0)


def evidence(residuals: Residuals) -> Iterator[Evidence]:
    factors, columns = pair_factors(residuals.x, residuals.y, residuals.pairings, smooth_dependence)
    yield from one_or_all("smooth", factors, WEIGHTS, columns)
