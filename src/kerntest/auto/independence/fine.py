"""Many cosines of one column's rank with smooth features of another, for fine structure."""

from collections.abc import Iterator

from kerntest.auto.combiner import Evidence, one_or_all
from kerntest.auto.features.column_pairs import (
    dependence_in_many,
    pair_factors,
)
from kerntest.auto.independence._paired import SEARCHED_ROWS, Paired

WEIGHTS, PRIOR = (0.3, 0.4), 0.2
#: How many products all pairs of columns may have.
PRODUCTS = 1600
#: The numbers of cosines of one column and of smooth features of the other, best first.
COUNTS = ((32, 2), (16, 2), (16, 1), (8, 1))
#: Fewer rows than this cannot show fine structure.
FEWEST_ROWS = 64


def evidence(paired: Paired) -> Iterator[Evidence]:
    x, y = paired.x, paired.y
    pairs = len(x.numeric) * len(y.numeric)
    affordable = [(k, c) for k, c in COUNTS if 0 < pairs * k * c <= PRODUCTS]
    if not affordable or len(x.rows) < FEWEST_ROWS:
        return
    cosines, count = affordable[0]
    for sides in ((x.fine(cosines), y.smooth(count)), (x.smooth(count), y.fine(cosines))):
        factors, columns = pair_factors(
            *sides, paired.pairings, dependence_in_many, prior=PRIOR, most_rows=SEARCHED_ROWS
        )
        yield from one_or_all("fine", factors, WEIGHTS, columns)
