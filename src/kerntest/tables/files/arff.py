"""Weka's ARFF: a header that declares each attribute, then dense or sparse rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path
from typing import IO

import polars as pl

from kerntest.errors import InputError
from kerntest.notices import counted
from kerntest.tables.files.formats import as_frame, batch_rows
from kerntest.tables.files.text import open_text
from kerntest.tables.reading import LONGEST_LINE, Reading, Source, check_width, too_long

QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
ATTRIBUTE = re.compile(rf"@attribute\s+({QUOTED}|[^\s{{]+)\s*(\{{|[a-z]+)\s*(.*)", re.IGNORECASE)
#: A quote opens only at the start of a value, so the apostrophe in O'Neill is just a letter.
BEFORE_COMMENT = re.compile(rf"(?:(?<![^\s,{{])(?:{QUOTED})|[^%]|(?<=\w)%)*+")
BETWEEN_COMMAS = re.compile(rf"(?:^|,)\s*((?:\d+\s+)?(?:{QUOTED})(?=\s*(?:,|$))|[^,]*)")
BETWEEN_SPACES = re.compile(rf"{QUOTED}|[^\s,]+")
WEIGHT = re.compile(r"[,\s]\s*\{\s*[\d.eE+-]+\s*\}$")
SPECIAL = re.compile(r"""['"%{]""")
ESCAPES = {"n": "\n", "r": "\r", "t": "\t"}
KINDS = dict.fromkeys(("numeric", "real", "integer"), "numeric") | {"{": "nominal"}
KINDS |= {kind: kind for kind in ("string", "date", "relational")}
#: The letters of Java's date patterns, longest first, and those of strptime.
DATE_CODES = {
    "yyyy": "%Y", "yy": "%y", "y": "%Y", "MMMM": "%B", "MMM": "%b", "M": "%m", "d": "%d",
    "D": "%j", "EEEE": "%A", "E": "%a", "H": "%H", "h": "%I", "m": "%M", "s": "%S", "S": "%f",
    "a": "%p", "Z": "%z", "X": "%z", "z": "%z",
}  # fmt: skip

Lines = Iterator[tuple[int, str]]
Cells = list[str | None]


@dataclass(frozen=True)
class Attribute:
    name: str
    kind: str
    #: What a sparse row means by leaving it out.
    zero: str | None = None
    #: For strptime. None is ISO 8601.
    date_format: str | None = None


def is_arff(path: Path, encoding: str) -> bool:
    with open_text(path, encoding) as file:
        pieces = (line.strip() for line in iter(lambda: file.readline(LONGEST_LINE), ""))
        first = next((line for line in pieces if line and line[0] not in "%#"), "")
    return re.match(r"@(relation|attribute)(\s|$)", first, re.IGNORECASE) is not None


def read_arff(name: str, path: Path, encoding: str, reading: Reading) -> Source:
    with open_text(path, encoding) as file:
        attributes, header_lines = _header(name, _lines(name, file))
    check_width(name, len(attributes))
    names = [attribute.name for attribute in attributes]

    def batches() -> Iterator[pl.DataFrame]:
        with open_text(path, encoding) as file:
            lines = (each for each in _lines(name, file) if each[0] > header_lines)
            while block := list(islice(lines, batch_rows(len(names)))):
                numbers = [number for number, _ in block]
                rows = [_row(name, number, line, attributes, reading) for number, line in block]
                columns = (
                    _column(name, attribute, cells, numbers, reading)
                    for attribute, cells in zip(attributes, zip(*rows, strict=True), strict=True)
                )
                yield as_frame(name, names, columns)

    return Source(batches)


def _lines(name: str, file: IO[str]) -> Lines:
    """Yield the number and the text of each line that holds more than a comment."""
    for number, line in enumerate(iter(lambda: file.readline(LONGEST_LINE + 1), ""), start=1):
        if len(line) > LONGEST_LINE:
            raise too_long(name)
        if "%" in line and (kept := BEFORE_COMMENT.match(line)):
            line = kept[0]
        if line := line.strip():
            yield number, line


def _header(name: str, lines: Lines) -> tuple[list[Attribute], int]:
    """Return the attributes, and the number of the line that says @data."""
    attributes: list[Attribute] = []
    depth = 0  # a relational attribute declares attributes of its own, up to @end
    for number, line in lines:
        keyword = line.split()[0].lower()
        if keyword == "@data" and attributes:
            return attributes, number
        if keyword == "@end":
            depth -= 1
        elif keyword == "@attribute":
            while line.count("{") > line.count("}") and (more := next(lines, None)):
                line += f" {more[1]}"
            attribute = _attribute(name, number, line)
            if not depth:
                attributes.append(attribute)
            depth += attribute.kind == "relational"
    raise InputError(f"{name} starts as ARFF, but lacks @attribute lines that @data follows.")


def _attribute(name: str, number: int, line: str) -> Attribute:
    found = ATTRIBUTE.match(line)
    if not found or not (kind := KINDS.get(found[2].lower())):
        raise InputError(
            f"Line {number:,} of {name} is not an ARFF attribute. It needs a name, in quotes if it "
            "has spaces, and then numeric, string, date or {a list of values}."
        )
    label, rest = _unquoted(found[1]), found[3]
    if kind == "nominal":
        return Attribute(label, kind, _value(BETWEEN_COMMAS.findall(rest.removesuffix("}"))[0]))
    if kind == "date" and rest:
        pieces = re.finditer(r"'([^']*)'|([a-zA-Z])\2*|.", _unquoted(rest))
        return Attribute(label, kind, date_format="".join(map(_date_code, pieces)))
    return Attribute(label, kind, "0" if kind == "numeric" else None)


def _date_code(piece: re.Match[str]) -> str:
    if piece[2]:
        return next((code for key, code in DATE_CODES.items() if piece[0].startswith(key)), "?")
    return (piece[0] if piece[1] is None else piece[1]).replace("%", "%%")


def _row(name: str, number: int, line: str, attributes: list[Attribute], reading: Reading) -> Cells:
    special = SPECIAL.search(line)
    if special and line.endswith("}") and (weight := WEIGHT.search(line)):
        reading.notice(f"{name}: the weights of its rows were ignored.")
        line = line[: weight.start()].rstrip(", \t")
    if line.startswith("{"):
        return _sparse_row(name, number, line, attributes)
    cells = BETWEEN_COMMAS.findall(line) if special else line.split(",")
    if len(cells) != len(attributes):  # Weka also takes tabs and spaces for commas
        if len(spaced := BETWEEN_SPACES.findall(line)) != len(attributes):
            raise InputError(
                f"Line {number:,} of {name} has {counted(len(cells), 'value')}, and its ARFF "
                f"header has {counted(len(attributes), 'attribute')}. Write ? for a missing value, "
                "and put quotes around one that holds a comma."
            )
        cells = spaced
    return list(map(_value, cells))


def _sparse_row(name: str, number: int, line: str, attributes: list[Attribute]) -> Cells:
    cells = [attribute.zero for attribute in attributes]
    for entry in filter(str.strip, BETWEEN_COMMAS.findall(line[1:].removesuffix("}"))):
        index, *value = entry.split(maxsplit=1)
        if not (line.endswith("}") and value and index.isdecimal() and int(index) < len(cells)):
            raise InputError(
                f"Line {number:,} of {name} is not a sparse ARFF row, such as {{0 1.5, 2 yes}}, "
                f"with attributes numbered from 0 to {len(cells) - 1:,}."
            )
        cells[int(index)] = _value(value[0])
    return cells


def _value(cell: str) -> str | None:
    cell = cell.strip()
    return None if cell in ("?", "") else _unquoted(cell)


def _unquoted(text: str) -> str:
    if text[0] not in "'\"" or len(text) < 2 or text[-1] != text[0]:
        return text
    return re.sub(r"\\(.)", lambda found: ESCAPES.get(found[1], found[1]), text[1:-1])


def _column(
    name: str, attribute: Attribute, cells: Sequence[str | None], lines: list[int], reading: Reading
) -> pl.Series:
    texts = pl.Series(cells, dtype=pl.String)
    if attribute.kind == "relational":
        return texts.to_frame("rows").to_struct()
    if attribute.kind in ("string", "nominal"):
        return texts if attribute.kind == "string" else texts.cast(pl.Categorical)
    if attribute.kind == "numeric":
        column = texts.cast(pl.Float64, strict=False)
    else:
        dates = {cell: _date(cell, attribute.date_format) for cell in set(cells) if cell}
        column = pl.Series([dates.get(cell or "") for cell in cells], dtype=pl.Datetime("us"))
    if len(unread := (column.is_null() & texts.is_not_null()).arg_true()):
        start = f"{name}: values of '{attribute.name}' that are not of its type, {attribute.kind},"
        if not any(notice.startswith(start) for notice in reading.notices.texts):
            first = f"'{texts[unread[0]][:60]}' in line {lines[unread[0]]:,}"
            reading.notice(f"{start} count as missing. The first is {first}.")
    return column


def _date(text: str, pattern: str | None) -> datetime | None:
    if pattern and "%z" in pattern:  # Java takes a name for an offset
        text = re.sub(r"(UTC|GMT)(?=[+-])", "", text).replace("UTC", "Z").replace("GMT", "Z")
    try:
        date = datetime.strptime(text, pattern) if pattern else datetime.fromisoformat(text)
    except ValueError:
        return None
    return date.astimezone(UTC).replace(tzinfo=None) if date.tzinfo else date
