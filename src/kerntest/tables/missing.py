"""Notices on missing cells, and on the words that were counted as such."""

from collections import Counter
from collections.abc import Mapping

import polars as pl

from kerntest.inputs.notices import Notices, counted, listed
from kerntest.tables.cells import MISSING


class UnreadCells:
    """Collects one table's cells that were not empty, and yet gave no value."""

    def __init__(self) -> None:
        self._marks: dict[str, None] = {}
        self._marked_columns: dict[str, None] = {}
        self._strays: dict[str, Counter[str]] = {}

    def add(self, column: str, cells: pl.Series) -> None:
        if cells.dtype not in (pl.String, pl.Categorical, pl.Enum):
            return
        for cell, count in Counter(cells.drop_nulls().to_list()).items():
            word = cell.strip()
            if word.lower() not in MISSING:
                self._strays.setdefault(column, Counter())[word] += count
            elif word:
                self._marks[word] = self._marked_columns[column] = None

    def tell(self, table: str, notices: Notices) -> None:
        if self._marks:
            notices.add(
                f"{table}: {listed(sorted(self._marks))} counted as missing, in "
                f"{listed(self._marked_columns)}."
            )
        for column, words in self._strays.items():
            common = sorted(words, key=lambda word: (-words[word], word))
            notices.add(
                f"{table}: {counted(words.total(), 'cell')} of the column '{column}' could not be "
                f"read, such as {listed(common[:3])}. Such cells count as missing.",
                warning=True,
            )


def tell_of_missing(counts: Mapping[str, Counter[str]], notices: Notices) -> None:
    """`counts` holds, by sample and column, how many cells are missing."""
    for sample, own in counts.items():
        if parts := [f"'{name}' {count:,}" for name, count in own.items() if count]:
            more = f" and {len(parts) - 12:,} more columns" if parts[12:] else ""
            notices.add(f"Missing in {sample}: {', '.join(parts[:12])}{more}.")
    if any(own.total() for own in counts.values()):
        notices.add(
            "No row is dropped for a missing cell. A missing number is replaced by its column's "
            "median, and whether a cell is missing is tested too."
        )
