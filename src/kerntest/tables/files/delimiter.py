"""Find what parts the cells of a text file."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from kerntest.errors import InputError
from kerntest.tables.files.file import File
from kerntest.tables.files.rows import is_word

#: In the order that breaks ties: a comma may also be a decimal mark.
DELIMITERS = "\t;|,"
#: Stands for the delimiter of a single column.
ABSENT = "\x1f"
_COMMA_NUMBER = re.compile(r"\W*(\d+,\d+|\d{1,3}([ .,]\d{3})+([.,]\d+)?|\d+)[^\w,]*")
#: A vector, a time, or a number with spaces between its thousands.
_ONE_VALUE = re.compile(r"\[.*\]|\d+ days?, \S+|[\d./-]+ \d+:\d\d[^\t;|,]*|-?\d{1,3}( \d{3})+\S*")


def split(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    if delimiter == " ":
        lines = (
            line.strip(" \n").replace("# ", "#", line.startswith("#")) + "\n" for line in lines
        )
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def find_delimiter(file: File, head: Sequence[str]) -> str:
    """Choose the delimiter that gives the longest run of rows of one width."""
    if file.reading.delimiter:
        return file.reading.delimiter
    lines = [line for line in head if line.strip()]
    uncommented = [line for line in lines if not line.startswith("#")]
    body = uncommented if len(uncommented) > 3 else lines
    runs = {each: _run(body, each) for each in DELIMITERS}
    best = max(runs, key=lambda each: len(runs[each]))
    later = [line.strip() for line in body[len(body) // 2 :] if any(map(str.isdigit, line))]
    if best in ",\t" and later and all(map(_ONE_VALUE.fullmatch, later)) and best not in body[0]:
        return ABSENT
    if best == "," and runs[best] and later and all(map(_COMMA_NUMBER.fullmatch, later)):
        return _comma_or_decimal(file, lines, later)
    if runs[best]:
        return best
    return " " if _is_spaced(body) else ABSENT


def _is_spaced(lines: Sequence[str]) -> bool:
    """Spaces also part words, so they count only between numbers, or under a name each."""
    columns = [set(cells[1:]) for cells in zip(*_run(lines, " "), strict=True)]
    valued = [not any(map(is_word, cells)) for cells in columns]
    named = any(len(line.split()) == len(columns) or line[0] == '"' for line in lines[:1])
    varied = sum(len(cells) > 1 for cells in columns) > 1
    return varied and (all(valued) or (any(valued) and named))


def _run(lines: Sequence[str], delimiter: str) -> list[list[str]]:
    """Return the longest run of rows of one width, if such rows make up the table."""
    rows = list(split(lines, delimiter))
    runs = (list(run) for width, run in groupby(rows, len) if width > 1)
    run = max(reversed(list(runs)), key=len, default=[])
    several = [at for at, row in enumerate(rows) if len(row) > 1]
    if not several or 5 * len(several) < 3 * (several[-1] + 1 - several[0]):
        return []
    return run if 3 * len(several) > len(rows) - several[0] else []


def _comma_or_decimal(file: File, lines: Sequence[str], later: Sequence[str]) -> str:
    """Lines such as "3,5" are two whole numbers, or one with a decimal comma."""
    if names := [line for line in lines[: len(lines) // 2 + 1] if re.search(r"^,|[^\W\d]", line)]:
        return "," if "," in names[-1] else ABSENT
    if file.reading.decimal == "," or len({line.count(",") for line in later}) > 1:
        return ABSENT
    if any(line.count(",") > 1 for line in later):
        return ","
    raise InputError(
        f"In {file.name}, '{later[0]}' may be two cells or one number. Say which with "
        "--delimiter , or --decimal ,"
    )
