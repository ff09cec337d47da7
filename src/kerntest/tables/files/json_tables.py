"""JSON Lines, and the layouts in which pandas and others write a table as one JSON document."""

import io
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO, Any

import polars as pl

from kerntest.errors import InputError
from kerntest.notices import counted
from kerntest.tables.files.formats import (
    as_categories,
    as_frame,
    batch_rows,
    choose_part,
    notice_index,
)
from kerntest.tables.files.json_values import all_keys, from_columns, from_records, with_durations
from kerntest.tables.files.layout import numbered
from kerntest.tables.files.text import open_text
from kerntest.tables.reading import COMMENTS, Reading, Source, check_width

BLOCK_CHARACTERS = 1 << 23
HEAD_CHARACTERS = 1 << 16
#: A whole number, a date, or the tuple of a MultiIndex that starts with a number.
ROW_LABEL = re.compile(r"-?\d+(\.0)?|\d{4}-\d\d-\d\d.*|\(\d.*\)")
RECORDS = 'a list of objects, one for each row, as from pandas\' to_json(orient="records")'
SPACE = re.compile(r"\s*")


def is_json(path: Path, encoding: str) -> bool:
    with open_text(path, encoding) as file:
        lines = iter(lambda: file.readline(HEAD_CHARACTERS), "")
        head = (next(filter(_has_content, lines), "") + file.read(HEAD_CHARACTERS)).lstrip()
    if re.match(r'(\[\s*)?\{\s*"', head):
        return True
    if not head.startswith(("[", "{")):
        return False
    try:  # a table's header may start with a bracket too
        _, end = json.JSONDecoder().raw_decode(head)
    except json.JSONDecodeError as error:
        return error.pos > len(head) - 10 or error.msg.startswith("Unterminated")
    return re.match(r"[ \t]*(\n\s*([\[{#/`]|\Z)|\Z)", head[end:]) is not None


def read_json(name: str, path: Path, encoding: str, part: str | None, reading: Reading) -> Source:
    with open_text(path, encoding) as file:
        lines = filter(_has_content, file)
        first, second = next(lines), next(lines, None)
    if second is not None and part is None and (row := _row(first)) is not None:
        named = isinstance(row, dict)
        return Source(
            lambda: _of_one_shape(name, _line_batches(name, path, encoding, named)), named
        )
    with open_text(path, encoding) as file:
        document = _document(name, file)
    table, named = _table(name, document, part, reading)
    return Source(lambda: table.iter_slices(batch_rows(table.width)), named)


def _has_content(line: str) -> bool:
    return bool(line.strip()) and not line.startswith(COMMENTS)


def _row(line: str) -> dict[str, Any] | list[Any] | None:
    try:
        row = json.loads(line)
    except ValueError:
        return None
    return row if isinstance(row, dict | list) else None


def _line_batches(name: str, path: Path, encoding: str, named: bool) -> Iterator[pl.DataFrame]:
    with open_text(path, encoding) as file:
        done = 0
        while lines := file.readlines(BLOCK_CHARACTERS):
            batch = _regular_batch(name, lines) if named else None
            if batch is None:  # Python's reader knows NaN and mixed types, and names the line
                rows = list(_rows(name, lines, done, dict if named else list))
                batch = from_records(name, rows) if named else _from_rows(name, rows, None)
            done += len(lines)
            if batch.width:
                yield batch


def _regular_batch(name: str, lines: list[str]) -> pl.DataFrame | None:
    try:
        batch = pl.read_ndjson(io.BytesIO("".join(lines).encode()), infer_schema_length=None)
    except pl.exceptions.PolarsError:
        return None
    return as_frame(name, batch.columns, map(with_durations, batch.get_columns()))


def _rows(name: str, lines: list[str], done: int, kind: type) -> Iterator[Any]:
    for number, line in enumerate(lines, start=done + 1):
        if _has_content(line):
            if not isinstance(row := _row(line), kind):
                wanted = "object" if kind is dict else "list"
                raise InputError(
                    f"Line {number:,} of {name} is not a JSON {wanted}. "
                    "JSON Lines has one on each line."
                )
            yield row


