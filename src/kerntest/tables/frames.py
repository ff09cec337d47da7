"""pandas, Polars and Arrow tables as Polars frames, with no need for PyArrow."""

import json
import re
from datetime import timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
import polars as pl

from kerntest.errors import InputError
from kerntest.inputs.labels import is_pandas, native_columns
from kerntest.inputs.samples import is_number_type
from kerntest.tables.argument import Argument

#: Arrow's types that Polars cannot import, also where they are nested in another.
_BEYOND_POLARS = "decimal256|run_end_encoded|list_view|_interval|_union|tz=[+-]"


def to_polars(argument: Argument) -> pl.DataFrame:
    """Return a table, a series or an (n, d) array, with its columns called by its `names`."""
    name, data = argument.name, argument.data
    if not argument.is_frame:
        columns = [_from_numpy(name, column) for column in np.asarray(data).T]
    elif is_pandas(data):
        columns = [_from_pandas(name, column) for column in native_columns(data)]
    else:
        own = native_columns(data)
        columns = [each if isinstance(each, pl.Series) else from_arrow(each) for each in own]
    return pl.DataFrame(dict(zip(argument.names, map(_of_known_type, columns), strict=True)))


def _of_known_type(column: pl.Series) -> pl.Series:
    """Replace Python's objects and Arrow's extension types by what they stand for."""
    dtype = column.dtype
    if dtype == pl.Object:
        return _from_objects(column.to_list())
    if not isinstance(dtype, pl.BaseExtension):
        return column
    stored, kind = column.ext.storage(), dtype.ext_name()
    if kind == "arrow.bool8":
        return stored != 0
    if kind == "pandas.period":
        return _periods(stored, json.loads(dtype.ext_metadata() or "{}").get("freq", ""))
    if kind == "pandas.interval":
        closed = json.loads(dtype.ext_metadata() or "{}").get("closed")
        form = (
            "(["[closed in ("left", "both")] + "{left}, {right}" + ")]"[closed in ("right", "both")]
        )
        return _as_categories(pl.Series([each and form.format(**each) for each in stored]))
    return stored


def _periods(ordinals: pl.Series, frequency: str) -> pl.Series:
    """Return the start of each of pandas' periods, which are stored as counts since 1970."""
    try:
        import pandas as pd  # type: ignore[import-untyped]
    except ImportError:
        raise InputError("Periods of pandas need pandas. Install it, or make them dates.") from None
    counts = ordinals.fill_null(pd.NaT.value).to_numpy()
    return _from_pandas("", pd.PeriodIndex.from_ordinals(counts, freq=frequency).to_series())


def _as_categories(values: pl.Series) -> pl.Series:
    if values.dtype.is_nested() or values.dtype in (pl.Binary, pl.Duration):
        return values
    return values.cast(pl.String).cast(pl.Categorical)


def from_arrow(column: Any) -> pl.Series:
    """Convert a PyArrow column. Polars fails on some of Arrow's types, and loses categories."""
    import pyarrow as pa  # type: ignore[import-untyped]

    kind = column.type
    if pa.types.is_dictionary(kind):
        return _as_categories(from_arrow(column.cast(kind.value_type)))
    if pa.types.is_timestamp(kind):  # a zone such as +05:30 changes no instant
        return pl.Series(column.cast(pa.timestamp(kind.unit)))
    if isinstance(kind, pa.UuidType):
        return _from_objects(column.to_pylist())
    if re.search(_BEYOND_POLARS, str(getattr(kind, "storage_type", kind))):
        return _from_objects(column.to_pylist())
    return _of_known_type(pl.Series(column))


def _from_pandas(name: str, column: Any) -> pl.Series:
    import pandas as pd

    column = column.infer_objects() if column.dtype == object else column
    if isinstance(column.dtype, pd.ArrowDtype):
        return from_arrow(column.array.__arrow_array__())
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        column = column.dt.tz_convert(None)
    dtype = column.dtype
    if isinstance(dtype, np.dtype) and dtype.kind != "O":
        return _from_numpy(name, column.to_numpy())
    plain = getattr(dtype, "numpy_dtype", getattr(dtype, "subtype", None))
    if is_number_type(plain) and dtype.kind != "O":  # an interval has a subtype too
        values = _from_numpy(name, column.to_numpy(plain, na_value=0))
        return values.set(pl.Series(column.isna().to_numpy(bool)), None)
    try:
        codes, distinct = column.factorize()
    except (TypeError, NotImplementedError):  # lists and arrays have no hash
        return _from_objects(column.astype(object).where(column.notna(), None).tolist())
    values = _from_objects(distinct.tolist())
    values = (
        _as_categories(values)
        if isinstance(dtype, pd.CategoricalDtype | pd.IntervalDtype)
        else values
    )
    return values.extend_constant(None, 1).gather(np.where(codes < 0, len(values), codes))


def _from_numpy(name: str, values: Any) -> pl.Series:
    if values.dtype.kind == "c":
        raise InputError(f"`{name}` holds complex numbers. Give their parts as two real columns.")
    if values.dtype.kind == "O":
        return _from_objects([None if _is_missing(cell) else cell for cell in values])
    if values.dtype.kind in "mM" and np.datetime_data(values.dtype)[0] not in ("ms", "us", "ns"):
        return pl.Series(values.astype(f"{values.dtype.kind}8[ms]"))
    long = values.dtype.kind == "f" and values.dtype.itemsize > 8
    return pl.Series(
        np.ascontiguousarray(values, float if long else values.dtype.newbyteorder("="))
    )


def _from_objects(cells: list[Any]) -> pl.Series:
    """Give Python's objects the one type that suits them all, or else spell them out."""
    types = {type(cell) for cell in cells} - {type(None)}

    def all_are(*wanted: Any) -> bool:
        return all(issubclass(each, wanted) for each in types)

    def each(convert: Any, dtype: Any) -> pl.Series:
        return pl.Series([None if cell is None else convert(cell) for cell in cells], dtype=dtype)

    if all_are(str):
        return pl.Series(cells, dtype=pl.String)
    if all_are(bool, np.bool_):
        return each(bool, pl.Boolean)
    if all_are(timedelta, np.timedelta64):
        spans = np.array([getattr(cell, "asm8", cell) for cell in cells], "m8[us]")
        return pl.Series(spans)
    if all_are(Integral) and all(cell is None or abs(int(cell)) < 2**100 for cell in cells):
        return each(int, pl.Int128)
    if all_are(Real, Decimal, np.bool_):
        return each(float, pl.Float64)
    if any(issubclass(kind, bytes | bytearray) for kind in types):
        return each(lambda cell: b"", pl.Binary)
    if any(issubclass(kind, list | tuple | np.ndarray | dict | set) for kind in types):
        return _vectors(cells)
    return each(str, pl.String)


def _vectors(cells: list[Any]) -> pl.Series:
    """Return vectors of one length as such, and anything else as a column of nested values."""
    present = np.array([cell is not None for cell in cells])
    try:
        rows = np.array([cell for cell in cells if cell is not None])
    except ValueError:
        rows = np.empty(0)
    if rows.ndim != 2 or not rows.shape[1] or not is_number_type(rows.dtype):
        return pl.Series([[""]] * len(cells))
    vectors = pl.Series(rows).extend_constant(None, 1)
    return vectors.gather(np.where(present, present.cumsum() - 1, len(rows)))


def _is_missing(cell: object) -> bool:
    return type(cell).__name__ in ("NAType", "NaTType") or (
        isinstance(cell, float) and cell != cell
    )
