"""Whole rows that occur far more often than their columns explain, as a default record does."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from kerntest.families._evidence import Cells, Evidence, Hypothesis
from kerntest.families._permutations import Permutations
from kerntest.families._wording import Wording
from kerntest.findings import Cell, Interval, View
from kerntest.statistics.repeats import MOST_COPIES

#: The prior weight of one such row, and the most that all of them get.
WEIGHT, ALL_WEIGHT = 4.0, 4.0
MOST_ROWS = 64


def evidence(permutations: Permutations) -> Iterator[Evidence]:
    repeats, given, sizes = permutations.repeats, permutations.given, permutations.blocks.sizes
    frequent = np.flatnonzero(repeats.counts > np.maximum(MOST_COPIES, 20 * repeats.expected))
    frequent = frequent[np.argsort(-repeats.counts[frequent], kind="stable")[:MOST_ROWS]]
    if not len(frequent) or permutations.varying < 2:
        return
    x_blocks, y_blocks = permutations.stored_blocks
    blocks = np.append(given.x.arrange(x_blocks), given.y.arrange(y_blocks))
    members = [repeats.positions[repeats.kinds == kind] for kind in frequent]
    counts = np.array([np.bincount(blocks[each], minlength=len(sizes)) for each in members], float)

    def cell(at: int) -> Cell:
        [row] = given[members[at][0] : members[at][0] + 1].tolist()
        return Cell(tuple(Interval(feature, value, value) for feature, value in enumerate(row)))

    def hypothesis(at: int) -> Hypothesis:
        in_x, in_y = np.split(members[at], [members[at].searchsorted(len(given.x))])
        numbers = given.x.numbers(in_x).tolist(), given.y.numbers(in_y - len(given.x)).tolist()
        describe, intervals = partial(_describe, cell(at), numbers), cell(at).intervals
        return Hypothesis(tuple(range(len(intervals))), describe, intervals, True, reach=5.0)

    priors = np.full(len(frequent), min(WEIGHT, ALL_WEIGHT / len(frequent)))
    yield Cells(counts.T, sizes, priors, cell, hypothesis).evidence("repeated rows", permutations)


def _describe(
    cell: Cell, numbers: tuple[list[int], list[int]], wording: Wording
) -> tuple[str, View]:
    inside = [np.zeros(len(each.values), bool) for each in (wording.rows.x, wording.rows.y)]
    for mask, own in zip(inside, numbers, strict=True):
        mask[own] = True
    values = [wording.condition(each) for each in cell.intervals[:3]]
    record = ", ".join(values) + ", …" * (len(cell.intervals) > 3)
    text = f"one and the same record ({record}) stands {wording.counts(inside)}"
    return text, View(score=cell, label="The row is that record")