def _of_one_shape(name: str, batches: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """See to it that batches can be stacked, although each one's types are found on their own."""
    known: dict[str, pl.DataType] = {}
    for batch in batches:
        columns = batch.get_columns()
        for place, column in enumerate(columns):
            if column.dtype == pl.Null:
                continue
            first = known.setdefault(column.name, column.dtype)
            if first == column.dtype:
                continue
            if _holds_objects(first):  # these are never tested
                columns[place] = pl.Series(dtype=first).extend_constant(None, len(column))
            elif _depth(first) != _depth(column.dtype) or _holds_objects(column.dtype):
                if _innermost(column.dtype) == pl.Null:
                    continue
                if _innermost(first) != pl.Null or not column.dtype.is_nested():
                    raise InputError(
                        f"In {name}, '{column.name}' is nested in some rows and not in others. "
                        "Write it alike in all rows, or remove it."
                    )
                known[column.name] = column.dtype
        yield as_frame(name, batch.columns, columns)


def _depth(dtype: Any) -> int:
    return 1 + _depth(dtype.inner) if isinstance(dtype, pl.List) else 0


def _innermost(dtype: Any) -> Any:
    return _innermost(dtype.inner) if isinstance(dtype, pl.List) else dtype


def _holds_objects(dtype: pl.DataType) -> bool:
    return isinstance(_innermost(dtype), pl.Struct)


def _document(name: str, file: IO[str]) -> Any:
    """Return the file's value, or a list of them if several follow each other, as from jq."""
    text = "".join(line if _has_content(line) else "\n" for line in file).rstrip()
    decoder, values, end = json.JSONDecoder(), [], 0
    while end < len(text) and (space := SPACE.match(text, end)):
        try:
            value, end = decoder.raw_decode(text, space.end())
        except json.JSONDecodeError as error:
            raise InputError(
                f"{name} is not valid JSON at line {error.lineno:,}, character {error.colno:,}: "
                f"{error.msg.removesuffix(' at').lower()}."
            ) from error
        values.append(value)
    return values[0] if len(values) == 1 else values


def _table(name: str, value: Any, part: str | None, reading: Reading) -> tuple[pl.DataFrame, bool]:
    """Return the table, and whether its columns have names."""
    if not value:
        raise InputError(f"{name} is empty.")
    if part is not None:
        pairs = value.items() if isinstance(value, dict) else ()
        if not (parts := {key: each for key, each in pairs if isinstance(each, list | dict)}):
            raise InputError(f"{name} does not exist: the file has no parts. Give its name alone.")
        return _table(name, choose_part(name, "part", parts, part), None, reading)
    if isinstance(value, list):
        return _from_list(name, value)
    members = list(value.values())
    if isinstance(value.get("data"), list):
        if isinstance(value.get("schema"), dict) and "fields" in value["schema"]:
            return _from_schema(name, value["schema"], value["data"], reading), True
        if isinstance(value.get("columns"), list) and _all(list, value["data"]):
            return _from_rows(name, value["data"], list(map(_label, value["columns"]))), True
        if value.keys() - {"index"} == {"name", "data"} and not isinstance(value["name"], list):
            label = "1" if value["name"] is None else _label(value["name"])  # a Series
            return from_columns(name, [label], [value["data"]]), value["name"] is not None
    if all(isinstance(member, dict) for member in members):
        return _from_nested_objects(name, value, reading), True
    lists = {key: each for key, each in value.items() if isinstance(each, list)}
    tables = {
        k: each for k, each in lists.items() if each and (_all(dict, each) or _all(list, each))
    }
    if len(lists) == len(value):
        all_records = all(each and _all(dict, each) for each in members)
        if len(set(map(len, members))) == 1 and not all_records:
            return from_columns(name, list(value), members), True
        tables = tables or lists
    if tables:
        key = choose_part(name, "list", {key: key for key in tables}, None)
        if len(value) > 1:
            reading.notice(f"{name}: read the rows in '{key}', and nothing else.")
        return _from_list(name, value[key])
    if _are_row_labels(value):  # a Series
        return from_columns(name, numbered(1), [members]), False
    raise InputError(f"{name} holds one JSON object, which is not a table. Write {RECORDS}.")


def _all(kind: type, values: Iterable[Any]) -> bool:
    types = set(map(type, values))
    return kind in types and types <= {kind, type(None)}


def _label(label: Any) -> str:
    return str(tuple(label) if isinstance(label, list) else label)


def _from_list(name: str, rows: list[Any]) -> tuple[pl.DataFrame, bool]:
    if _all(dict, rows):
        return from_records(name, rows), True
    if not _all(list, rows):
        return from_columns(name, numbered(1), [rows]), False
    first, rest = rows[0] or [], rows[1:]
    below = zip(*filter(None, rest), strict=False)
    if set(map(type, first)) == {str} and any(_has_no_text(column) for column in below):
        return _from_rows(name, rest, first), True
    return _from_rows(name, rows, None), False


def _has_no_text(values: Sequence[Any]) -> bool:
    types = set(map(type, values)) - {type(None)}
    return bool(types) and str not in types


def _from_rows(name: str, rows: list[Any], names: list[str] | None) -> pl.DataFrame:
    names = numbered(len(next(filter(None, rows), []))) if names is None else names
    check_width(name, len(names))
    rows = [[None] * len(names) if row is None else row for row in rows]
    if (odd := next((row for row in rows if len(row) != len(names)), None)) is not None:
        raise InputError(
            f"{name} has {counted(len(names), 'column')}, but a row of "
            f"{counted(len(odd), 'value')}. Write null for each missing value."
        )
    return from_columns(name, names, list(zip(*rows, strict=True)) or [()] * len(names))


def _from_schema(
    name: str, schema: dict[str, Any], records: list[Any], reading: Reading
) -> pl.DataFrame:
    """Read a Table Schema, which pandas calls the orient "table"."""
    index = schema.get("primaryKey", []) if "pandas_version" in schema else []
    notice_index(name, map(str, index), reading)
    fields = [field for field in schema["fields"] if field["name"] not in index]
    keys = [str(field["name"]) for field in fields]
    table = from_columns(name, keys, [[record.get(key) for record in records] for key in keys])
    columns = (_declared(c.alias(""), f) for c, f in zip(table.get_columns(), fields, strict=True))
    return as_frame(name, table.columns, columns)


def _declared(column: pl.Series, field: dict[str, Any]) -> pl.Series:
    if "enum" in field.get("constraints", {}) and not column.dtype.is_nested():
        return as_categories(column)
    if field.get("type") == "datetime" and column.dtype == pl.String:
        try:
            return column.str.to_datetime(time_zone="UTC" if "tz" in field else None)
        except pl.exceptions.PolarsError:
            return column
    return column


def _from_nested_objects(name: str, outer: dict[str, Any], reading: Reading) -> pl.DataFrame:
    """Read pandas' orient "columns", whose outer keys name columns, or "index", where rows."""
    members = list(outer.values())
    inner = all_keys(members)
    if len(inner) * len(outer) > 20 * sum(map(len, members)):
        raise InputError(f"{name} holds JSON objects that share few keys. Write {RECORDS}.")
    by_outer = [[member.get(key) for key in inner] for member in members]
    by_inner = list(zip(*by_outer, strict=True))
    outer_are_rows = _rows_by_types(by_outer, by_inner)
    if outer_are_rows is None:
        outer_are_rows, sure = _rows_by_keys(list(outer), inner)
        if not sure:
            rows, columns = (outer, inner) if outer_are_rows else (inner, outer)
            reading.notice(
                f"{name} was read as {counted(len(rows), 'row')} of "
                f"{counted(len(columns), 'column')}, which is a guess. If it is the other way "
                f"round, write {RECORDS}."
            )
    if outer_are_rows:
        return from_columns(name, inner, by_inner)
    return from_columns(name, list(outer), by_outer)


def _rows_by_types(
    by_outer: Sequence[Sequence[Any]], by_inner: Sequence[Sequence[Any]]
) -> bool | None:
    """Tell whether the outer keys are rows, if only one way gives columns of one type each."""
    outer_uniform, inner_uniform = (
        all(len(set(map(type, values)) - {type(None)}) < 2 for values in way)
        for way in (by_outer, by_inner)
    )
    if outer_uniform == inner_uniform or min(len(by_outer), len(by_inner)) < 2:
        return None
    return inner_uniform


def _rows_by_keys(outer: list[str], inner: list[str]) -> tuple[bool, bool]:
    """Tell whether the outer keys are rows, and whether their labels and their number agree."""
    outer_labels, more_outer = _are_row_labels(outer), len(outer) > len(inner)
    if outer_labels == _are_row_labels(inner):
        return more_outer, False
    labels, names = (outer, inner) if outer_labels else (inner, outer)
    if len(names) > 10 * len(labels):  # rather named rows, with a few numbered columns
        return more_outer, False
    return outer_labels, len(labels) >= len(names)


def _are_row_labels(keys: Iterable[str]) -> bool:
    return all(map(ROW_LABEL.fullmatch, keys))
