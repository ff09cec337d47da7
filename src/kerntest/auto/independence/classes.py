"""Indicators of classes, for labels in any order: categories, and numbers of few values."""

import math
from collections.abc import Iterator

from kerntest.auto.combiner import Evidence, one_or_all
from kerntest.auto.features.column_pairs import (
    ColumnFeatures,
    dependence_in_many,
    pair_factors,
)
from kerntest.auto.independence._paired import Paired, Side

WEIGHTS = (1.0, 1.0)
#: How many products all pairs of columns may have.
PRODUCTS = 16_384


def evidence(paired: Paired) -> Iterator[Evidence]:
    for sides in _features(paired.x, paired.y):
        factors, columns = pair_factors(*sides, paired.pairings, dependence_in_many)
        yield from one_or_all("classes", factors, WEIGHTS, columns)


def _features(x: Side, y: Side) -> Iterator[tuple[ColumnFeatures, ColumnFeatures]]:
    most = max(min(len(x.rows) // 4, 128), 4)
    if pairs := len(x.labelled) * len(y.numeric):
        classes, count = _counts(pairs, most)
        yield x.indicators(classes), y.smooth(count)
    if pairs := len(x.numeric) * len(y.labelled):
        classes, count = _counts(pairs, most)
        yield x.smooth(count), y.indicators(classes)
    if pairs := len(x.labelled) * len(y.labelled):
        classes = min(max(math.isqrt(PRODUCTS // pairs), 8), most)
        yield x.indicators(classes), y.indicators(classes)


def _counts(pairs: int, most: int) -> tuple[int, int]:
    """Return how many indicators to take of one column, and smooth features of the other."""
    count = 2 if pairs * 32 <= PRODUCTS else 1
    return min(max(PRODUCTS // (pairs * count), 16), most), count
