"""The columns of NumPy, pandas and Arrow as those of Polars, for frames and for files alike."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import timedelta
from numbers import Real
from typing import Any

import numpy as np
import polars as pl

from kerntest.errors import InputError
from kerntest.inputs.argument import Argument
from kerntest.inputs.labels import is_pandas, native_columns

#: Arrow's types that Polars cannot import, also where they are nested in another.
_BEYOND_POLARS = "decimal256|run_end_encoded|list_view|_interval|_union|tz=[+-]"
#: The NumPy unit in which pandas counts periods from 1970, by their frequency.
_PERIODS = {"Y": "Y", "A": "Y", "Q": "3M", "M": "M", "W": "W", "D": "D", "H": "h", "min": "m"}
_PERIODS |= {unit: unit for unit in ("h", "s", "ms", "us", "ns")}
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_WEEKDAYS = ("SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT")


def to_polars(argument: Argument) -> pl.DataFrame:
    """Return a table, a series or an (n, d) array, with its columns called by its `names`."""
    own = native_columns(argument.data) if argument.is_frame else np.asarray(argument.data).T
    columns = (_from_any(f"`{argument.name}`", each) for each in own)
    return pl.DataFrame(dict(zip(argument.names, columns, strict=True)))


def as_categories(values: pl.Series) -> pl.Series:
    if values.dtype.is_nested() or values.dtype in (pl.Binary, pl.Duration):
        return values
    return values.cast(pl.String).cast(pl.Categorical)


def from_numpy(place: str, values: Any) -> pl.Series:
    dtype = values.dtype
    if dtype.kind == "c":
        raise InputError(f"{place} holds complex numbers. Give their parts as two real columns.")
    if dtype.kind == "O":
        return _from_objects([None if _is_missing(cell) else cell for cell in values])
    if dtype.kind in "mM":  # Polars has only three units
        unit = np.datetime_data(dtype)[0]
        unit = "ns" if unit in ("ns", "ps", "fs", "as") else "us" if unit == "us" else "ms"
        return pl.Series(values.astype(f"{dtype.kind}8[{unit}]"))
    native = np.float64 if dtype.type is np.longdouble else dtype.newbyteorder("=")
    return pl.Series(np.require(values, native, ["C", "A", "E"]))


def from_arrow(column: Any, metadata: Mapping[bytes, bytes] | None = None) -> pl.Series:
    """Convert a PyArrow column. Its field's `metadata` names an extension that PyArrow lacks."""
    import pyarrow as pa  # type: ignore[import-untyped]

    kind = column.type
    if pa.types.is_dictionary(kind):
        whole = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
        return as_categories(from_arrow(whole.dictionary)).gather(pl.Series(whole.indices))
    if pa.types.is_timestamp(kind) and kind.tz:  # Polars knows no zone such as +05:30
        return pl.Series(column.cast(pa.timestamp(kind.unit, "UTC")))
    stored = getattr(kind, "storage_type", kind)
    if isinstance(kind, pa.UuidType) or re.search(_BEYOND_POLARS, str(stored)):
        return _from_objects(column.to_pylist())
    if metadata and (name := metadata.get(b"ARROW:extension:name")) and stored == kind:
        details = metadata.get(b"ARROW:extension:metadata")
        return _from_extension(pl.Series(column), name.decode(), details)
    return _from_polars(pl.Series(column))


def _from_any(place: str, column: Any) -> pl.Series:
    if isinstance(column, np.ndarray):
        return from_numpy(place, column)
    if isinstance(column, pl.Series):
        return _from_polars(column)
    return _from_pandas(place, column) if is_pandas(column) else from_arrow(column)


def _from_pandas(place: str, column: Any) -> pl.Series:
    import pyarrow as pa

    if column.dtype.name == "category":
        categories = _from_pandas(place, column.cat.categories.to_series())
        return as_categories(categories).gather(pl.Series(column.array.codes).replace(-1, None))
    column = column.sparse.to_dense() if hasattr(column, "sparse") else column.infer_objects()
    if not isinstance(column.dtype, np.dtype):
        with suppress(pa.ArrowException):
            return from_arrow(pa.array(column))
    elif column.dtype != object:
        return from_numpy(place, column.to_numpy())
    return _from_objects(column.to_numpy(object, na_value=None).tolist())


def _from_polars(column: pl.Series) -> pl.Series:
    dtype = column.dtype
    if isinstance(dtype, pl.BaseExtension):
        return _from_extension(column.ext.storage(), dtype.ext_name(), dtype.ext_metadata())
    return _from_objects(column.to_list()) if dtype == pl.Object else column


def _from_extension(stored: pl.Series, name: str, details: str | bytes | None) -> pl.Series:
    if name == "arrow.bool8":
        return stored != 0
    if name == "pandas.period" and details:
        return _periods(stored, json.loads(details)["freq"])
    if name == "pandas.interval" and details:
        brackets = {"left": "[)", "right": "(]", "both": "[]", "neither": "()"}
        form = "{left}, {right}".join(brackets[json.loads(details)["closed"]])
        return as_categories(pl.Series([each and form.format(**each) for each in stored]))
    return stored


def _periods(counts: pl.Series, frequency: str) -> pl.Series:
    """Return the starts of pandas' periods. A `frequency` such as Q-MAR says where years end."""
    unit, _, end = frequency.lstrip("0123456789").partition("-")
    if unit not in _PERIODS:
        return counts
    starts = counts.fill_null(-(2**63)).to_numpy().view(f"M8[{_PERIODS[unit]}]")  # "not a time"
    if end in _MONTHS:
        starts = starts + np.timedelta64(_MONTHS.index(end) - 11, "M")
    if end in _WEEKDAYS:
        starts = starts + np.timedelta64(_WEEKDAYS.index(end) - 10, "D")
    return from_numpy("", starts)


def _from_objects(cells: list[Any]) -> pl.Series:
    """Let Arrow find the type of cells that are all alike. Others are spelt out, as in a file."""
    import pyarrow as pa

    types = set(map(type, cells)) - {type(None)}
    vectors = (list, tuple, np.ndarray)
    for alike in (str, bytes, (bool, np.bool_), (timedelta, np.timedelta64), Real, vectors):
        if all(issubclass(each, alike) for each in types):
            with suppress(pa.ArrowException, OverflowError, TypeError):
                if not re.search(_BEYOND_POLARS, str((column := pa.array(cells)).type)):
                    return pl.Series(column)
    if any(issubclass(each, (*vectors, dict, set)) for each in types):
        return pl.Series([[""]] * len(cells))  # nested values, which are never tested
    return pl.Series([None if cell is None else str(cell) for cell in cells], dtype=pl.String)


def _is_missing(cell: object) -> bool:
    is_nan = isinstance(cell, float) and cell != cell
    return is_nan or type(cell).__name__ in ("NAType", "NaTType")
