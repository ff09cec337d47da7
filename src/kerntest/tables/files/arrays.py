"""NumPy's files, and arrays of any origin as columns."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from kerntest.errors import InputError
from kerntest.tables.files.file import File, batch_rows, numbered
from kerntest.tables.frames import from_numpy
from kerntest.tables.reading import MOST_UNPACKED_BYTES, Source, check_size, check_width


def read_npy(file: File) -> Source:
    return read_arrays(file, {"": np.load(file.path, mmap_mode="r", allow_pickle=False)})


def read_npz(file: File) -> Source:
    with np.load(file.path, allow_pickle=False) as archive:
        if {"format", "shape", "data"} <= set(archive):
            raise InputError(f"{file.name} holds a sparse matrix. Save its toarray() instead.")
        size = sum(member.file_size for member in archive.zip.infolist())
        check_size(file.name, size, MOST_UNPACKED_BYTES, "Save each array as .npy.")
        keys = [key for key in archive.files if key == file.part] or archive.files
        arrays = {key: archive[key] for key in keys}
    arrays = {key: array for key, array in arrays.items() if array.shape} or arrays
    as_columns = file.part is None and are_columns(arrays)
    return read_arrays(file, arrays if as_columns else {"": file.choose("array", arrays)})


def are_columns(arrays: Mapping[str, Any]) -> bool:
    shapes = {array.shape for array in arrays.values()}
    return len(arrays) > 1 and len(shapes) == 1 and len(shapes.pop()) == 1


def read_arrays(file: File, arrays: Mapping[str, Any]) -> Source:
    """Read one array, or vectors as named columns. Each has a shape, a dtype and slices."""
    first, *others = arrays.values()
    if not first.shape:
        raise InputError(f"{file.name} holds single values only. A test needs several rows.")
    fields = list(arrays if others else first.dtype.names or ())
    row_size = math.prod(first.shape[1:] + first.dtype.shape)
    check_width(file.name, len(fields) or row_size)
    step = batch_rows(max(len(fields), row_size * first.dtype.itemsize // 8))

    def batches() -> Iterator[pl.DataFrame]:
        for start in range(0, first.shape[0], step):
            columns = [array[start : start + step] for array in arrays.values()]
            if not others:
                [rows] = columns
                columns = [rows[field] for field in fields] or list(rows.reshape(len(rows), -1).T)
            yield file.frame(fields or numbered(row_size), (_series(file, c) for c in columns))

    return Source(batches, named=bool(fields))


def _series(file: File, values: NDArray[Any]) -> pl.Series:
    dtype = values.dtype
    if values.ndim > 1:
        return _series(file, values.ravel()).reshape((len(values), -1))
    if dtype.kind == "V":
        return pl.Series([each.tobytes() for each in values])
    if dtype.kind in "SO":
        return pl.Series([_cell(file, each) for each in values.tolist()])
    if dtype.metadata and (labels := dtype.metadata.get("enum")):  # h5py's enumerations
        by_code = {code: label for label, code in labels.items()}
        return pl.Series([by_code.get(c, str(c)) for c in values.tolist()], dtype=pl.Categorical)
    return from_numpy(file.name, values)


def _cell(file: File, cell: object) -> object:
    if isinstance(cell, bytes):
        return cell.decode(file.reading.encoding or "utf-8", "backslashreplace")
    if isinstance(cell, np.ndarray):
        return _series(file, cell)
    raise InputError(f"{file.name} holds references, not values. Save the values as one array.")
