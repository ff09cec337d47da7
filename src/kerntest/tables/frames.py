"""pandas, Polars and Arrow tables as Polars frames, with no need for PyArrow."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
import polars as pl

from kerntest.errors import InputError
from kerntest.inputs import is_number_type


def to_polars(name: str, data: Any, names: Sequence[str]) -> pl.DataFrame:
    """Return a table, a series or an (n, d) array, with its columns called `names`."""
    if isinstance(data, np.ndarray):
        columns = [_from_numpy(name, column) for column in data.T]
    elif hasattr(data, "iloc"):
        own = [data] if data.ndim == 1 else [column for _, column in data.items()]
        columns = [_from_pandas(name, column) for column in own]
    elif hasattr(data, "num_columns"):
        columns = [_from_arrow(column) for column in data.columns]
    else:
        columns = data.get_columns() if isinstance(data, pl.DataFrame) else [pl.Series(data)]
    known = [_from_objects(c.to_list()) if c.dtype == pl.Object else c for c in columns]
    return pl.DataFrame(dict(zip(names, known, strict=True)))


def _from_arrow(column: Any) -> pl.Series:
    # Polars panics on a time zone such as +05:30, and the zone changes no instant.
    zoned = getattr(column.type, "tz", None)
    return pl.Series(column.cast(f"timestamp[{column.type.unit}]") if zoned else column)


def _from_pandas(name: str, column: Any) -> pl.Series:
    column = column.infer_objects() if column.dtype == object else column
    column = column.dt.tz_convert(None) if getattr(column.dtype, "tz", None) else column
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
    if dtype == "category" and values.dtype not in (pl.Binary, pl.Duration, pl.List):
        values = values.cast(pl.String).cast(pl.Categorical)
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
