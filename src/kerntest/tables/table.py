"""A file or frame after its first reading: its size, its columns and a sample of its rows."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import polars as pl

from kerntest.arrays import Integers
from kerntest.errors import InputError
from kerntest.tables.cells import MISSING, Marks, folded, has_text_form, texts
from kerntest.tables.reading import BATCH_CELLS, Reading, Source
from kerntest.tables.sampling import lottery, sampled_share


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
        rows, sample, positions = 0, pl.DataFrame(), np.empty(0, np.intp)
        for batch in reading.progress(source.batches(), f"Reading {name}", None):
            numbers = rows + np.arange(len(batch))
            rows += len(batch)
            share = sampled_share(rows, max(sample.width, batch.width))
            earlier, drawn = lottery(positions) < share, lottery(numbers) < share
            sample = sample.filter(earlier) if sample.width else sample
            sample = _stack(sample, batch.filter(drawn))
            positions = np.append(positions[earlier], numbers[drawn])
        if rows < 2:
            found = "a single row of data" if rows else "no rows of data, at most a header"
            raise InputError(f"{name} has {found}. A test needs several observations.")
        return cls(name, source, reading, rows, sample, positions)

    @classmethod
    def of_file(cls, name: str, source: Source, reading: Reading) -> Self:
        table = cls.survey(name, source, reading)
        # A delimiter that ends every line makes a column without a name or a value.
        columns = [each for each in table.sample if not _is_stray(table.sample, each.name)]
        return replace(table, sample=pl.DataFrame(columns))

    @classmethod
    def of_frame(cls, name: str, frame: pl.DataFrame, named: bool, reading: Reading) -> Self:
        step = max(1000, BATCH_CELLS // frame.width)
        return cls.survey(name, Source(lambda: frame.iter_slices(step), named), reading)

    def cells(self, column: str) -> pl.Series:
        return cells_of(self.sample, column)

    def batches(self) -> Iterator[pl.DataFrame]:
        whole = len(self.sample) == self.rows
        again = [self.sample] if whole else self.source.batches()
        yield from self.reading.progress(again, f"Converting {self.name}", self.rows)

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


def _is_stray(sample: pl.DataFrame, name: str) -> bool:
    if not name.startswith("unnamed "):
        return False
    cells = cells_of(sample, name)
    return has_text_form(cells) and not texts(cells).count()


def _stack(sample: pl.DataFrame, batch: pl.DataFrame) -> pl.DataFrame:
    # A filtered column of text would keep its whole batch's memory alive.
    batch = pl.read_ipc(batch.write_ipc(None, compat_level=pl.CompatLevel.oldest()).getvalue())
    return pl.concat([sample, batch], how="diagonal_relaxed") if sample.width else batch
