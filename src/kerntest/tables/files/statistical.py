"""The files of Stata, SPSS and SAS, through pyreadstat."""

import codecs
import mmap
import warnings
from collections.abc import Iterator
from itertools import count
from typing import Any

import polars as pl

from kerntest.errors import InputError
from kerntest.inputs.notices import listed
from kerntest.tables.files.file import File, batch_rows
from kerntest.tables.reading import Source

#: How many of Stata's weeks, months, quarters and half-years make a year. It counts them from 1960.
_PER_YEAR = {"tw": 52, "tm": 12, "tq": 4, "th": 2}


def read_statistical(file: File, kind: str, partly_labelled: set[str]) -> Source:
    """`kind` is pyreadstat's name of the format.

    A variable becomes categories if all its values have labels. `partly_labelled` gathers the
    others over all files, so that one file's labels are never compared with another's codes.
    """
    if kind == "xport":
        _check_transport(file)
    _, about = _read(file, kind, metadataonly=True)
    labels = about.variable_value_labels
    unlabelled = {
        column.name
        for chunk in (_chunks(file, kind, list(labels)) if labels else ())
        for column in chunk
        if not set(column.drop_nulls().unique()) <= labels[column.name].keys()
    }
    partly_labelled.update(variable.casefold() for variable in unlabelled)
    if unlabelled:
        file.notice(f"some values of {listed(sorted(unlabelled))} have no label, so none is used.")

    def convert(column: pl.Series) -> pl.Series:
        if column.name in labels and column.name.casefold() not in partly_labelled:
            return pl.Series(list(map(labels[column.name].get, column)), dtype=pl.Categorical)
        if column.dtype == pl.String:  # these programs have no missing text but the empty one
            return column.replace("", None)
        shown = (about.original_variable_types[column.name] or "").lstrip("%-")[:2]
        if kind == "dta" and shown in _PER_YEAR:
            return _period_starts(column, _PER_YEAR[shown])
        single = about.readstat_variable_types[column.name] == "float" and column.dtype.is_float()
        return column.cast(pl.Float32) if single else column

    def batches() -> Iterator[pl.DataFrame]:
        for chunk in _chunks(file, kind, about.column_names):
            yield file.frame(chunk.columns, map(convert, chunk))

    return Source(batches)


def _period_starts(counts: pl.Series, per_year: int) -> pl.Series:
    count = pl.first().floor().cast(pl.Int32, strict=False)
    year, period = (1960 + count // per_year).clip(1, 9999), count % per_year
    if per_year == 52:  # each year starts a new week
        start = pl.date(year, 1, 1) + pl.duration(weeks=period)
    else:
        start = pl.date(year, 1 + period * (12 // per_year), 1)
    return counts.cast(pl.Float64).to_frame().select(start).to_series()


def _chunks(file: File, kind: str, variables: list[str]) -> Iterator[pl.DataFrame]:
    size = 4 * batch_rows(len(variables))  # a compressed file is read from its start for each
    for start in count(0, size):
        rows = {"row_offset": start, "row_limit": size}
        chunk, _ = _read(file, kind, usecols=variables, **rows)
        if times := [column.name for column in chunk if column.dtype == pl.Time]:
            # pyreadstat wraps a duration at 24 hours. Stata counts milliseconds, the rest seconds.
            counts, _ = _read(file, kind, usecols=times, disable_datetime_conversion=True, **rows)
            microseconds = (counts * (1e3 if kind == "dta" else 1e6)).select(pl.all().round())
            chunk = chunk.with_columns(microseconds.cast(pl.Int64).cast(pl.Duration("us")))
        if len(chunk):
            yield chunk
        if len(chunk) < size:
            return


def _read(file: File, kind: str, **options: Any) -> Any:
    import pyreadstat

    if file.reading.encoding and kind in ("xport", "sas7bdat"):  # SAS may not name its own
        options["encoding"] = codecs.lookup(file.reading.encoding).name
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return getattr(pyreadstat, f"read_{kind}")(file.path, output_format="polars", **options)


def _check_transport(file: File) -> None:
    """pyreadstat overlooks a missing end, and takes a second data set for rows of the first."""
    header = b"HEADER RECORD*******MEMB"
    with file.path.open("rb") as raw, mmap.mmap(raw.fileno(), 0, access=mmap.ACCESS_READ) as data:
        if len(data) % 80:  # the length of a record
            raise InputError(f"{file.name} could not be read: its end is missing.")
        if data.find(header, data.find(header) + 1) > 0:
            raise InputError(f"{file.name} holds several SAS data sets. Export each on its own.")
