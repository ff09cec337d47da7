"""Whole rows that occur far more often than their columns explain, as a default record does."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from kerntest.auto.features.cells import benefit_of_prior
from kerntest.auto.findings.wording import Statement, Wording
from kerntest.auto.two_sample._evidence import Cells, Difference, Hypothesis
from kerntest.auto.two_sample._permutations import Permutations
from kerntest.auto.units.copies import MOST_COPIES
from kerntest.results.findings import Cell, Interval, View

WEIGHT = 4.0
MOST_ROWS = 64
FEWEST_NAMED = 3


def evidence(permutations: Permutations) -> Iterator[Difference]:
    repeats, rows, sizes = permutations.repeats, permutations.all_rows, permutations.blocks.sizes
    frequent = np.flatnonzero(repeats.counts > np.maximum(MOST_COPIES, 20 * repeats.expected))
    frequent = frequent[np.argsort(-repeats.counts[frequent], kind="stable")[:MOST_ROWS]]
    members = [repeats.positions[repeats.kinds == kind] for kind in frequent]
    records = [rows[each[0] : each[0] + 1][0] for each in members]
    # A row of values that are each common is told better by its columns.
    kept = [
        at
        for at, record in enumerate(records)
        if len(members[at]) / len(rows) > 5 * np.mean(permutations.reference == record, 0).prod()
    ]
    if not kept or permutations.varying < 2:
        return
    members, records = [members[at] for at in kept], [records[at].tolist() for at in kept]
    x_blocks, y_blocks = permutations.stored_blocks
    blocks = np.append(rows.x.arrange(x_blocks), rows.y.arrange(y_blocks))
    tested = (blocks[each][blocks[each] >= 0] for each in members)
    counts = np.array([np.bincount(each, minlength=len(sizes)) for each in tested], float)

    def cell(at: int) -> Cell:
        return Cell(
            tuple(Interval(feature, value, value) for feature, value in enumerate(records[at]))
        )

    def hypothesis(at: int) -> Hypothesis:
        describe, intervals = partial(_describe, cell(at)), cell(at).intervals
        return Hypothesis(tuple(range(len(intervals))), describe, intervals, True, plainness=8.0)

    priors = (
        WEIGHT / len(kept) * benefit_of_prior(counts.sum(axis=1), permutations.blocks.share(sizes))
    )
    yield Cells(counts.T, sizes, priors, cell, hypothesis).evidence("repeated rows", permutations)


def _describe(cell: Cell, wording: Wording) -> Statement:
    """Name the record by its rarest values, and by as many as it takes to tell its rows."""
    # A number that is missing was tested as another one, and is told by its flag.
    flagged = {
        wording.feature(e.feature).owner
        for e in cell.intervals
        if e.low and e.feature in wording.flags(e.feature)
    }
    told = [
        e
        for e in cell.intervals
        if wording.feature(e.feature).form != "value"
        or wording.feature(e.feature).owner not in flagged
    ]
    masks = {each: np.concatenate(wording.masks(Cell((each,)))) for each in told}
    told.sort(key=lambda each: int(masks[each].sum()))
    left = np.logical_and.accumulate([masks[each] for each in told]).sum(axis=1)
    count = max(int(np.sum(left > left[-1])) + 1, FEWEST_NAMED)
    record = ", ".join(wording.condition(each)[0] for each in told[:count]) + ", …" * (
        len(told) > count
    )
    view = View(score=cell, label="The row is that record")
    return wording.counted(
        "record", f"one and the same record ({record}) stands", Cell(tuple(told)), view
    )
