"""JSON Lines, and the layouts in which pandas and others write a table as one JSON document."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import polars as pl

from kerntest.errors import InputError
from kerntest.tables.files.file import File, batch_rows, numbered
from kerntest.tables.files.json_columns import from_columns, from_lines, from_records
from kerntest.tables.files.text import blocks_of, open_text
from kerntest.tables.frames import as_categories
from kerntest.tables.reading import MOST_JSON_BYTES, Source, check_size, check_width, too_nested

#: No line of JSON starts so.
COMMENT = re.compile(r"(?m)^[ \t]*(#|//|```).*")
SPACE = re.compile(r"\s*")
#: A whole number, a date, or the tuple of a MultiIndex that starts with a number.
ROW_LABEL = re.compile(r"-?\d+(\.0)?|\d{4}-\d\d-\d\d.*|\(\d.*\)")
RECORDS = 'a list of objects, one for each row, as from pandas\' to_json(orient="records")'


def read_json(file: File, encoding: str) -> Source:
    with open_text(file.path, encoding) as text:
        lines = (line.strip() for line in iter(lambda: text.readline(1 << 24), ""))
        first = list(islice((line for line in lines if line and not COMMENT.match(line)), 2))
    if len(first) == 2 and re.fullmatch(r"\{.*\}", first[0]) and first[1].startswith("{"):
        return Source(lambda: _line_batches(file, encoding))
    with open_text(file.path, encoding) as text:
        content = text.read(MOST_JSON_BYTES + 1)
    check_size(file.name, len(content), MOST_JSON_BYTES, "Save it as JSON Lines.")
    values = list(_values(file, content, 0))
    table = _table(file, values[0] if len(values) == 1 else values)
    named = table.columns != numbered(table.width)
    return Source(lambda: table.iter_slices(batch_rows(table.width)), named)


def _values(file: File, text: str, lines_above: int) -> Iterator[Any]:
    """Yield the values that follow each other in `text`, as in JSON Lines or from jq."""
    text, decoder, end = COMMENT.sub("", text).rstrip(), json.JSONDecoder(), 0
    while end < len(text) and (space := SPACE.match(text, end)):
        try:
            value, end = decoder.raw_decode(text, space.end())
        except json.JSONDecodeError as error:
            raise InputError(
                f"{file.name} is not valid JSON at line {lines_above + error.lineno:,}, character "
                f"{error.colno:,}: {error.msg.removesuffix(' at').lower()}."
            ) from error
        except RecursionError as error:
            raise too_nested(file.name) from error
        yield value


def _line_batches(file: File, encoding: str) -> Iterator[pl.DataFrame]:
    nested: dict[str, bool] = {}
    with open_text(file.path, encoding) as text:
        done = 0
        for block in blocks_of(file, text):
            batch = from_lines(file, block)
            if batch is None:  # Python's reader knows NaN and mixed types, and names the line
                if not _all(dict, records := list(_values(file, block, done))) and records:
                    raise InputError(f"{file.name} must have a JSON object on each line.")
                batch = from_records(file, records)
            for column in (each for each in batch if each.dtype != pl.Null):
                is_nested = column.dtype.is_nested()
                if nested.setdefault(column.name, is_nested) != is_nested:
                    raise InputError(
                        f"In {file.name}, '{column.name}' is nested in some rows only."
                    )
            check_width(file.name, len(nested))
            done += block.count("\n")
            yield batch


def _table(file: File, value: Any) -> pl.DataFrame:
    if file.part is not None:
        value = file.choose("part", value if isinstance(value, dict) else {})
    if not value or not isinstance(value, list | dict):
        raise InputError(f"{file.name} is empty.")
    if isinstance(value, list):
        return _from_list(file, value)
    match value:
        case {"schema": {"fields": list()} as schema, "data": list(records)}:
            return _from_schema(file, schema, records)
        case {"columns": list(names), "data": list(rows)} if _all(list, rows):
            return _from_rows(file, rows, names)
        case {"name": str() | None as name, "data": list(cells)} if not _all(dict, cells):
            return from_columns(file, [name or "1"], [cells])
    if _all(dict, value.values()):
        return _from_nested_objects(file, value)
    lists = {key: each for key, each in value.items() if isinstance(each, list)}
    tables = {key: each for key, each in lists.items() if _all(dict, each) or _all(list, each)}
    all_records = all(_all(dict, each) for each in lists.values())
    if len(lists) == len(value) and len(set(map(len, lists.values()))) == 1 and not all_records:
        return from_columns(file, list(lists), lists.values())
    if tables or len(lists) == len(value):
        key = replace(file, part=None).choose("list", {key: key for key in tables or lists})
        file.notice(f"read the rows in '{key}'.")
        return _from_list(file, value[key])
    if all(map(ROW_LABEL.fullmatch, value)):  # a Series
        return from_columns(file, ["1"], [list(value.values())])
    raise InputError(f"{file.name} holds one JSON object, which is not a table. Write {RECORDS}.")


def _all(kind: type, values: Iterable[Any]) -> bool:
    return set(map(type, values)) - {type(None)} == {kind}


def _from_list(file: File, rows: list[Any]) -> pl.DataFrame:
    if _all(dict, rows):
        return from_records(file, rows)
    if not _all(list, rows):
        return from_columns(file, ["1"], [rows])
    named = _all(str, rows[0]) and not all(_all(str, row) for row in rows)
    if named if file.reading.header is None else file.reading.header:
        return _from_rows(file, rows[1:], rows[0])
    return _from_rows(file, rows, numbered(len(rows[0])))


def _from_rows(file: File, rows: list[Any], names: list[Any]) -> pl.DataFrame:
    if any(row is None or len(row) != len(names) for row in rows):
        raise InputError(f"The rows of {file.name} differ in length. Write null where missing.")
    return from_columns(file, list(map(str, names)), zip(*rows, strict=True))


def _from_schema(file: File, schema: dict[str, Any], records: list[Any]) -> pl.DataFrame:
    """Read a Table Schema, which pandas calls the orient "table"."""
    index = list(map(str, schema.get("primaryKey", []))) if "pandas_version" in schema else []
    file.notice_index(index)
    declared = {str(f["name"]) for f in schema["fields"] if "enum" in f.get("constraints", {})}
    kept = [column for column in from_records(file, records) if column.name not in index]
    columns = (as_categories(each.alias("")) if each.name in declared else each for each in kept)
    return file.frame([column.name for column in kept], columns)


def _from_nested_objects(file: File, outer: dict[str, Any]) -> pl.DataFrame:
    """Read pandas' orient "columns", whose outer keys name columns, or "index", where rows."""
    members = [member or {} for member in outer.values()]
    inner = dict.fromkeys(key for member in members for key in member)
    if 2 * sum(map(len, members)) <= len(inner) * len(outer):
        raise InputError(f"{file.name} holds JSON objects that share few keys. Write {RECORDS}.")
    rows, names = (outer, inner) if len(outer) > len(inner) else (inner, outer)
    if not all(map(ROW_LABEL.fullmatch, rows)) or all(map(ROW_LABEL.fullmatch, names)):
        file.notice(f"read {len(rows):,} rows, which is a guess. If it is wrong, write {RECORDS}.")
    if rows is outer:
        return from_records(file, members)
    return from_columns(file, list(outer), ([each.get(key) for key in inner] for each in members))
