"""NumPy's files, and arrays of any origin as columns."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from kerntest.errors import InputError
from kerntest.tables.files.formats import as_frame, batch_rows, choose_part
from kerntest.tables.files.layout import numbered
from kerntest.tables.reading import Reading, Source, check_width

FINER_THAN_POLARS = ("ps", "fs", "as")
PICKLED = (
    "it holds pickled Python objects, which could run code. Save an array of numbers or of "
    "text, as from astype(float) or astype(str), or save the table as Parquet"
)


@dataclass(frozen=True)
class StoredArray:
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    #: Returns something whose slices are NumPy arrays.
    load: Callable[[], Any]


def read_npy(name: str, path: Path, reading: Reading) -> Source:
    array = _stored(name, lambda: np.load(path, mmap_mode="r", allow_pickle=False))
    return read_arrays(name, {"": array}, None, reading)


def read_npz(
    name: str, path: Path, part: str | None, reading: Reading, cleanup: ExitStack
) -> Source:
    archive = cleanup.enter_context(np.load(path, allow_pickle=False))
    if {"format", "shape", "data"} <= set(archive) and {"indptr", "row", "coords"} & set(archive):
        raise InputError(f"{name} holds a sparse matrix. Save its toarray() with numpy.save.")
    keys = [part] if part and part in archive.files else archive.files
    arrays = {key: _stored(name, partial(archive.__getitem__, key)) for key in keys}
    return read_arrays(name, arrays, part, reading)


def read_arrays(
    name: str, arrays: Mapping[str, StoredArray], part: str | None, reading: Reading
) -> Source:
    """Read one array, or several vectors of one length as named columns."""
    if arrays and not any(array.shape for array in arrays.values()):
        raise InputError(f"{name} holds single values only. A test needs several observations.")
    arrays = {key: array for key, array in arrays.items() if array.shape}
    if part is None and are_columns(arrays):
        chosen, fields = list(arrays.values()), list(arrays)
    else:
        chosen = [choose_part(name, "array", arrays, part)]
        fields = list(chosen[0].dtype.names or [])
    width = len(fields) or math.prod(chosen[0].shape[1:])
    if not width:
        raise InputError(f"{name} is empty: it has no columns.")
    check_width(name, width)
    step = batch_rows(max(width, math.prod(chosen[0].shape[1:]) * chosen[0].dtype.itemsize // 8))

    def blocks() -> Iterator[list[NDArray[Any]]]:
        loaded = [array.load() for array in chosen]
        for start in range(0, chosen[0].shape[0], step):
            columns = [each[start : start + step] for each in loaded]
            if len(columns) == 1:
                [rows] = columns
                columns = [rows[field] for field in fields] or list(rows.reshape(len(rows), -1).T)
            yield columns

    # A column has one type in all batches, so bytes are checked before any are taken for text.
    binary = set()
    if any(_may_hold_bytes(array.dtype) for array in chosen):
        binary = {at for block in blocks() for at, each in enumerate(block) if _is_binary(each)}
    names = fields or numbered(width)

    def batches() -> Iterator[pl.DataFrame]:
        for block in blocks():
            columns = (_series(name, each, at in binary, reading) for at, each in enumerate(block))
            yield as_frame(name, names, columns)

    return Source(batches, named=bool(fields))


def are_columns(arrays: Mapping[str, StoredArray]) -> bool:
    """Tell whether these are several plain vectors of one length, apart from single values."""
    shaped = [array for array in arrays.values() if array.shape]
    return len(shaped) > 1 and all(
        array.shape == shaped[0].shape[:1] and not array.dtype.names for array in shaped
    )


def _stored(name: str, load: Callable[[], Any]) -> StoredArray:
    try:
        array = load()
    except ValueError as error:
        if "object" in str(error).lower():
            raise InputError(f"{name} could not be read: {PICKLED}.") from error
        raise
    return StoredArray(array.shape, array.dtype, load)


def _may_hold_bytes(dtype: np.dtype[Any]) -> bool:
    fields = (dtype.base[field] for field in dtype.base.names or ())
    return dtype.base.kind in "SO" or any(map(_may_hold_bytes, fields))


def _is_binary(values: NDArray[Any]) -> bool:
    if values.dtype.names:
        return any(_is_binary(values[field]) for field in values.dtype.names)
    if values.dtype.kind not in "SO":
        return False
    try:
        b" ".join(cell for cell in values.ravel().tolist() if isinstance(cell, bytes)).decode()
    except UnicodeDecodeError:
        return True
    return False


def _series(name: str, values: NDArray[Any], binary: bool, reading: Reading) -> pl.Series:
    convert, dtype = partial(_series, name, binary=binary, reading=reading), values.dtype
    if not values.size and values.ndim > 1:
        return pl.Series([None] * len(values))
    if values.ndim > 1:
        return convert(values.ravel()).reshape((len(values), values[0].size))
    if dtype.names:
        return as_frame(name, dtype.names, (convert(values[f]) for f in dtype.names)).to_struct()
    if dtype.kind == "c":
        raise InputError(
            f"{name} holds complex numbers. Save their real and imaginary parts as columns."
        )
    if dtype.kind in "SVO":
        cells = values.tolist()
        if all(isinstance(cell, bytes) for cell in cells):
            raw = pl.Series(cells, dtype=pl.Binary)
            return raw if binary or dtype.kind == "V" else raw.cast(pl.String)
        if all(isinstance(cell, np.ndarray) for cell in cells):
            return pl.Series([convert(cell) for cell in cells])
        raise InputError(f"{name} holds references, not values. Save the values as one array.")
    if dtype.kind in "mM":
        return _times(name, values.astype(dtype.newbyteorder("=")), reading)
    if dtype.metadata and (labels := dtype.metadata.get("enum")):  # h5py's enumerations
        by_code = {code: label for label, code in labels.items()}
        return pl.Series([by_code.get(c, str(c)) for c in values.tolist()], dtype=pl.Categorical)
    native = np.float64 if dtype.type is np.longdouble else dtype.newbyteorder("=")
    with np.errstate(over="ignore"):
        return pl.Series(np.require(values, native, ["C", "A", "E"]))


def _times(name: str, values: NDArray[Any], reading: Reading) -> pl.Series:
    """Convert dates or durations to one of Polars' three units."""
    unit, _ = np.datetime_data(values.dtype)
    target = "ns" if unit in ("ns", *FINER_THAN_POLARS) else "us" if unit == "us" else "ms"
    try:
        converted = values.astype(f"{values.dtype.kind}8[{target}]")
        exact = unit == "generic" or np.array_equal(
            converted.astype(values.dtype), values, equal_nan=True
        )
    except OverflowError:
        exact = False
    if not exact:
        remedy = 'Save them as numbers, with astype("int64").'
        if unit not in FINER_THAN_POLARS:
            raise InputError(f"{name} holds dates or durations that are out of range. {remedy}")
        reading.notice(
            f"{name}: times were rounded down to nanoseconds. Is that too coarse? {remedy}"
        )
    return pl.Series(converted)
