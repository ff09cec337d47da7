"""Decide, from all files' sampled rows, what a column holds and whether it should be tested."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from kerntest.arrays import Integers
from kerntest.tables.bookkeeping import DATES, IDENTIFIERS, names_an_identifier, why_not_measured
from kerntest.tables.cells import TRUTHS, Spelling, labels, texts
from kerntest.tables.columns import OTHER, Categorical, Column, Numeric
from kerntest.tables.dates import DateSpelling, share_of_dates
from kerntest.tables.reading import listed
from kerntest.tables.table import Table

MOST_LEVELS = 50
#: A column is of numbers, or of dates, if at least this share of its cells are.
MOSTLY = 0.8
#: Slips at the ends of a category. Signs are not among them, since "A+" is not "A-".
STRAY_MARKS = " .,;:'\"‘’“”"


@dataclass(frozen=True)
class LeftOut:
    reason: str


def classify(tables: Sequence[Table], names: Sequence[str], *, forced: bool) -> Column | LeftOut:
    """Return how to read the column that has `names` in `tables`. A `forced` one is kept."""
    cells = [table.sample[name] for table, name in zip(tables, names, strict=True)]
    name, reading = _name(tables, names), tables[0].reading
    if any(each.dtype.is_nested() or each.dtype in (pl.Binary, pl.Object) for each in cells):
        return LeftOut("lists or other nested values")
    spellings = [Spelling(table.decimal(own)) for table, own in zip(tables, names, strict=True)]
    numbers = [spelling(each) for spelling, each in zip(spellings, cells, strict=True)]
    read = np.array([each.count() for each in numbers])
    filled = read + [
        texts(c.filter(n.is_null())).count() for c, n in zip(cells, numbers, strict=True)
    ]
    if not filled.any() and all(len(table.sample) == table.rows for table in tables):
        return LeftOut("no values")
    if (read < filled).any() and max(map(share_of_dates, cells)) >= MOSTLY:
        if not forced:
            return LeftOut(DATES)
        places = (f"the column '{name}' of {table.name}" for table in tables)
        readers = [
            DateSpelling.of(c, reading.dates, at) for c, at in zip(cells, places, strict=True)
        ]
        return replace(_numeric(name, names, cells, readers), is_date=True)
    if _mostly_numbers(numbers, filled):
        column = _numbers(name, names, cells, spellings, numbers)
        values = [spelling(each) for spelling, each in zip(column.spellings, cells, strict=True)]
        reason = None if forced else why_not_measured(column, values, tables)
        few_values = pl.concat(values).n_unique() <= min(MOST_LEVELS, read.sum() / 4)
        if not (reason == IDENTIFIERS and few_values):
            return LeftOut(reason) if reason else column
        read = 0 * read  # the few values of a "store id" are categories
    categories = _categories(name, names, cells, tables, forced)
    if read.any() and not (isinstance(categories, Categorical) and categories.is_boolean):
        if isinstance(categories, LeftOut):
            return LeftOut("a mix of numbers and text")
        reading.notice(
            f"The column '{name}' mixes {read.sum():,} numbers with {(filled - read).sum():,} "
            "cells of text, and was read as categories."
        )
    return categories


def _mostly_numbers(numbers: Sequence[pl.Series], filled: Integers) -> bool:
    """A majority is enough if the words are just two, or the numbers too varied for categories."""
    read = np.array([each.count() for each in numbers])
    lenient = (filled - read <= 2) | (pl.concat(numbers).n_unique() > 20)
    return bool(np.all((read >= MOSTLY * filled) | (lenient & (2 * read > filled))))


def _name(tables: Sequence[Table], names: Sequence[str]) -> str:
    given = (name for table, name in zip(tables, names, strict=True) if table.source.named)
    return next(given, names[0])


def _numeric(
    name: str,
    names: Sequence[str],
    cells: Sequence[pl.Series],
    spellings: Sequence[Callable[[pl.Series], pl.Series]],
) -> Numeric:
    values = pl.concat([spelling(each) for spelling, each in zip(spellings, cells, strict=True)])
    median = values.quantile(0.5, "lower") or 0.0
    return Numeric(
        name=name, sources=names, spellings=spellings, median=median, has_missing=values.has_nulls()
    )


def _numbers(
    name: str,
    names: Sequence[str],
    cells: Sequence[pl.Series],
    spellings: Sequence[Spelling],
    numbers: Sequence[pl.Series],
) -> Numeric:
    """Settle what "12%" means, and keep the digits of huge integers."""
    sizes = np.abs(pl.concat(numbers).to_numpy())
    signs = [c.str.contains("%") if c.dtype == pl.String else c.is_null() & False for c in cells]
    percent = pl.concat(signs).fill_null(False).to_numpy()
    signed, plain = sizes[percent & (sizes > 0)], sizes[~percent & (sizes > 0)]
    hundredths = bool(signed.size and plain.size and np.median(signed) > 10 * np.median(plain))
    middle = pl.concat(numbers).quantile(0.5, "lower") or 0.0
    origin = int(middle) if 2**53 <= abs(middle) < 2**64 else 0
    settled = [replace(each, hundredths=hundredths, origin=origin) for each in spellings]
    return replace(_numeric(name, names, cells, settled), origin=origin)


def _categories(
    name: str,
    names: Sequence[str],
    cells: Sequence[pl.Series],
    tables: Sequence[Table],
    forced: bool,
) -> Categorical | LeftOut:
    own = [labels(each) for each in cells]
    pooled = pl.concat(own).rename("level")
    found = pooled.drop_nulls()
    if is_boolean := bool(found.is_in(list(TRUTHS)).all()):
        found = found.replace(TRUTHS)
    counts = found.value_counts().sort(["count", "level"], descending=[True, False])
    # Counted by file, since both files may list the same identifiers.
    distinct = sum(each.drop_nulls().n_unique() for each in own)
    varied = len(counts) > 10 and distinct > 0.6 * len(found)
    wordy = len(found) and (found.str.count_matches(" ") >= 3).sum() > len(found) / 2
    keyed = names_an_identifier(name)
    unique = distinct == len(found) > 4 * len(own)
    if not forced and (varied or unique or (len(counts) > MOST_LEVELS and (wordy or keyed))):
        return LeftOut("free text" if wordy else IDENTIFIERS)
    levels = sorted(counts["level"].head(MOST_LEVELS))
    if len(counts) > MOST_LEVELS:
        tables[0].reading.notice(
            f"The column '{name}' has over {MOST_LEVELS} categories. The rarer ones count as one."
        )
    if len(counts) > MOST_LEVELS or any(len(table.sample) < table.rows for table in tables):
        levels.append(OTHER)
    written = pl.concat([texts(each) for each in cells])
    firsts = pooled.is_first_distinct() & pooled.is_in(levels).fill_null(False)
    shown = dict(zip(pooled.filter(firsts), written.filter(firsts), strict=True))
    if alike := _lookalikes(shown):
        tables[0].reading.notice(
            f"In the column '{name}', {listed(alike)} count as separate categories, though some "
            "differ only in punctuation. If they mean the same, spell them alike."
        )
    return Categorical(
        name=name,
        sources=names,
        levels=levels,
        is_boolean=is_boolean,
        shown=shown,
        has_missing=pooled.has_nulls(),
    )


def _lookalikes(shown: Mapping[str, str]) -> list[str]:
    """Return the categories, as written, that equal another but for stray marks."""
    bare = {level: level.strip(STRAY_MARKS) for level in sorted(shown)}
    counts = Counter(bare.values())
    return [shown[level] for level, name in bare.items() if counts[name] > 1]
