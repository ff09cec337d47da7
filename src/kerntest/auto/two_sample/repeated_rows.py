"""Whole rows that occur far more often than their columns explain, as a default record does."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from kerntest.auto.features.cells import benefit_of_prior
from kerntest.auto.findings.wording import Wording
from kerntest.auto.two_sample._evidence import Cells, Difference, Hypothesis
from kerntest.auto.two_sample._permutations import Permutations
from kerntest.auto.units.copies import MOST_COPIES
from kerntest.results.findings import Cell, Interval, View

WEIGHT = 4.0
MOST_ROWS = 64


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
        in_x, in_y = np.split(members[at], [members[at].searchsorted(len(rows.x))])
        numbers = rows.x.numbers(in_x).tolist(), rows.y.numbers(in_y - len(rows.x)).tolist()
        describe, intervals = partial(_describe, cell(at), numbers), cell(at).intervals
        return Hypothesis(tuple(range(len(intervals))), describe, intervals, True, plainness=5.0)

    priors = (
        WEIGHT / len(kept) * benefit_of_prior(counts.sum(axis=1), permutations.blocks.share(sizes))
    )
    yield Cells(counts.T, sizes, priors, cell, hypothesis).evidence("repeated rows", permutations)


def _describe(
    cell: Cell, numbers: tuple[list[int], list[int]], wording: Wording
) -> tuple[str, View]:
    inside = [np.zeros(len(each.values), bool) for each in (wording.rows.x, wording.rows.y)]
    for mask, own in zip(inside, numbers, strict=True):
        mask[own] = True
    # Each column is told once: by its first feature, or by the flag that it is missing.
    told: dict[int, Interval] = {}
    for each in cell.intervals:
        feature = wording.feature(each.feature)
        if feature.owner not in told or (feature.form != "value" and each.low):
            told[feature.owner] = each
    record = ", ".join(map(wording.condition, list(told.values())[:3])) + ", …" * (len(told) > 3)
    text = f"one and the same record ({record}) stands {wording.counts(inside)}"
    return text, View(score=cell, label="The row is that record")
