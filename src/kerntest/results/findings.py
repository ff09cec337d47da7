"""What a test found: as data, in a sentence, and as a picture needs it."""

import math
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from kerntest.arrays import Array, Mask, Rows
from kerntest.errors import InputError, escaped
from kerntest.inputs.argument import Argument
from kerntest.inputs.schema import Schema
from kerntest.results.charts import Chart
from kerntest.results.witness import RowFunction

MOST_FINDINGS = 20


@dataclass(frozen=True)
class Interval:
    """The values of one feature from `low` to `high` inclusive, or else all those `outside`."""

    feature: int
    low: float = -math.inf
    high: float = math.inf
    outside: bool = False

    def holds(self, values: Array) -> Mask:
        """Tell which of the feature's (n,) `values` lie in it. A missing one never does."""
        if self.outside:
            return (values < self.low) | (values > self.high)
        return (values >= self.low) & (values <= self.high)

    def overlaps(self, other: "Interval") -> bool:
        if self.feature != other.feature:
            return False
        if self.outside or other.outside:
            hole, rest = (self, other) if self.outside else (other, self)
            return rest.outside or rest.low < hole.low or rest.high > hole.high
        return self.low <= other.high and other.low <= self.high


@dataclass(frozen=True)
class Cell:
    """The rows that lie in all `intervals`. Called on (n, features) rows, it is their indicator."""

    intervals: tuple[Interval, ...]

    def __call__(self, rows: Array) -> Array:
        inside = np.ones(len(rows), bool)
        for each in self.intervals:
            inside &= each.holds(rows[:, each.feature])
        return inside.astype(float)

    def mask(self, rows: Rows) -> Mask:
        inside = [each.holds(rows.stored_column(each.feature)) for each in self.intervals]
        return np.asarray(np.all(inside, axis=0))


class RowSet(Protocol):
    def mask(self, rows: Rows) -> Mask:
        """Tell which of the stored rows belong to it. A missing number meets no condition."""


@dataclass(frozen=True, eq=False)
class View:
    """What shows a finding: one or two `features`, with the rows of a `cell` marked if there is
    one; or, if there is a `score` of rows, its distribution, on an axis named `label`; or a
    `chart`, which needs no rows."""

    features: tuple[int, ...] = ()
    cell: Cell | None = None
    score: RowFunction | None = None
    label: str = ""
    chart: Chart | None = None


@dataclass(frozen=True)
class Finding:
    """One thing that a test found. Its `str` is `text`.

    Attributes
    ----------
    columns : tuple of str, or of int
        The columns that it is about: their names, or their numbers in an array.
    pvalue : float
        Corrected for everything that the test looked for.
    text : str
        A sentence that says what was found. Its counts and summaries are of all rows, copies too.
    kind : str
        A short, stable name, such as "shift" or "missing". ``docs/findings.md`` lists them.
    counts : tuple of int, or None
        If it is about a set of rows, their number in each sample.
    sample : str or None
        Of several samples, the one that it sets against the rest.
    """

    columns: tuple[str, ...] | tuple[int, ...]
    pvalue: float
    text: str
    kind: str = ""
    counts: tuple[int, ...] | None = None
    sample: str | None = None
    view: View = field(default=View(), compare=False, repr=False)
    marked: tuple[RowSet, Schema] | None = field(default=None, compare=False, repr=False)

    def rows(self, table: Any) -> Mask:
        """Return the mask of the rows that it counts, in any table of the tested columns."""
        if self.marked is None:
            raise InputError(
                f"A finding of the kind {self.kind!r} marks no rows: its `counts` is None."
            )
        chosen, schema = self.marked
        return chosen.mask(schema.rows(schema.read("table", Argument.of("table", table).data)))

    def __str__(self) -> str:
        return escaped(self.text)
