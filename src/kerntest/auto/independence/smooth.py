"""Smooth rank features of two columns, for monotone dependence and changes of spread."""

from collections.abc import Iterator

from kerntest.auto.combiner import Evidence, one_or_all
from kerntest.auto.features.column_pairs import (
    affordable_count,
    pair_factors,
    smooth_dependence,
)
from kerntest.auto.independence._paired import Paired

#: Those of the statistics that one pair of columns is dependent, and that all pairs are.
WEIGHTS = (3.0, 1.0)


def evidence(paired: Paired) -> Iterator[Evidence]:
    x, y = paired.x, paired.y
    if pairs := len(x.numeric) * len(y.numeric):
        left, right = (each.smooth(affordable_count(pairs)) for each in (x, y))
        factors, columns = pair_factors(left, right, paired.pairings, smooth_dependence)
        yield from one_or_all("smooth", factors, WEIGHTS, columns)
