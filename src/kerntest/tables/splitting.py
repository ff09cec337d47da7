"""One file as several samples, by the values of a column."""

import numpy as np
import polars as pl

from kerntest.arrays import Array, Mask
from kerntest.errors import InputError
from kerntest.inputs.notices import counted, listed
from kerntest.tables.cells import MISSING, NEVER_WORDS, is_categorical, labels
from kerntest.tables.columns import Categorical
from kerntest.tables.table import Table, cells_of


class Split:
    """Tells which of a column's values each row has. It may have up to `most`."""

    def __init__(self, table: Table, name: str, most: int) -> None:
        self._most = most
        self._notices, self._name, self._unlabelled = table.reading.notices, name, 0
        cells, place = table.cells(name), f"--by: the column '{name}'"
        written = labels(cells, place, keep_case=True).drop_nulls().unique()
        two_values = (~written.str.to_lowercase().is_in(MISSING)).sum() == 2
        keeps_case = is_categorical(cells) or two_values
        # Beside a single other value, such as "NA" is a value too. "None" may be a dose.
        count = labels(cells, place, keep_case=keeps_case).drop_nulls().n_unique()
        missing = frozenset(MISSING if count > 2 else NEVER_WORDS) - (
            {"none"} if most > 2 else set()
        )
        self._column = Categorical(
            name=name, sources=[name], missing=missing, keeps_case=keeps_case
        )
        self._codes(cells)

    def sides(self, batch: pl.DataFrame) -> list[Mask]:
        codes = self._codes(cells_of(batch, self._name))
        self._unlabelled += int(np.isnan(codes).sum())
        return [codes == each for each in range(len(self._column.met))]

    def names(self) -> list[str]:
        """Return what to call each side, once all rows are read."""
        if len(self._column.met) < 2:
            raise self._refusal()
        if self._unlabelled:
            rows = counted(self._unlabelled, "row")
            self._notices.add(f"Left out: {rows} with no value of '{self._name}'.")
        self._column.tell(self._notices)
        return [f"{self._name} = {value}" for value in self._column.met]

    def _codes(self, cells: pl.Series) -> Array:
        codes = self._column.read(cells, 0)[:, 0]
        if len(self._column.met) > self._most:
            raise self._refusal()
        return codes

    def _refusal(self) -> InputError:
        found = f"has {listed(self._column.met, 5)}" if self._column.met else "is empty"
        if self._most == 2:
            return InputError(
                f"--by needs a column with exactly two values, and '{self._name}' {found}."
            )
        remedy = " To test it against the others, use `kerntest independence`." * bool(
            self._column.met[2:]
        )
        return InputError(
            f"--by needs a column of 2 to {self._most} values, and '{self._name}' {found}.{remedy}"
        )
