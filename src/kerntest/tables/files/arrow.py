"""Parquet, and Arrow's files and streams, through PyArrow. Feather 2 is an Arrow file."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import polars as pl

from kerntest.tables.bookkeeping import names_an_identifier
from kerntest.tables.files.file import File, batch_rows
from kerntest.tables.frames import as_categories, from_arrow
from kerntest.tables.reading import Source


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
    index = [name for name in index if not names_an_identifier(name)]  # it may give the groups
    file.notice_index(index)
    # Parquet keeps no dictionary of numbers, but pandas notes which columns were categorical.
    declared = {c["name"] for c in pandas.get("columns", []) if c["pandas_type"] == "categorical"}
    fields = {at: field for at, field in enumerate(schema) if field.name not in index}

    def convert(column: Any, field: Any) -> pl.Series:
        values = from_arrow(column, field.metadata)
        return as_categories(values) if field.name in declared else values

    def batches() -> Iterator[pl.DataFrame]:
        for batch in stored():
            columns = (convert(batch[at], field) for at, field in fields.items())
            frame = file.frame([field.name for field in fields.values()], columns)
            yield from frame.iter_slices(batch_rows(frame.width))

    return Source(batches)
