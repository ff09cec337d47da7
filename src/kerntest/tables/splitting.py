"""One file as two samples, by a column of two values."""

import numpy as np
import polars as pl

from kerntest.arrays import Mask
from kerntest.errors import InputError
from kerntest.inputs.notices import counted, listed
from kerntest.tables.cells import MISSING, is_categorical, labels, trimmed
from kerntest.tables.table import Table, cells_of


class Split:
    """Tells which of a column's two values each row has."""

    def __init__(self, table: Table, column: str) -> None:
        self._table, self._column, self._unlabelled = table, column, 0
        self._place = f"--by: the column '{column}'"
        #: By the name of each side, its spellings.
        self._spelt: dict[str, list[str]] = {}
        cells = table.cells(column)
        written = labels(cells, self._place, keep_case=True).drop_nulls().unique()
        two_values = (~written.str.to_lowercase().is_in(MISSING)).sum() == 2
        self._keeps_case = is_categorical(cells) or two_values
        # Beside a single other value, such as "NA" or "None" is a value too.
        self._missing = MISSING if self._labels(cells).drop_nulls().n_unique() > 2 else []
        self._meet(cells)

    def sides(self, batch: pl.DataFrame) -> list[Mask]:
        names = self._meet(cells_of(batch, self._column))
        self._unlabelled += names.null_count()
        sides = [(names == name).fill_null(False).to_numpy() for name in self._spelt]
        return [*sides, *[np.zeros(len(batch), bool)] * (2 - len(sides))]

    def names(self) -> list[str]:
        """Return what to call each side, once all rows are read."""
        if len(self._spelt) != 2:
            raise self._refusal()
        notices = self._table.reading.notices
        if self._unlabelled:
            rows = counted(self._unlabelled, "row")
            notices.add(f"Left out: {rows} with no value of '{self._column}'.")
        for spellings in self._spelt.values():
            if len(spellings) > 1:
                notices.add(f"In the column '{self._column}', {listed(spellings)} count as one.")
        return [f"{self._column} = {spellings[0]}" for spellings in self._spelt.values()]

    def order(self) -> list[int]:
        names = [name.lower() for name in self._spelt]
        return sorted((0, 1), key=names.__getitem__)

    def _labels(self, cells: pl.Series) -> pl.Series:
        return labels(cells, self._place, keep_case=self._keeps_case)

    def _meet(self, cells: pl.Series) -> pl.Series:
        names = self._labels(cells)
        names = names.set(names.str.to_lowercase().is_in(self._missing).fill_null(False), None)
        written = trimmed(cells)
        firsts = written.is_first_distinct() & names.is_not_null()
        for name, spelt in zip(names.filter(firsts), written.filter(firsts), strict=True):
            if spelt not in self._spelt.setdefault(name, []):
                self._spelt[name].append(spelt)
        if len(self._spelt) > 2:
            raise self._refusal()
        return names

    def _refusal(self) -> InputError:
        shown = [spellings[0] for spellings in self._spelt.values()]
        found = f"has {listed(shown, 5)}" if shown else "is empty"
        return InputError(
            f"--by needs a column with exactly two values, and '{self._column}' {found}."
        )
