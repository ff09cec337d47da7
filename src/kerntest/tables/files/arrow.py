"""Parquet, and Arrow's files and streams, through PyArrow. Feather 2 is an Arrow file."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import polars as pl

from kerntest.errors import InputError
from kerntest.tables.files.file import File, as_categories, batch_rows
from kerntest.tables.reading import Source

#: The NumPy unit in which pandas counts its periods from 1970, by their frequency.
PERIODS = {"Y-DEC": "Y", "Q-DEC": "3M", "M": "M", "D": "D", "h": "h", "min": "m", "s": "s"}


def read_parquet(file: File) -> Source:
    from pyarrow.parquet import ParquetFile  # type: ignore[import-untyped]

    stored = file.cleanup.enter_context(ParquetFile(file.path, pre_buffer=False))
    schema = stored.schema_arrow
    return _source(file, schema, lambda: stored.iter_batches(batch_rows(len(schema))))


def read_arrow(file: File) -> Source:
    from pyarrow import ipc, memory_map  # type: ignore[import-untyped]

    content = file.cleanup.enter_context(memory_map(str(file.path))).read_buffer()
    if content[:6] != b"ARROW1":
        return _source(file, ipc.open_stream(content).schema, lambda: ipc.open_stream(content))
    stored = ipc.open_file(content)
    numbers = range(stored.num_record_batches)
    return _source(file, stored.schema, lambda: map(stored.get_batch, numbers))


def _source(file: File, schema: Any, stored: Callable[[], Iterable[Any]]) -> Source:
    pandas = schema.pandas_metadata or {}
    index = [name for name in schema.names if name in pandas.get("index_columns", [])]
    file.notice_index(index)
    # Parquet keeps no dictionary of numbers, but pandas notes which columns were categorical.
    declared = {c["name"] for c in pandas.get("columns", []) if c["pandas_type"] == "categorical"}
    fields = {at: field for at, field in enumerate(schema) if field.name not in index}
    for field in fields.values():
        if re.search("decimal256|union<|list_view|run_end", str(field.type)):
            raise InputError(
                f"The column '{field.name}' of {file.name} has the type {field.type}, which cannot "
                "be read. Save it as plain numbers, text or lists, or drop it."
            )

    def batches() -> Iterator[pl.DataFrame]:
        for batch in stored():
            columns = (_series(batch[at], f, f.name in declared) for at, f in fields.items())
            frame = file.frame([field.name for field in fields.values()], columns)
            yield from frame.iter_slices(batch_rows(frame.width))

    return Source(batches)


def _series(array: Any, field: Any, declared: bool) -> pl.Series:
    import pyarrow as pa

    if pa.types.is_timestamp(array.type) and array.type.tz:  # Polars knows no zone like +05:30
        array = array.cast(pa.timestamp(array.type.unit, "UTC"))
    column = pl.Series(getattr(array, "storage", array))
    extension = (field.metadata or {}).get(b"ARROW:extension:metadata", b"")
    frequency = json.loads(extension)["freq"] if b'"freq"' in extension else None
    if unit := PERIODS.get(getattr(array.type, "freq", frequency) or ""):
        counts = column.fill_null(-(2**63)).to_numpy()  # NumPy's "not a time"
        return pl.Series(counts.view(f"M8[{unit}]").astype("M8[ms]"))
    declared = declared or pa.types.is_dictionary(array.type)
    return as_categories(column) if declared and column.dtype.is_numeric() else column
