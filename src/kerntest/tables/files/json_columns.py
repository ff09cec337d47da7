"""From JSON's values to columns. An object with fixed keys becomes a column for each."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import polars as pl

from kerntest.errors import InputError
from kerntest.tables.files.file import File
from kerntest.tables.reading import MOST_EMPTY_CELLS, MOST_NESTING, too_nested

Records = Sequence[dict[str, Any] | None]

#: Objects may have so many keys in all, however few each one has.
FEW_KEYS = 50


def from_lines(file: File, block: str) -> pl.DataFrame | None:
    """Let Polars read JSON Lines, if they have few keys: it makes a column of each at any depth."""
    lines = pl.Series([block]).str.split("\n").explode()
    keys = lines.str.extract_all(r'"[^"]*"\s*:').explode()
    deep = (lines.str.count_matches(r"[\[{]") > MOST_NESTING).any()
    if deep or keys.n_unique() > FEW_KEYS + len(keys) / len(lines):
        return None
    try:
        batch = pl.read_ndjson(block.encode(), infer_schema_length=None)
    except pl.exceptions.PolarsError:
        return None
    return _flattened(file, batch.columns, batch)


def from_records(file: File, records: Records) -> pl.DataFrame:
    keys = _keys(records)
    if _keys_vary(records) and len(keys) * len(records) > MOST_EMPTY_CELLS:
        raise InputError(f"The rows of {file.name} share few keys. Give all rows the same keys.")
    return from_columns(file, keys, (_field(records, key) for key in keys))


def from_columns(file: File, names: list[str], columns: Iterable[Sequence[Any]]) -> pl.DataFrame:
    return _flattened(file, names, (_series(file, column, 1) for column in columns))


def _flattened(file: File, names: Sequence[str], columns: Iterable[pl.Series]) -> pl.DataFrame:
    found = [leaf for each in zip(names, columns, strict=True) for leaf in _leaves(*each)]
    return file.frame([name for name, _ in found], (column for _, column in found))


def _keys_vary(records: Records) -> bool:
    """Tell whether the keys are data, such as users' names: a typical object has few of them."""
    count, sizes = len(_keys(records)), [len(record) for record in records if record]
    return count > FEW_KEYS and count * len(sizes) > 10 * sum(sizes)


def _keys(records: Records) -> list[str]:
    return list(dict.fromkeys(key for record in records if record for key in record))


def _leaves(name: str, column: pl.Series) -> Iterator[tuple[str, pl.Series]]:
    if isinstance(column.dtype, pl.Struct):
        for field in column.alias("").struct.unnest():
            yield from _leaves(f"{name}.{field.name}", field)
    elif isinstance(column.dtype, pl.List) and column.dtype.inner.is_nested():
        yield name, _opaque(len(column))
    elif column.dtype != pl.Null or "." not in name:
        yield name, column


def _series(file: File, values: Sequence[Any], depth: int) -> pl.Series:
    """Keep the type that the values share. Values of several types become their text."""
    if depth > MOST_NESTING:
        raise too_nested(file.name)
    types = set(map(type, values)) - {type(None)}
    if types <= {bool}:
        return pl.Series(values, dtype=pl.Boolean if types else pl.Null)
    if types <= {int, float} and all(type(v) is not int or abs(v) < 2**63 for v in values):
        return pl.Series(values, dtype=pl.Float64 if float in types else pl.Int64, strict=False)
    if types == {list}:
        items = {type(item) for value in values if value for item in value}
        if items <= {int, float, bool, type(None)}:
            return pl.Series(values, dtype=pl.List(pl.Float64), strict=False)
        return _opaque(len(values))
    if types == {dict}:
        if not (keys := _keys(values)) or _keys_vary(values):
            return _opaque(len(values))
        fields = {key: _series(file, _field(values, key), depth + 1) for key in keys}
        return pl.DataFrame(fields).to_struct()
    texts = [each if each is None or type(each) is str else json.dumps(each) for each in values]
    # JSON can hold half of a surrogate pair, and UTF-8 cannot.
    return pl.Series([text and text.encode(errors="replace").decode() for text in texts])


def _field(records: Records, key: str) -> list[Any]:
    return [record.get(key) if record else None for record in records]


def _opaque(rows: int) -> pl.Series:
    """Stand in for nested values, which are never tested."""
    return pl.Series([[""]]).new_from_index(0, rows)
