"""Decide, from all tables' sampled rows, what a column holds and whether it should be tested."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from kerntest.precision import coarsest
from kerntest.tables.bookkeeping import DATES
from kerntest.tables.categories import as_categories, why_not_categories
from kerntest.tables.cells import MISSING, Spelling, folded, has_text_form, texts
from kerntest.tables.columns import Column, Numeric, Vector
from kerntest.tables.dates import DateSpelling, share_of_dates
from kerntest.tables.doubts import kept_as_numbers, read_as_magnitudes
from kerntest.tables.durations import are_durations, seconds
from kerntest.tables.numbers import CODES, DOUBTFUL, finite_median, role_of_numbers, settled
from kerntest.tables.table import Table
from kerntest.tables.vectors import common_length

#: A column is of numbers, durations or dates if at least this share of its cells are.
MOSTLY = 0.8
#: Up to this many distinct numbers may be categories, if a word repeats among them.
FEW_NUMBERS = 20


@dataclass(frozen=True)
class LeftOut:
    reason: str
    #: Whether it is tested once the user names it.
    can_be_forced: bool = True


@dataclass(frozen=True)
class Cells:
    """One column's sampled cells, under its `names` in each of `tables`."""

    tables: Sequence[Table]
    names: Sequence[str]
    parts: list[pl.Series]

    @property
    def name(self) -> str:
        pairs = zip(self.tables, self.names, strict=True)
        return next((name for table, name in pairs if table.source.named), self.names[0])

    @property
    def precision(self) -> np.dtype[Any] | None:
        types = (getattr(each.dtype, "inner", each.dtype) for each in self.parts)
        short = {pl.Float16: np.float16, pl.Float32: np.float32}
        return coarsest(short.get(type(each), np.float64) for each in types)  # type: ignore[arg-type]

    def read(self, spellings: Sequence[Callable[[pl.Series], pl.Series]]) -> list[pl.Series]:
        return [spelling(each) for spelling, each in zip(spellings, self.parts, strict=True)]

    def numeric(
        self, spellings: Sequence[Callable[[pl.Series], pl.Series]], **more: Any
    ) -> Numeric:
        median = finite_median(pl.concat(self.read(spellings)).to_numpy())
        return Numeric(
            name=self.name, sources=self.names, spellings=spellings, median=median, **more
        )

    def categories(self) -> Column:
        return as_categories(self.name, self.names, self.parts, self.tables)


def classify(
    tables: Sequence[Table], names: Sequence[str], *, forced: bool, categorical: bool
) -> Column | LeftOut:
    """Return how to read the column that has `names` in `tables`. A `forced` one is kept."""
    cells = Cells(tables, names, [t.cells(name) for t, name in zip(tables, names, strict=True)])
    if not categorical and (width := common_length(cells.parts)):
        return Vector(name=cells.name, sources=names, width=width, precision=cells.precision)
    if not all(map(has_text_form, cells.parts)):
        binary = any(each.dtype == pl.Binary for each in cells.parts)
        return LeftOut("binary values" if binary else "lists or other nested values", False)
    if categorical:
        return cells.categories()
    spellings = [Spelling(table.decimal(own)) for table, own in zip(tables, names, strict=True)]
    numbers = cells.read(spellings)
    words = _unread(cells, numbers)
    has_words = any(texts(each).count() for each in words)
    if not has_words and not any(each.count() for each in numbers):
        if all(len(table.sample) == table.rows for table in tables):
            return LeftOut("no values", False)
    elif has_words and are_durations(cells.name, cells.parts, MOSTLY):
        return _durations(cells)
    elif has_words and max(map(share_of_dates, cells.parts)) >= MOSTLY:
        return _dates(cells) if forced else LeftOut(DATES)
    declared = any(each.dtype in (pl.Categorical, pl.Enum) for each in cells.parts)
    if not declared and _mostly_numbers(numbers, words) and not _word_repeats(numbers, words):
        return _numbers(cells, settled(cells.parts, spellings, numbers), forced)
    return _labels(cells, numbers, forced=forced or (declared and not has_words), tell=not declared)


def _unread(cells: Cells, numbers: Sequence[pl.Series]) -> list[pl.Series]:
    return [each.filter(own.is_null()) for each, own in zip(cells.parts, numbers, strict=True)]


def _mostly_numbers(numbers: Sequence[pl.Series], unread: Sequence[pl.Series]) -> bool:
    """A majority is enough if the words are just two, or the numbers too varied for categories."""
    read, words = (np.array([e.count() for e in each]) for each in (numbers, map(texts, unread)))
    if not words.any():
        return True
    lenient = (words <= 2) | (pl.concat(numbers).n_unique() > FEW_NUMBERS)
    return bool(np.all((read >= MOSTLY * (read + words)) | (lenient & (read > words))))


def _word_repeats(numbers: Sequence[pl.Series], unread: Sequence[pl.Series]) -> bool:
    """Tell whether such as "3+" recurs among a few numbers. "None" may well mean 0 there."""
    words = pl.concat([folded(each) for each in unread]).drop_nulls()
    if not words.filter(~words.is_in(MISSING) | (words == "none")).is_duplicated().any():
        return False
    known = pl.concat(numbers).drop_nulls()
    return known.n_unique() <= min(FEW_NUMBERS, len(known) / 2)


def _durations(cells: Cells) -> Column | LeftOut:
    spellings = [seconds] * len(cells.parts)
    numbers = cells.read(spellings)
    unread = _unread(cells, numbers)
    if _word_repeats(numbers, unread):
        return cells.categories()
    if not _mostly_numbers(numbers, unread):
        return LeftOut("durations in one table, and other values in another", False)
    return cells.numeric(spellings, kind="duration")


def _dates(cells: Cells) -> Column:
    spellings = [
        DateSpelling.of(each, table.reading, f"the column '{cells.name}' of {table.name}")
        for each, table in zip(cells.parts, cells.tables, strict=True)
    ]
    return cells.numeric(spellings, kind="date")


def _numbers(cells: Cells, spellings: Sequence[Spelling], forced: bool) -> Column | LeftOut:
    name, reading = cells.name, cells.tables[0].reading
    role = role_of_numbers(name, cells.parts, spellings, cells.tables)
    if role == CODES:
        reading.notices.add(f"The column '{name}' holds codes, which were read as categories.")
        return cells.categories()
    if role == DOUBTFUL:
        reading.notices.add(read_as_magnitudes([name], reading.in_library), warning=True)
    elif role and not forced:
        if not (reading.in_library and all(each.dtype.is_numeric() for each in cells.parts)):
            return LeftOut(role)
        reading.notices.add(kept_as_numbers([name], role), warning=True)
    return cells.numeric(spellings, origin=spellings[0].origin, precision=cells.precision)


def _labels(
    cells: Cells, numbers: Sequence[pl.Series], *, forced: bool, tell: bool
) -> Column | LeftOut:
    read = sum(int(each.is_finite().sum()) for each in numbers)
    if not forced and (reason := why_not_categories(cells.name, cells.parts)):
        return LeftOut("a mix of numbers and text" if read else reason)
    column = cells.categories()
    if read and tell and not getattr(column, "is_boolean", False):
        words = sum(each.count() for each in _unread(cells, numbers))
        cells.tables[0].reading.notices.add(
            f"The column '{cells.name}' mixes {read:,} numbers with {words:,} cells of text, and "
            "was read as categories."
        )
    return column
