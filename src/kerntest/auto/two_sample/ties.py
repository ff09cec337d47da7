"""How often a value occurs in its column, and where on the column's grid: rounding and added noise.

The cells do not depend on decimal digits, so that units change nothing. Only the sentence looks for
the digits that explain them.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from kerntest.arrays import Array, Mask, Rows
from kerntest.auto.features import cells
from kerntest.auto.features.ranks import distinct_counts
from kerntest.auto.features.sorted_column import SLACK, SortedColumn
from kerntest.auto.findings.clearest import clearest_value, deviance
from kerntest.auto.findings.digits import describe_digits
from kerntest.auto.findings.wording import Statement, Wording, distinct
from kerntest.auto.two_sample._evidence import Cells, Difference, Hypothesis
from kerntest.auto.two_sample._permutations import Permutations
from kerntest.inputs.notices import counted
from kerntest.parallel import in_order
from kerntest.results.findings import Cell, Interval, View

WEIGHT = 1.0
#: Cells hold the values that occur once, and those whose heaping exceeds each of these z-scores.
HEAPING = (0.8, 1.8, 3.0)
#: Other cells hold the values off the column's grid, and those on a grid this many times coarser.
COARSER = (5, 10, 100, 1000)
#: With fewer distinct values, the test of each one sees as much.
FEWEST_VALUES = 12
#: A cell of so few values is told better value by value.
FEW_VALUES = 3
#: So is one in which a single value has this share of the evidence.
ONE_VALUE = 0.5
MOST_COLUMNS = 256


@dataclass(frozen=True, eq=False)
class Among:
    """The indicator that a feature is one of the ascending `values`, or with `inverted` is not."""

    feature: int
    values: Array
    inverted: bool

    def __call__(self, rows: Array) -> Array:
        return self.holds(rows[:, self.feature]).astype(float)

    def mask(self, rows: Rows) -> Mask:
        return self.holds(rows.stored_column(self.feature))

    def holds(self, column: Array) -> Mask:
        found: Mask = self.values.take(self.values.searchsorted(column), mode="clip") == column
        return ~found & ~np.isnan(column) if self.inverted else found


@dataclass(frozen=True)
class OnGrid:
    """The indicator that a feature is `anchor` plus a multiple of `step`, or `inverted` is not."""

    feature: int
    anchor: float
    step: float
    slack: float
    inverted: bool

    def __call__(self, rows: Array) -> Array:
        return self.holds(rows[:, self.feature]).astype(float)

    def mask(self, rows: Rows) -> Mask:
        return self.holds(rows.stored_column(self.feature))

    def holds(self, column: Array) -> Mask:
        steps = (column - self.anchor) / self.step
        distances: Array = np.abs(steps - np.rint(steps)) * self.step
        return distances > self.slack if self.inverted else distances <= self.slack


def evidence(permutations: Permutations) -> Iterator[Difference]:
    subsample = permutations.subsample
    fewest = cells.fewest_rows(subsample.share)
    values = distinct_counts(subsample.values)
    tied = (values >= FEWEST_VALUES) & (values <= len(subsample.values) - fewest)
    features = np.flatnonzero(tied & (permutations.rows.x.categories == 0))[:MOST_COLUMNS].tolist()

    def of_column(feature: int) -> list[tuple[Among | OnGrid, Array]]:
        values = subsample.rows.column(feature)
        column, found = SortedColumn.of(values), {}
        if len(column.values) < FEWEST_VALUES:
            return []
        blocks = subsample.blocks[values.argsort()[: column.rows]]
        proposed: list[Among | OnGrid] = [*_by_grid(feature, column)]
        if permutations.compares_rows:
            proposed[:0] = _by_counts(feature, column)
        for cell in proposed:
            chosen = cell.holds(column.values)
            size = int(column.counts @ chosen)
            useful = chosen.sum() > FEW_VALUES and fewest <= size <= column.rows - fewest
            if useful and size not in found:
                inside = blocks[chosen.repeat(column.counts)]
                found[size] = cell, np.bincount(inside, minlength=len(subsample.sizes)) * 1.0
        return list(found.values())

    if not (found := [each for own in in_order(of_column, features) for each in own]):
        return
    sets, counts = zip(*found, strict=True)
    owners = np.array([each.feature for each in sets])

    def hypothesis(at: int) -> Hypothesis:
        feature = sets[at].feature
        return Hypothesis(
            (feature,), partial(_describe, sets[at]), (Interval(feature),), plainness=3.0
        )

    priors = np.full(len(sets), WEIGHT / len(sets))
    tested = Cells(
        np.array(counts).T, subsample.sizes, priors, sets.__getitem__, hypothesis, owners
    )
    yield tested.evidence("repeated values", permutations)


def _by_counts(feature: int, column: SortedColumn) -> Iterator[Among]:
    repeats, heaping = column.counts > 1, column.heaping(np.arange(len(column.values)))
    for chosen, inverted in [(repeats, True), *((repeats & (heaping > z), False) for z in HEAPING)]:
        if chosen.any():
            yield Among(feature, column.values[chosen], inverted)


def _by_grid(feature: int, column: SortedColumn) -> Iterator[OnGrid]:
    if not (step := column.grid_step()):
        return
    anchor, slack = column.mode, step * SLACK
    yield OnGrid(feature, anchor, step, slack, inverted=True)
    places = np.rint((column.values - anchor) / step)
    # Within few steps, a coarser grid would just pick some values.
    middle = places[column.at_ranks(np.array([1, 19]) * column.rows // 20)]
    for factor in (each for each in COARSER if 2 * each <= middle[1] - middle[0]):
        fullest = int(np.bincount((places % factor).astype(np.intp), column.counts).argmax())
        yield OnGrid(feature, anchor + fullest * step, factor * step, slack, inverted=False)


def _describe(cell: Among | OnGrid, wording: Wording) -> Statement:
    feature, columns = cell.feature, wording.columns(cell.feature)
    name, variable = wording.name(feature), wording.variable(feature)
    if isinstance(cell, Among) and cell.inverted:
        column = SortedColumn.of(np.concatenate(columns))
        cell = Among(feature, np.append(column.values[column.counts > 1], np.inf), inverted=True)
    inside = [cell.holds(each) for each in columns]
    if not all(np.isfinite(each).any() for each in columns):
        return wording.about(Cell((Interval(wording.flags(feature)[-1], 1, 1),)))
    value = clearest_value(feature, [np.sort(each[~np.isnan(each)]) for each in columns])
    # Where many values occur once, those are merely what a few common ones leave.
    is_rest = isinstance(cell, Among) and cell.inverted and max(map(np.mean, inside)) > 0.5
    least = ONE_VALUE * deviance(inside) / (1 + 2 * is_rest)
    if deviance([value.holds(each) for each in columns]) >= least:
        return wording.about(Cell((value,)))
    if told := describe_digits(feature, wording, least=deviance(inside) / 2):
        return told
    if isinstance(cell, OnGrid):
        step, start = variable.length(cell.step), variable.text(cell.anchor + variable.offset, 12)
        step = f"{cell.step:.10g}" if variable.kind in ("number", "vector") else step
        kind, what = (
            "grid",
            f"is {'not ' * cell.inverted}a whole number of steps of {step} from {start}",
        )
    elif cell.inverted:
        if told := _new_values(feature, columns, inside, wording):
            return told
        kind, what = "unique", "has a value that occurs only once in both samples together"
    else:
        kind, what = (
            "heaping",
            f"has one of {len(cell.values):,} values that are more common than their neighbours",
        )
    return wording.counted(kind, f"{name} {what}", cell, View(score=cell, label=f"{name} {what}"))


def _new_values(
    feature: int, columns: list[Array], once: list[Mask], wording: Wording
) -> Statement | None:
    """Tell of values that the other sample lacks. Good and Turing say how many to expect."""
    side = int(once[1].mean() > once[0].mean())
    known, (own, other) = (
        SortedColumn.of(columns[1 - side]),
        wording.schema.samples[:: -1 if side else 1],
    )
    new = Among(feature, known.values, inverted=True)
    count, rows = int(new.holds(columns[side]).sum()), len(columns[side])
    expected = np.sum(known.counts == 1) / len(columns[1 - side])
    if count < 1.5 * expected * rows:
        return None
    shares = distinct([100 * count / rows, 100 * expected], 2)
    what = f"{wording.name(feature)} has a value that never occurs in {other}"
    text = f"{what}, in {counted(count, 'row')} of {own} ({shares[0]}%)"
    text += f", where about {shares[1]}% would be usual"
    return Statement(
        "new_values", text, View(score=new, label=what), new, (0, count) if side else (count, 0)
    )
