"""A look at single columns of a frame or a file, before it is known which are to be tested.

Polars is imported only for a column that holds more than numbers.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.errors import InputError
from kerntest.inputs.argument import Argument
from kerntest.inputs.forking import require_working_polars
from kerntest.inputs.labels import is_pandas, native_columns
from kerntest.questions.identifiers import NO_LABEL

if TYPE_CHECKING:
    from kerntest.tables.table import Table

#: A NumPy array of numbers, or a Polars series.
Cells = Any


@dataclass(frozen=True)
class View:
    """By name, what returns the cells of each of a table's `columns`. Of a file, some are drawn."""

    columns: Mapping[str, Callable[[], Cells]]
    decimal: Callable[[str], str] = lambda column: "."

    @classmethod
    def of_table(cls, table: "Table") -> Self:
        columns = {name: partial(table.cells, name) for name in table.sample.columns}
        return cls(columns, table.decimal)

    @classmethod
    def of_argument(cls, argument: Argument, *, index: bool = False) -> Self:
        """With `index`, the levels of a pandas index that have a name count as columns."""
        columns = {name: partial(_column, argument, name) for name in argument.names}
        if index and is_pandas(argument.data):
            levels = enumerate(argument.data.index.names)
            columns = {str(n): partial(_level, argument, at) for at, n in levels if n} | columns
        return cls(columns)

    def numbers(self, name: str, most: int | None = None) -> Array:
        """Return the first `most` cells as numbers, with NaN for those that are none."""
        cells, decimal = self.columns[name]()[:most], "."
        if isinstance(cells, np.ndarray):
            return cells.astype(float)
        with suppress(InputError):  # it is raised again if the column is used
            decimal = self.decimal(name)
        return numbers_of(cells, decimal)

    def labels(self, name: str) -> Integers:
        return labels_of(self.columns[name]())


def numbers_of(cells: Cells, decimal: str) -> Array:
    from kerntest.tables.cells import Spelling, has_text_form

    return Spelling(decimal)(cells) if has_text_form(cells) else np.full(len(cells), np.nan)


def labels_of(cells: Cells) -> Integers:
    """Return equal integers for equal cells, however a whole number is stored or spelt."""
    if isinstance(cells, np.ndarray):
        if cells.dtype.kind != "f":
            return cells.astype(np.int64)
        whole = (cells == np.rint(cells)) & (np.abs(cells.astype(float)) < 2**63)
        bits = np.where(np.isnan(cells), NO_LABEL, cells.astype(float).view(np.int64))
        return np.where(whole, np.where(whole, cells, 0).astype(np.int64), bits)
    import polars as pl

    from kerntest.tables.cells import MISSING, folded, has_text_form

    if has_text_form(cells):
        names = folded(cells)
        names = names.set(names.is_in(MISSING).fill_null(False), None)
        found = names.cast(pl.Int64, strict=False).fill_null(names.hash().reinterpret(signed=True))
    else:
        names = cells if cells.dtype == pl.Binary else cells.clear(len(cells))
        found = names.hash().reinterpret(signed=True)
    return np.where(names.is_null().to_numpy(), NO_LABEL, found.to_numpy())


def _level(argument: Argument, at: int) -> Cells:
    level = Argument(argument.name, argument.data.index.get_level_values(at).to_series())
    return _column(level, level.names[0])


def _column(argument: Argument, name: str) -> Cells:
    column = argument.select([name])
    if not column.is_frame:
        values = np.ravel(column.data.toarray() if hasattr(column.data, "toarray") else column.data)
        if values.dtype.kind in "biuf":
            return values
        column = Argument(argument.name, values[:, None])
    elif column.number_types[0] is not None:
        values = np.asarray(native_columns(column.data)[0])
        if values.dtype.kind in "biuf":
            return values
    require_working_polars("a table that holds more than finite numbers")
    from kerntest.tables.frames import to_polars

    return to_polars(column).to_series().alias("")
