"""The words and counts of findings, in terms of the user's own columns and of all their rows."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kerntest.arrays import Array, Mask, Pooled
from kerntest.auto.findings.bounds import in_words
from kerntest.auto.units.pairs import Pairs
from kerntest.inputs.encoding import OTHER, Feature, Variable
from kerntest.inputs.notices import counted
from kerntest.inputs.schema import Schema
from kerntest.results.changes import Change, confidence
from kerntest.results.findings import Cell, Finding, Interval, RowSet, View


@dataclass(frozen=True, eq=False)
class Statement:
    """A finding before it has its columns and its p-value. `Finding` explains the fields."""

    kind: str
    text: str
    view: View
    rows: RowSet | None = None
    counts: tuple[int, ...] | None = None

    def ending(self, words: str) -> "Statement":
        return replace(self, text=self.text + words)

    def finding(self, columns: Sequence[str | int], pvalue: float, schema: Schema) -> Finding:
        text = f"{self.text[0].upper()}{self.text[1:]}."
        labels: tuple[str, ...] | tuple[int, ...] = tuple(columns)  # type: ignore[assignment]
        marked = (self.rows, schema) if self.rows else None
        return Finding(labels, pvalue, text, self.kind, self.counts, None, self.view, marked)


@dataclass(frozen=True, eq=False)
class Wording:
    schema: Schema
    rows: Pooled
    #: Gives that of a column of the schema, with intervals at the level 1 − `alpha`.
    change_of: Callable[[int], Change]
    alpha: float
    pairs: Pairs | None = None
    #: If y is one of several samples, its name.
    told: str | None = None

    @property
    def is_single(self) -> bool:
        """Whether the rows are stored in single precision."""
        return np.float32 in (self.rows.x.values.dtype, self.rows.y.values.dtype)

    def sample(self, *, x: bool) -> str:
        return self.schema.samples[not x]

    def feature(self, feature: int) -> Feature:
        return self.schema.feature(feature)

    def variable(self, feature: int) -> Variable:
        return self.schema.variables[self.feature(feature).owner]

    def change(self, feature: int) -> Change:
        return self.change_of(self.feature(feature).owner)

    def name(self, feature: int) -> str:
        """Return such as "`price`", or "column 4" for an array."""
        variable, own = self.variable(feature), self.feature(feature)
        if not self.schema.named:
            return f"column {own.owner}"
        return f"`{own.name if own.form == 'value' else variable.name}`"

    def names(self, features: Iterable[int]) -> str:
        return joined(dict.fromkeys(map(self.name, features)))

    def flags(self, feature: int) -> list[int]:
        """Return the features that mark where a number's column is missing or infinite."""
        features = self.schema.encoding.features if self.schema.encoding else ()
        owner = self.feature(feature).owner
        return [
            at
            for at, each in enumerate(features)
            if each.owner == owner and each.form in ("missing", "infinite")
        ]

    def columns(self, feature: int) -> list[Array]:
        """Return each sample's values of a feature, with NaN for a number that is not finite."""
        return [each.stored_column(feature) for each in (self.rows.x, self.rows.y)]

    def masks(self, rows: RowSet) -> list[Mask]:
        return [rows.mask(each) for each in (self.rows.x, self.rows.y)]

    def about(self, cell: Cell) -> Statement:
        """Say how many rows of each sample lie in `cell`, as its printed conditions define it."""
        conditions, intervals = zip(*map(self.condition, cell.intervals), strict=True)
        cell, first = Cell(intervals), intervals[0]
        form, is_one = (
            self.feature(first.feature).form,
            first.low == first.high and not first.outside,
        )
        kinds = {"code": "category", "level": "category", "value": "value" if is_one else "range"}
        kind = "region" if intervals[1:] else kinds.get(form, form)
        view = View(tuple(each.feature for each in intervals), cell)
        return self.counted(kind, " and ".join(conditions), cell, view)

    def counted(self, kind: str, condition: str, rows: RowSet, view: View) -> Statement:
        """Add such as "in 15 rows of y (1.5%), and in none of x", the larger share first."""
        inside, names = self.masks(rows), self.schema.samples
        counts = [int(each.sum()) for each in inside]
        more = int(inside[1].mean() > inside[0].mean())
        shares = distinct([100 * inside[more].mean(), 100 * inside[1 - more].mean()], 2)
        text = f"{condition} in {counted(counts[more], 'row')} of {names[more]} ({shares[0]}%)"
        fewer = f"{counts[1 - more]:,} of {names[1 - more]} ({shares[1]}%)"
        text += f", and in {fewer if counts[1 - more] else f'none of {names[1 - more]}'}"
        return Statement(kind, text, view, rows, tuple(counts))

    def condition(self, interval: Interval) -> tuple[str, Interval]:
        """Return such as "`price` is 5000 or more", and the interval that it means."""
        at = interval.feature
        own, variable, name = self.feature(at), self.variable(at), self.name(at)
        if own.form == "value":
            words, printed = in_words(
                interval, variable, np.concatenate(self.columns(at)), single=self.is_single
            )
            is_open = printed.outside or math.isinf(printed.high - printed.low)
            has_infinity = any(self.feature(each).form == "infinite" for each in self.flags(at))
            return f"{name} {words}{' and finite' * (is_open and has_infinity)}", printed
        holds = not interval.outside if own.form == "code" else bool(interval.holds(np.ones(1))[0])
        if own.form in ("missing", "infinite"):
            return f"{name} is {'not ' * (not holds)}{own.form}", interval
        code = int(interval.low if own.form == "code" else own.low)
        is_rest = own.form == "level" and own.low < own.high
        return f"{name} {is_category(variable, code, holds=holds, is_rest=is_rest)}", interval

    def interval(self, lower: str, upper: str) -> str:
        return f"{confidence(self.alpha)} {lower} to {upper}"


def name_of(schema: Schema, at: int) -> str:
    return f"`{schema.variables[at].name}`" if schema.named else f"column {at}"


def is_category(variable: Variable, code: int, *, holds: bool = True, is_rest: bool = False) -> str:
    """Return such as "is 'card'". With `is_rest`, the code stands for all later ones too."""
    if code == len(variable.categories):
        return f"is {'not ' * (not holds)}missing"
    if is_rest or variable.categories[code] == OTHER:
        return f"is {'not ' * (not holds)}rarer than its {code:,} most common values"
    return f"is {'not ' * (not holds)}'{variable.categories[code]}'"


def joined(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def distinct(values: Sequence[float], digits: int, variable: Variable | None = None) -> list[str]:
    """Write two numbers with at least `digits` digits, and enough to tell them apart."""
    for shown in range(digits, 18):
        texts = [(variable or Variable("", 0)).text(each, shown) for each in values]
        if texts[0] != texts[1] or values[0] == values[1]:
            break
    return texts


def higher(variable: Variable, *, rises: bool) -> str:
    words = ("earlier", "later") if variable.is_time else ("lower", "higher")
    return (
        ("shorter", "longer") if variable.kind == "duration" and not variable.is_time else words
    )[rises]


def moved(change: Change) -> tuple[str, str, str]:
    """Return such as "3.2 percentage points lower", and the interval's ends in that direction."""
    rises = change.estimate > 0
    flipped = replace(change, estimate=-change.estimate, lower=-change.upper, upper=-change.lower)
    size, lower, upper = (change if rises else flipped).texts()
    if change.measure == "share":
        return f"{size} percentage points {'higher' if rises else 'lower'}", lower, upper
    return f"{size} {higher(change.variable, rises=rises)}", lower, upper
