"""From the values that Python's JSON reader returns to typed columns."""

import json
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

import polars as pl

from kerntest.tables.files.formats import as_frame
from kerntest.tables.reading import check_width

#: A duration as pandas writes it in ISO 8601, such as P1DT2H0M3.5S.
DURATION = r"^P(-?\d+)DT(\d+)H(\d+)M(\d+(?:\.\d+)?)S$"
#: The fields of nested objects that are kept. Their keys may be data, and differ in every row.
MOST_FIELDS = 100


def from_columns(name: str, names: Sequence[str], columns: Sequence[Sequence[Any]]) -> pl.DataFrame:
    return as_frame(name, list(map(_valid, names)), (with_durations(as_series(c)) for c in columns))


def from_records(name: str, records: Sequence[Mapping[str, Any] | None]) -> pl.DataFrame:
    keys = all_keys(records)
    check_width(name, len(keys))
    return from_columns(name, keys, [_field(records, key) for key in keys])


def all_keys(records: Sequence[Mapping[str, Any] | None]) -> list[str]:
    return list(dict.fromkeys(key for record in records if record for key in record))


def as_series(values: Sequence[Any]) -> pl.Series:
    """Keep the type that the values share. Values of several types become their text."""
    types = set(map(type, values)) - {type(None)}
    if types <= {bool}:
        return pl.Series(values, dtype=pl.Boolean if types else pl.Null)
    if types <= {int, float}:
        largest = max((abs(value) for value in values if type(value) is int), default=0)
        if largest < 2**127:
            whole = pl.Int64 if largest < 2**63 else pl.Int128
            return pl.Series(values, dtype=pl.Float64 if float in types else whole, strict=False)
    if types == {list}:
        return _lists(values)
    if types == {dict}:
        fields = {_valid(k): as_series(_field(values, k)) for k in all_keys(values)[:MOST_FIELDS]}
        return pl.DataFrame(fields or {"": [None] * len(values)}).to_struct()
    texts = [v if v is None else _valid(v) if type(v) is str else json.dumps(v) for v in values]
    return pl.Series(texts, dtype=pl.String)


def with_durations(column: pl.Series) -> pl.Series:
    if column.dtype != pl.String:
        return column
    texts = column.alias("")
    if not texts.str.starts_with("P").any():
        return column
    texts = texts.replace("NaT", None)
    if not texts.str.contains(DURATION).all():
        return column
    days, hours, minutes, seconds = (
        texts.str.extract(DURATION, group).cast(pl.Float64) for group in range(1, 5)
    )
    microseconds = (((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1e6
    return microseconds.round().cast(pl.Int64).cast(pl.Duration("us"))


def _field(records: Sequence[Mapping[str, Any] | None], key: str) -> list[Any]:
    return [record.get(key) if record else None for record in records]


def _lists(values: Sequence[list[Any] | None]) -> pl.Series:
    items = as_series([item for value in values if value for item in value])
    lengths = {len(value) for value in values if value is not None}
    if len(lengths) == 1 and len(items) and not items.dtype.is_nested():  # vectors, much faster
        vectors = items.reshape((-1, lengths.pop())).arr.to_list()
        places = count()
        return vectors.gather(pl.Series([None if v is None else next(places) for v in values]))
    slices: list[pl.Series | None] = []
    start = 0
    for value in values:
        slices.append(None if value is None else items.slice(start, len(value)))
        start += len(value or ())
    return pl.Series(slices, dtype=pl.List(items.dtype))


def _valid(text: str) -> str:
    """Replace half of a surrogate pair, which JSON can hold and UTF-8 cannot."""
    return text if text.isascii() else text.encode(errors="replace").decode()
