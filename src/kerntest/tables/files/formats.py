"""Files whose cells have types: Parquet, spreadsheets, JSON Lines and arrays."""

import io
import json
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from kerntest.tables.files.delimited import BLOCK_CHARACTERS
from kerntest.tables.files.layout import numbered, unique_names
from kerntest.tables.files.text import open_text
from kerntest.tables.reading import BATCH_CELLS, COMMENTS, Source, check_width, listed

Arrays = Callable[[], AbstractContextManager[Mapping[str, Any]]]


def read_parquet(name: str, path: Path) -> Source:
    scan = pl.scan_parquet(path.absolute(), glob=False)
    names = scan.collect_schema().names()
    check_width(name, len(names))

    size = max(100, BATCH_CELLS // (len(names) or 1))
    return Source(lambda: (_renamed(name, each) for each in scan.collect_batches(chunk_size=size)))


def read_json(name: str, path: Path, encoding: str, *, one_list: bool) -> Source:
    def blocks() -> Iterator[pl.DataFrame]:
        with open_text(path, encoding) as file:
            if one_list:
                yield pl.DataFrame(list(map(_as_texts, json.load(file))), infer_schema_length=None)
            done = 0
            while lines := file.readlines(BLOCK_CHARACTERS):
                try:
                    data = io.BytesIO("".join(lines).encode())
                    block = pl.read_ndjson(data, infer_schema_length=None)
                except pl.exceptions.PolarsError:  # Python's reader knows NaN, and names the line
                    rows = [
                        _record(name, number, line)
                        for number, line in enumerate(lines, start=done + 1)
                        if line.strip() and not line.startswith(COMMENTS)
                    ]
                    block = pl.DataFrame(rows, infer_schema_length=None)
                done += len(lines)
                yield block

    return Source(lambda: (_renamed(name, block) for block in blocks()))


def read_numpy(name: str, path: Path, part: str | None) -> Source:
    def arrays() -> AbstractContextManager[Mapping[str, Any]]:
        loaded = np.load(path, mmap_mode="r", allow_pickle=False)
        return nullcontext({"": loaded}) if isinstance(loaded, np.ndarray) else loaded

    return _read_arrays(name, arrays, part)


def read_hdf5(name: str, path: Path, part: str | None) -> Source:
    import h5py

    @contextmanager
    def arrays() -> Iterator[Mapping[str, Any]]:
        with h5py.File(path, "r", locking=False) as file:
            keys: list[str] = []
            file.visit(keys.append)
            yield {key: file[key] for key in keys if isinstance(file[key], h5py.Dataset)}

    return _read_arrays(name, arrays, part and part.strip("/"))


def _read_arrays(name: str, arrays: Arrays, part: str | None) -> Source:
    """Read one array, or several vectors of one length as named columns."""
    with arrays() as found:
        shapes = {key: array.shape for key, array in found.items() if array.shape}
        vectors = part is None and len(shapes) > 1 and {len(s) for s in shapes.values()} == {1}
        if vectors and len(set(shapes.values())) == 1:
            keys, fields = list(shapes), list(shapes)
        else:
            keys = [choose_part(name, "array", {key: key for key in shapes}, part)]
            fields = list(found[keys[0]].dtype.names or [])
    width = len(fields) or math.prod(shapes[keys[0]][1:])
    check_width(name, width)
    names, step = unique_names(fields) or numbered(width), max(100, BATCH_CELLS // (width or 1))

    def batches() -> Iterator[pl.DataFrame]:
        with arrays() as found:
            chosen = [found[key] for key in keys]
            for start in range(0, len(chosen[0]), step):
                columns = [each[start : start + step] for each in chosen]
                if len(keys) == 1:
                    [rows] = columns
                    flat = rows.reshape(len(rows), -1)
                    columns = [rows[field] for field in fields] or list(flat.T)
                yield pl.DataFrame(dict(zip(names, map(_as_series, columns), strict=True)))

    return Source(batches, named=bool(fields))


def choose_part(name: str, kind: str, parts: Mapping[str, Any], wanted: str | None) -> Any:
    if not parts:
        raise ValueError(f"{name} is empty.")
    if wanted is None and len(parts) == 1:
        return next(iter(parts.values()))
    if wanted is None or wanted not in parts:
        file = name.removesuffix(f":{wanted}")
        raise ValueError(
            f"{name}: the {kind}s are {listed(parts)}. Name one, as in {file}:{next(iter(parts))}"
        )
    return parts[wanted]


def _as_series(column: Any) -> pl.Series:
    if column.dtype.kind == "c":
        raise TypeError("it holds complex numbers")
    if column.dtype.kind in "SO":
        return pl.Series(
            [cell.decode() if isinstance(cell, bytes) else str(cell) for cell in column]
        )
    native = np.float32 if column.dtype == np.float16 else column.dtype.newbyteorder("=")
    return pl.Series(np.ascontiguousarray(column, native))


def _renamed(name: str, batch: pl.DataFrame) -> pl.DataFrame:
    check_width(name, batch.width)
    return batch.rename(dict(zip(batch.columns, unique_names(batch.columns), strict=True)))


def _as_texts(record: dict[str, object]) -> dict[str, str | None]:
    return {key: None if cell is None else str(cell) for key, cell in record.items()}


def _record(name: str, number: int, line: str) -> dict[str, str | None]:
    try:
        return _as_texts(json.loads(line))
    except (ValueError, AttributeError) as error:
        raise ValueError(
            f"Line {number:,} of {name} is not a JSON object. JSON Lines has one on each line."
        ) from error
