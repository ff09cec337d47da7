"""Decide, from all tables' sampled rows, what a column holds and whether it should be tested."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from kerntest.arrays import Array
from kerntest.errors import InputError
from kerntest.inputs.notices import listed
from kerntest.inputs.precision import coarsest
from kerntest.tables.bookkeeping import (
    CODES,
    DATES,
    IDENTIFIERS,
    PERHAPS_CODES,
    names_an_identifier,
    names_individuals,
)
from kerntest.tables.categories import TRUTHS, as_categories, why_not_categories
from kerntest.tables.cells import (
    MISSING,
    Spelling,
    are_dotted_names,
    folded,
    has_text_form,
    is_categorical,
    plain_numbers,
    texts,
)
from kerntest.tables.columns import Categorical, Column, Numeric, Parser, Vector
from kerntest.tables.dates import date_parsers, share_of_dates
from kerntest.tables.durations import are_durations, seconds
from kerntest.tables.limits import Limited, shared_limits
from kerntest.tables.numbers import finite_median, origin_of, role_of_numbers, with_percent_settled
from kerntest.tables.omissions import LeftOut, left_out_for
from kerntest.tables.reading import Reading
from kerntest.tables.table import Table
from kerntest.tables.vectors import common_length

#: A column is of numbers, durations or dates if at least this share of its cells are.
MOSTLY = 0.8
#: Up to this many distinct numbers may be categories, if a word repeats among them.
FEW_NUMBERS = 20
#: Cells with digits that cannot be read count as missing if they are this few kinds, or this share.
FEW_UNREAD, MOST_UNREAD = 5, 0.05


@dataclass(frozen=True)
class SampledColumn:
    """One column's sampled `cells`, under its `names` in each of `tables`."""

    tables: Sequence[Table]
    names: Sequence[str]
    cells: list[pl.Series]
    #: Whether it is to be allowed for, and not tested.
    is_given: bool = False

    @property
    def name(self) -> str:
        pairs = zip(self.tables, self.names, strict=True)
        return next((name for table, name in pairs if table.source.named), self.names[0])

    @property
    def reading(self) -> Reading:
        return self.tables[0].reading

    @property
    def has_categorical_type(self) -> bool:
        return any(map(is_categorical, self.cells))

    @property
    def precision(self) -> np.dtype[Any] | None:
        types = (getattr(each.dtype, "inner", each.dtype) for each in self.cells)
        short = {pl.Float16: np.float16, pl.Float32: np.float32}
        return coarsest(short.get(type(each), np.float64) for each in types)  # type: ignore[arg-type]

    def spellings(self) -> list[Spelling]:
        return [Spelling(t.decimal(name)) for t, name in zip(self.tables, self.names, strict=True)]

    def read(self, parsers: Sequence[Parser]) -> list[Array]:
        return [parser(each) for parser, each in zip(parsers, self.cells, strict=True)]

    def unread(self, numbers: Sequence[Array]) -> list[pl.Series]:
        return [each.filter(np.isnan(own)) for each, own in zip(self.cells, numbers, strict=True)]

    def numeric(self, parsers: Sequence[Parser], **more: Any) -> Numeric:
        median = finite_median(self.read(parsers))
        return Numeric(name=self.name, sources=self.names, parsers=parsers, median=median, **more)

    def categories(self, declared: bool = False) -> Categorical:
        keeps_case = declared or self.has_categorical_type
        return as_categories(self.name, self.names, self.cells, self.tables, keeps_case)


def classify(
    tables: Sequence[Table],
    names: Sequence[str],
    *,
    forced: bool,
    categorical: bool,
    given: bool = False,
) -> Column | LeftOut:
    """Return how to read the column that has `names` in `tables`. A `forced` one is kept."""
    cells = [table.cells(name) for table, name in zip(tables, names, strict=True)]
    column = SampledColumn(tables, names, cells, given)
    if not categorical and _are_plain_numbers(cells):
        return _numbers(column, column.spellings(), {}, forced)
    if all(each.dtype == pl.Boolean and each.count() for each in cells):  # as of one-hot columns
        return Categorical(
            name=column.name, sources=names, indicators=2, missing=frozenset(MISSING), truths=TRUTHS
        )
    if not categorical and (width := common_length(cells)):
        return Vector(name=column.name, sources=names, width=width, precision=column.precision)
    if not all(map(has_text_form, cells)):
        binary = any(each.dtype == pl.Binary for each in cells)
        return LeftOut("binary values" if binary else "lists or other nested values", False)
    if categorical:
        return column.categories(declared=True)
    if not any(texts(each).count() for each in cells):
        if all(len(table.sample) == table.rows for table in tables):
            return LeftOut("no values", False)
    elif are_durations(column.name, cells, MOSTLY):
        return _durations(column)
    elif max(map(share_of_dates, cells)) >= MOSTLY:
        return _dates(column) if forced else LeftOut(DATES)
    elif any(map(are_dotted_names, cells)):
        return _labels(column, [np.full(len(each), np.nan) for each in cells], forced)
    return _numbers_or_labels(column, forced)


def _are_plain_numbers(cells: Sequence[pl.Series]) -> bool:
    found = [each for each in map(plain_numbers, cells) if each is not None]
    return len(found) == len(cells) and not all(np.isnan(each).all() for each in found)


