"""One file as two samples, by a column of two values."""

import numpy as np
import polars as pl

from kerntest.arrays import Mask
from kerntest.errors import InputError
from kerntest.notices import counted, listed
from kerntest.tables.cells import MISSING, labels, trimmed
from kerntest.tables.table import Table, cells_of


class Split:
    """Tells which of a column's two values each row has."""

    def __init__(self, table: Table, column: str) -> None:
        self._table, self._column, self._unlabelled = table, column, 0
        self._place, self._shown = f"--by: the column '{column}'", dict[str, str]()
        # Beside a single other value, such as "NA" or "None" is a value too.
        self._missing = (
            MISSING if self._labels(table.cells(column)).drop_nulls().n_unique() > 2 else []
        )
        self._meet(table.cells(column))

    def sides(self, batch: pl.DataFrame) -> list[Mask]:
        names = self._meet(cells_of(batch, self._column))
        self._unlabelled += names.null_count()
        sides = [(names == level).fill_null(False).to_numpy() for level in self._shown]
        return [*sides, *[np.zeros(len(batch), bool)] * (2 - len(sides))]

    def names(self) -> list[str]:
        """Return what to call each side, once all rows are read."""
        if len(self._shown) != 2:
            raise self._refusal()
        if self._unlabelled:
            self._table.reading.notices.add(
                f"Left out: {counted(self._unlabelled, 'row')} with no value of '{self._column}'."
            )
        return [f"{self._column} = {shown}" for shown in self._shown.values()]

    def order(self) -> list[int]:
        return sorted((0, 1), key=list(self._shown).__getitem__)

    def _labels(self, cells: pl.Series) -> pl.Series:
        return labels(cells, self._place)

    def _meet(self, cells: pl.Series) -> pl.Series:
        names = self._labels(cells)
        names = names.set(names.is_in(self._missing).fill_null(False), None)
        firsts = names.is_first_distinct() & names.is_not_null()
        for level, shown in zip(names.filter(firsts), trimmed(cells.filter(firsts)), strict=True):
            self._shown.setdefault(level, shown)
        if len(self._shown) > 2:
            raise self._refusal()
        return names

    def _refusal(self) -> InputError:
        found = f"has {listed(self._shown.values(), 5)}" if self._shown else "is empty"
        return InputError(
            f"--by needs a column with exactly two values, and '{self._column}' {found}."
        )
