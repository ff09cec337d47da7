"""A file or frame after its first reading: its size, its columns and a sample of its rows."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import polars as pl

from kerntest.arrays import Array, Integers
from kerntest.errors import InputError
from kerntest.labels import name_key
from kerntest.tables.cells import MISSING, Marks, folded, has_text_form, texts
from kerntest.tables.reading import BATCH_CELLS, Reading, Source

SAMPLE_ROWS, SAMPLE_CELLS = 50_000, 2_000_000


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    source: Source
    reading: Reading
    rows: int
    sample: pl.DataFrame
    #: The sampled rows' numbers.
    positions: Integers

    @classmethod
    def survey(cls, name: str, source: Source, reading: Reading) -> Self:
        rows, share = 0, 1.0
        sample, positions = pl.DataFrame(), np.empty(0, np.intp)
        for batch in reading.progress(source.batches(), f"Reading {name}", None):
            numbers = rows + np.arange(len(batch))
            draws, earlier = lottery(numbers), lottery(positions)
            most = max(2000, min(SAMPLE_ROWS, SAMPLE_CELLS // max(sample.width, batch.width, 1)))
            while np.sum(draws < share) + np.sum(earlier < share) > most:
                share /= 2
            sample = sample.filter(earlier < share) if sample.width else sample
            sample = _stack(sample, batch.filter(draws < share))
            positions = np.append(positions[earlier < share], numbers[draws < share])
            rows += len(batch)
        if rows < 2:
            found = "a single row of data" if rows else "no rows of data, at most a header"
            raise InputError(f"{name} has {found}. A test needs several observations.")
        # A delimiter that ends every line makes a column without a name or a value.
        stray = [] if reading.in_library else [n for n in sample.columns if _is_stray(sample, n)]
        if stray:
            sample = pl.DataFrame([column for column in sample if column.name not in stray])
        return cls(name, source, reading, rows, sample, positions)

    @classmethod
    def of_frame(cls, name: str, frame: pl.DataFrame, reading: Reading) -> Self:
        if not frame.width or len(frame) < 2:
            found = "no columns" if not frame.width else "a single row" if len(frame) else "no rows"
            raise InputError(f"{name} has {found}. A test needs several observations, one per row.")
        step = max(1000, BATCH_CELLS // frame.width)
        return cls.survey(name, Source(lambda: frame.iter_slices(step)), reading)

    def cells(self, column: str) -> pl.Series:
        return cells_of(self.sample, column)

    def batches(self) -> Iterator[pl.DataFrame]:
        whole = len(self.sample) == self.rows
        again = [self.sample] if whole else self.source.batches()
        yield from self.reading.progress(again, f"Converting {self.name}", self.rows)

    @cached_property
    def keys(self) -> dict[str, str]:
        """Map what identifies each column, across files, to its name in this one."""
        counts = Counter(map(name_key, self.sample.columns))
        return {name_key(n) if counts[name_key(n)] == 1 else n: n for n in self.sample.columns}

    @cached_property
    def marks(self) -> dict[str, Marks]:
        return {name: Marks.of(self.cells(name)) for name in self.sample.columns}

    @cached_property
    def marks_for_missing(self) -> set[str]:
        """The words, such as "na", that stand in its columns of varied numbers."""
        found = set()
        for name, marks in self.marks.items():
            if marks.point + marks.comma + marks.whole + len(marks.unclear) > 10:
                distinct = folded(self.cells(name)).drop_nulls().unique()
                numbers = distinct.str.contains(r"^\W*\d").sum()
                if numbers > max(10, 0.8 * int((~distinct.is_in(MISSING)).sum())):
                    found |= set(distinct.filter(distinct.is_in(MISSING)))
        return found

    def decimal(self, column: str) -> str:
        """Return a column's decimal mark: by its own numbers, or else the user's or the file's."""
        own = self.marks[column]
        if own.decimal or not own.unclear:
            return own.decimal or "."
        others = {marks.decimal for marks in self.marks.values() if marks.point + marks.comma > 1}
        if self.reading.decimal or len(others) == 1:
            return self.reading.decimal or str(others.pop())
        mark = "," if "," in own.unclear[0] else "."
        if mark == "." and self.source.delimiter != ";":
            return "."
        if own.whole and len(own.unclear) >= 5:  # decimals would not have three digits or none
            return "," if mark == "." else "."
        remedy = "Say which with --decimal . or --decimal ,"
        raise InputError(
            f"In the column '{column}' of {self.name}, '{own.unclear[0]}' may have a decimal mark "
            "or a mark for thousands. "
            f"{'Convert the column to numbers.' if self.reading.in_library else remedy}"
        )


def cells_of(batch: pl.DataFrame, column: str) -> pl.Series:
    """Return a column without its name, which Polars might take for a selector such as "*"."""
    cells: pl.Series | None = batch.get_column(column, default=None)
    if cells is None or cells.dtype == pl.Null:  # a batch of JSON may lack a key
        return pl.Series(dtype=pl.String).extend_constant(None, len(batch))
    return cells.alias("")


def lottery(numbers: Integers, seed: int = 0) -> Array:
    """Give each number a value in [0, 1) that looks random, however rows are cut into batches."""
    mixed = numbers.astype(np.uint64) + np.uint64((seed + 1) * 0x9E3779B97F4A7C15 % 2**64)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):  # SplitMix64
        mixed = (mixed ^ (mixed >> np.uint64(shift))) * np.uint64(factor)
    return (mixed >> np.uint64(11)) / 2.0**53


def _is_stray(sample: pl.DataFrame, name: str) -> bool:
    if not name.startswith("unnamed "):
        return False
    cells = cells_of(sample, name)
    return has_text_form(cells) and not texts(cells).count()


def _stack(sample: pl.DataFrame, batch: pl.DataFrame) -> pl.DataFrame:
    # A filtered column of text would keep its whole batch's memory alive.
    batch = pl.read_ipc(batch.write_ipc(None, compat_level=pl.CompatLevel.oldest()).getvalue())
    return pl.concat([sample, batch], how="diagonal_relaxed") if sample.width else batch