def _numbers_or_labels(column: SampledColumn, forced: bool) -> Column | LeftOut:
    spellings = column.spellings()
    numbers = column.read(spellings)
    if sum(map(_count, numbers)):  # or else such as "<18" names a category
        numbers = column.read([Limited(each, {}) for each in spellings])
    words = column.unread(numbers)
    if column.has_categorical_type:
        are_codes = not any(texts(each).count() for each in words)
        return _labels(
            column, numbers, forced or (are_codes and not names_an_identifier(column.name))
        )
    if not _mostly_numbers(numbers, words) or _word_repeats(numbers, words):
        return _labels(column, numbers, forced)
    spellings = with_percent_settled(column.cells, spellings, numbers)
    limits = shared_limits(column.name, column.cells, spellings, column.reading.notices)
    return _numbers(column, spellings, limits, forced)


def _count(numbers: Array) -> int:
    return int(np.count_nonzero(~np.isnan(numbers)))


def _distinct(numbers: Sequence[Array]) -> int:
    return _count(np.unique(np.concatenate(numbers)))


def _mostly_numbers(numbers: Sequence[Array], unread: Sequence[pl.Series]) -> bool:
    """A majority is enough if the words are just two, or the numbers too varied for categories."""
    read = np.array([_count(each) for each in numbers])
    words = np.array([texts(each).count() for each in unread])
    lenient = (words <= 2) | (_distinct(numbers) > FEW_NUMBERS)
    return bool(np.all((read >= MOSTLY * (read + words)) | (lenient & (read > words))))


def _word_repeats(numbers: Sequence[Array], unread: Sequence[pl.Series]) -> bool:
    """Tell whether such as "3+" recurs among a few numbers. "None" may well mean 0 there."""
    words = pl.concat([folded(each) for each in unread]).drop_nulls()
    if not words.filter(~words.is_in(MISSING) | (words == "none")).is_duplicated().any():
        return False
    return _distinct(numbers) <= min(FEW_NUMBERS, sum(map(_count, numbers)) / 2)


def _durations(column: SampledColumn) -> Column | LeftOut:
    parsers = [seconds] * len(column.cells)
    numbers = column.read(parsers)
    unread = column.unread(numbers)
    if _word_repeats(numbers, unread):
        return column.categories()
    if not _mostly_numbers(numbers, unread):
        return LeftOut("durations in one table, and other values in another", False)
    return column.numeric(parsers, kind="duration")


def _dates(column: SampledColumn) -> Column:
    parsers = date_parsers(column.name, column.cells, column.tables, MOSTLY)
    is_clock = parsers[0].times_of_day
    return column.numeric(parsers, kind="duration" if is_clock else "date", is_clock=is_clock)


def _numbers(
    column: SampledColumn, spellings: Sequence[Spelling], limits: dict[int, float], forced: bool
) -> Column | LeftOut:
    name, reading = column.name, column.reading
    origin = 0 if limits else origin_of(column.read(spellings))
    parsers = [Limited(replace(each, origin=origin), limits) for each in spellings]
    role = role_of_numbers(name, column.cells, column.read(parsers), origin, column.tables)
    if role == CODES and not forced and names_individuals(name):
        return LeftOut(IDENTIFIERS)
    # A smooth curve through codes would miss their effects, and make the test reject.
    is_safer = column.is_given and role == PERHAPS_CODES
    if role == CODES or (is_safer and not why_not_categories(name, column.cells)):
        reading.notices.add(f"The column '{name}' holds codes, which were read as categories.")
        return column.categories()
    if left_out := left_out_for(role, name, forced, reading):
        return left_out
    _check_readable(column, column.read(parsers))
    return column.numeric(parsers, origin=origin, precision=column.precision)


def _check_readable(column: SampledColumn, numbers: Sequence[Array]) -> None:
    """Refuse where every table would lose many values. Where just one does, that is a finding."""
    for own, unread in zip(numbers, column.unread(numbers), strict=True):
        lost = texts(unread).drop_nulls()
        lost = lost.filter(lost.str.contains(r"\d"))
        if lost.n_unique() <= FEW_UNREAD or len(lost) <= MOST_UNREAD * len(own):
            return
    raise InputError(
        f"In the column '{column.name}', {len(lost) / len(own):.0%} of the cells are numbers in an "
        f"unknown form, such as {listed(lost[:3])}. Write them as plain numbers, or name the "
        f"column in {column.reading.option('categorical')}."
    )


def _labels(column: SampledColumn, numbers: Sequence[Array], forced: bool) -> Column | LeftOut:
    read = sum(int(np.isfinite(each).sum()) for each in numbers)
    if not forced and (reason := why_not_categories(column.name, column.cells)):
        return LeftOut("a mix of numbers and text" if read else reason)
    if not forced and names_individuals(column.name):
        return LeftOut(IDENTIFIERS)
    found = column.categories()
    if read and not (column.has_categorical_type or found.truths):
        words = sum(each.count() for each in column.unread(numbers))
        column.reading.notices.add(
            f"The column '{column.name}' mixes {read:,} numbers with {words:,} cells of text, and "
            "was read as categories."
        )
    return found
