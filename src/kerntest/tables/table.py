"""A file after its first reading: its size, its columns, and a random sample of its rows."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import polars as pl

from kerntest.arrays import Array, Integers
from kerntest.tables.cells import Marks, texts
from kerntest.tables.reading import Reading, Source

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
            kept = lottery(numbers) < share
            sample = _stack(sample, batch.filter(kept))
            rows, positions = rows + len(batch), np.append(positions, numbers[kept])
            while len(sample) > max(2000, min(SAMPLE_ROWS, SAMPLE_CELLS // sample.width)):
                share /= 2
                kept = lottery(positions) < share
                sample, positions = sample.filter(kept), positions[kept]
        if rows < 2:
            found = "a single row of data" if rows else "no rows of data, at most a header"
            raise ValueError(f"{name} has {found}. A test needs several observations.")
        # A delimiter that ends every line makes a column without a name or a value.
        sample = pl.DataFrame(
            [c for c in sample if not c.name.startswith("unnamed ") or texts(c).count()]
        )
        return cls(name, source, reading, rows, sample, positions)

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
        return {column.name: Marks.of(column) for column in self.sample}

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
        raise ValueError(
            f"In the column '{column}' of {self.name}, '{own.unclear[0]}' may have a decimal mark "
            "or a mark for thousands. Say which with --decimal . or --decimal ,"
        )


def name_key(name: str) -> str:
    return re.sub(r"[\s_]+", " ", unicodedata.normalize("NFKC", name).casefold()).strip()


def lottery(numbers: Integers, seed: int = 0) -> Array:
    """Give each number a value in [0, 1) that looks random, however rows are cut into batches."""
    mixed = numbers.astype(np.uint64) + np.uint64((seed + 1) * 0x9E3779B97F4A7C15 % 2**64)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):  # SplitMix64
        mixed = (mixed ^ (mixed >> np.uint64(shift))) * np.uint64(factor)
    return (mixed >> np.uint64(11)) / 2.0**53


def _stack(sample: pl.DataFrame, batch: pl.DataFrame) -> pl.DataFrame:
    # A filtered column of text would keep its whole batch's memory alive.
    batch = pl.read_ipc(batch.write_ipc(None, compat_level=pl.CompatLevel.oldest()).getvalue())
    return pl.concat([sample, batch], how="diagonal_relaxed") if sample.width else batch
