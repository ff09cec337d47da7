"""Parquet, and Arrow's files and streams. Feather, since version 2, is an Arrow file."""

import base64
import io
import json
import os
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import polars as pl

from kerntest.errors import InputError
from kerntest.notices import listed
from kerntest.tables.files.arrow_schema import Schema, file_schema, stream_schema
from kerntest.tables.files.formats import as_categories, as_frame, batch_rows, notice_index
from kerntest.tables.reading import Reading, Source, check_width

#: Enough for the widest schema and the header of the batch after it.
HEAD_BYTES = 1 << 24
#: The NumPy unit in which pandas counts its periods from 1970, by their frequency.
PERIODS = {"Y-DEC": "Y", "Q-DEC": "3M", "M": "M", "D": "D", "h": "h", "min": "m", "s": "s"}


def read_parquet(name: str, path: Path, reading: Reading) -> Source:
    _allow_any_time_zone()
    with path.open("rb") as file:
        metadata = pl.read_parquet_metadata(file)
    schema = Schema()
    if stored := metadata.get("ARROW:schema"):
        schema = stream_schema(io.BytesIO(base64.b64decode(stored)))
    _check_names(name, schema)
    scan = pl.scan_parquet(path.absolute(), glob=False)
    try:
        return _source(name, scan, schema, metadata.get("pandas"), reading)
    except pl.exceptions.DuplicateError as error:
        raise InputError(f"{name} has two columns of one name. Rename one of them.") from error


def read_arrow_file(name: str, path: Path, reading: Reading) -> Source:
    _allow_any_time_zone()
    with path.open("rb") as file:
        schema = file_schema(file)
    _check_names(name, schema)
    _check_types(name, schema)
    _check_compression(name, path)
    scan = pl.scan_ipc(path.absolute(), glob=False)
    return _source(name, scan, schema, schema.metadata.get("pandas"), reading)


def read_arrow_stream(name: str, path: Path, reading: Reading) -> Source:
    _allow_any_time_zone()
    with path.open("rb") as file:
        schema = stream_schema(file)
    _check_names(name, schema)
    _check_types(name, schema)
    _check_compression(name, path)
    with path.open("rb") as file:
        whole = pl.read_ipc_stream(file)
    return _source(name, whole.lazy(), schema, schema.metadata.get("pandas"), reading)


def _allow_any_time_zone() -> None:
    # Polars panics on an offset such as +05:30 unless this is set, and has no option for it.
    os.environ.setdefault("POLARS_IGNORE_TIMEZONE_PARSE_ERROR", "1")


def _check_names(name: str, schema: Schema) -> None:
    counts = Counter(field.name for field in schema.fields)
    if repeated := [column for column, count in counts.items() if count > 1]:
        raise InputError(
            f"{name} has several columns named {listed(repeated)}. Give each a name of its own."
        )


def _check_types(name: str, schema: Schema) -> None:
    for field in schema.fields:
        if field.unreadable:
            raise InputError(
                f"The column '{field.name}' of {name} has Arrow's {field.unreadable} type, which "
                "cannot be read. Save it as plain numbers, text or lists, or drop it."
            )


def _check_compression(name: str, path: Path) -> None:
    """Polars would take the compressed bytes for values. The mark is in each batch's header."""
    with path.open("rb") as file:
        if b"ARROW:experimental_compression" in file.read(HEAD_BYTES):
            raise InputError(
                f"{name} has the experimental compression of Arrow 0.17. Save it again with a "
                "later version, as with pandas.read_feather(FILE).to_feather(NEW_FILE)"
            )


def _source(
    name: str, scan: pl.LazyFrame, schema: Schema, pandas: str | bytes | None, reading: Reading
) -> Source:
    stored = scan.collect_schema().names()
    described = json.loads(pandas or "{}").get("index_columns", [])
    index = [c for c in stored if c in described or re.fullmatch(r"__index_level_\d+__", c)]
    notice_index(name, index, reading)
    places = [place for place, column in enumerate(stored) if column not in index]
    if not places:
        raise InputError(f"{name} is empty: it has no columns.")
    check_width(name, len(places))
    names = [stored[place] for place in places]
    dictionaries = {field.name for field in schema.fields if field.dictionary}

    def batches() -> Iterator[pl.DataFrame]:
        rows = 0
        for batch in scan.collect_batches(chunk_size=batch_rows(len(stored))):
            columns = (
                _plain(batch.to_series(place).alias(""), stored[place] in dictionaries)
                for place in places
            )
            yield as_frame(name, names, columns)
            rows += len(batch)
        # When one of Polars' threads panics, the batches just end.
        if rows != scan.select(pl.len()).collect().item():
            raise EOFError(f"it is damaged after row {rows:,}")

    return Source(batches)


def _plain(column: pl.Series, dictionary: bool) -> pl.Series:
    """Undo extension types and odd time zones, and keep categories that are not text."""
    dtype = column.dtype
    if isinstance(dtype, pl.BaseExtension):
        column = column.ext.storage()
        if dtype.ext_name() == "pandas.period":
            return _period_starts(column, json.loads(dtype.ext_metadata() or "{}"))
    if isinstance(dtype, pl.Datetime) and (dtype.time_zone or "").startswith(("+", "-")):
        return column.to_physical().cast(pl.Datetime(dtype.time_unit, "UTC"))
    return as_categories(column) if dictionary and column.dtype.is_numeric() else column


def _period_starts(counts: pl.Series, metadata: dict[str, Any]) -> pl.Series:
    if not (unit := PERIODS.get(metadata.get("freq", ""))):
        return counts
    not_a_time = -(2**63)
    return pl.Series(counts.fill_null(not_a_time).to_numpy().view(f"M8[{unit}]").astype("M8[ms]"))
