"""One argument that holds a sample: a bare array, or a frame of any library."""

from collections.abc import Sequence, Sized
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any, Self

import numpy as np

from kerntest.arrays import Integers
from kerntest.errors import InputError
from kerntest.inputs.forking import require_working_polars
from kerntest.inputs.labels import (
    Labels,
    column_labels,
    column_names,
    is_frame,
    is_pandas,
    unique_texts,
)
from kerntest.inputs.samples import number_types


@dataclass(frozen=True)
class Argument:
    """Once made by `of`, a frame is a table or a column of pandas, Polars or PyArrow."""

    name: str
    data: Any

    @classmethod
    def of(cls, name: str, data: Any) -> Self:
        return cls(name, _in_memory(name, data) if is_frame(data) else data)

    @classmethod
    def of_labels(cls, name: str, data: Any) -> Self:
        """As `of`, but a list or a flat array of nothing but text is read as a frame's column."""
        is_flat = isinstance(data, list | tuple) or getattr(data, "ndim", 0) == 1
        if is_frame(data) or not is_flat or np.ma.is_masked(data) or not len(data):
            return cls.of(name, data)
        if not all(isinstance(cell, str) for cell in data):
            return cls(name, data)
        import polars as pl

        return cls(name, pl.Series(list(map(str, data))))

    @property
    def is_frame(self) -> bool:
        return is_frame(self.data)

    @cached_property
    def labels(self) -> Labels | None:
        return column_labels(self.data)

    @cached_property
    def names(self) -> list[str]:
        return unique_texts(self.labels or range(self.width))

    @cached_property
    def width(self) -> int:
        if self.is_frame:
            return 1 if (labels := self.labels) is None else len(labels)
        shape = getattr(self.data, "shape", None) or np.asarray(self.data, object).shape
        return int(shape[1]) if len(shape) > 1 else 1

    @property
    def length(self) -> int:
        shape = getattr(self.data, "shape", None)
        return int(shape[0]) if shape else len(self.data) if isinstance(self.data, Sized) else 0

    @property
    def number_types(self) -> list[np.dtype[Any] | None]:
        """Each column's NumPy type, or None for a frame's column that is not simply of numbers."""
        if self.is_frame:
            return number_types(self.data)
        dtype = getattr(self.data, "dtype", None)
        is_float = isinstance(dtype, np.dtype) and dtype.kind == "f"
        return [dtype if is_float else np.dtype(float)] * self.width

    def select(self, names: Sequence[str]) -> Self:
        """Return some of the columns, of a frame or of a two-dimensional array."""
        if list(names) == self.names:
            return self
        places = {name: at for at, name in enumerate(self.names)}
        positions = [places[name] for name in names]
        if is_pandas(self.data):
            return replace(self, data=self.data.iloc[:, positions])
        if not self.is_frame:
            array = self.data.tocsc() if hasattr(self.data, "tocsc") else np.asanyarray(self.data)
            return replace(self, data=array[:, positions])
        import narwhals.stable.v2 as nw

        return replace(self, data=nw.from_native(self.data)[:, positions].to_native())

    def take(self, rows: Integers) -> Self:
        """Return the rows at these positions."""
        if is_pandas(self.data):
            return replace(self, data=self.data.iloc[rows].reset_index(drop=True))
        if self.is_frame:
            is_arrow = hasattr(self.data, "take")
            return replace(self, data=self.data.take(rows) if is_arrow else self.data[rows])
        if hasattr(self.data, "tocsr"):
            return replace(self, data=self.data.tocsr()[rows])
        array = np.asanyarray(self.data)
        # A list's numbers must not become text for being beside some.
        is_mixed = array.dtype.kind in "US" and not isinstance(self.data, np.ndarray)
        return replace(self, data=(np.asarray(self.data, object) if is_mixed else array)[rows])

    def check_size(self) -> None:
        """Refuse a frame that is too small. An array is checked as it is converted."""
        if self.is_frame and (not self.width or len(self.data) < 2):
            rows = "a single row" if len(self.data) else "no rows"
            raise InputError(
                f"`{self.name}` has {rows if self.width else 'no columns'}. A test needs several "
                "observations, one per row."
            )


def are_named(arguments: Sequence[Argument]) -> list[bool]:
    """The labels 0, 1, … are no names, unless another frame has them too, in another order."""
    names = {name for each in arguments for name in column_names(each.labels) or ()}
    return [not names.isdisjoint(map(str, each.labels or ())) for each in arguments]


def labelled(arguments: Sequence[Argument]) -> Argument:
    """Return the argument whose labels name the columns."""
    return next(compress(arguments, are_named(arguments)), arguments[0])


def _in_memory(name: str, data: Any) -> Any:
    import narwhals.stable.v2 as nw

    known, data = nw.dependencies, nw.to_native(data, pass_through=True)
    if is_pandas(data) or known.is_polars_dataframe(data) or known.is_polars_series(data):
        return data
    if known.is_polars_lazyframe(data):
        require_working_polars(f"the lazy frame `{name}`")
        return data.collect()
    if not (hasattr(data, "__arrow_c_stream__") or hasattr(data, "__arrow_c_array__")):
        return _in_memory(name, nw.from_native(data).lazy().collect().to_native())
    return _from_stream(data)


def _from_stream(data: Any) -> Any:
    """Return a PyArrow table, without the index that pandas may have put in it, or a column."""
    import pyarrow as pa  # type: ignore[import-untyped]

    if isinstance(data, pa.Array | pa.ChunkedArray):
        return pa.chunked_array([data]) if isinstance(data, pa.Array) else data
    try:
        table = pa.table(data)
    except pa.ArrowInvalid:  # it is a single column
        return pa.chunked_array(data if hasattr(data, "__arrow_c_stream__") else [pa.array(data)])
    index = (table.schema.pandas_metadata or {}).get("index_columns", [])
    table = table.select([at for at, name in enumerate(table.column_names) if name not in index])
    return table.rename_columns(unique_texts(table.column_names)).replace_schema_metadata()
