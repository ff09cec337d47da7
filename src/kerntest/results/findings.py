"""What differs between two samples, in a sentence, and what a picture of it needs."""

import math
from dataclasses import dataclass, field

import numpy as np

from kerntest.arrays import Array, Mask
from kerntest.errors import escaped
from kerntest.results.witness import RowFunction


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


@dataclass(frozen=True, eq=False)
class View:
    """What shows a finding: one or two `features`, with the rows of a `cell` marked if there is
    one; or, if there is a `score` of rows, its distribution, on an axis named `label`."""

    features: tuple[int, ...] = ()
    cell: Cell | None = None
    score: RowFunction | None = None
    label: str = ""


@dataclass(frozen=True)
class Finding:
    """One way in which two samples differ. Its `str` is `text`.

    Attributes
    ----------
    columns : tuple of str, or of int
        The columns that it is about: their names, or their numbers in an array.
    pvalue : float
        Corrected for everything that the test looked for.
    text : str
        A sentence that says what differs. Its counts and summaries are of all rows, copies too.
    """

    columns: tuple[str, ...] | tuple[int, ...]
    pvalue: float
    text: str
    view: View = field(default=View(), compare=False, repr=False)

    def __str__(self) -> str:
        return escaped(self.text)
