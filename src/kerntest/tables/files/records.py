"""From lines of delimited text to cells, and which delimiter parts them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from kerntest.errors import InputError
from kerntest.tables.cells import is_number
from kerntest.tables.files.comments import PLAIN_COMMENT
from kerntest.tables.files.shape import COMPOUND, is_gap, is_value, trimmed, usual_width
from kerntest.tables.reading import Reading, too_long

#: In the order that breaks ties: a comma may also be a decimal mark.
DELIMITERS = "\t;|,"
#: Stands for the delimiter of a single column.
ABSENT = "\x1f"
#: How far the end of a quoted cell is sought.
QUOTED_LINES = 1000
_WELL_QUOTED = re.compile(r'(?:[^"]++|(?<![^\t;|, ])"(?:[^"]++|"")*+"(?![^\t;|, \n]))*+')


def records(name: str, lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the number of each record's last line, and its cells."""
    if delimiter == " ":
        lines = (line.strip(" \n") + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise too_long(name) from error


def split(name: str, record: str, delimiter: str) -> list[str]:
    """Return the trimmed cells of one record."""
    return trimmed(next(records(name, io.StringIO(record), delimiter))[1])


def grouped(lines: Sequence[str]) -> list[str]:
    """Join the lines that a quoted cell spans. A stray quote, as in a title, joins none."""
    found, at = [], 0
    while at < len(lines):
        stop = at + 1
        if lines[at].count('"') % 2 and not PLAIN_COMMENT.match(lines[at]):
            later = range(stop, min(len(lines), at + QUOTED_LINES))
            end = next((number for number in later if lines[number].count('"') % 2), at)
            if _WELL_QUOTED.fullmatch("".join(lines[at : end + 1])):
                stop = end + 1
        found.append("".join(lines[at:stop]))
        at = stop
    return found


def guess_delimiter(name: str, body: Sequence[str], reading: Reading) -> str:
    with suppress(ValueError):
        return find_delimiter(name, body, reading)
    return ","


def find_delimiter(name: str, body: Sequence[str], reading: Reading) -> str:
    """Find the delimiter of records that are mostly data."""
    if reading.delimiter:
        return reading.delimiter
    agreeing = {}
    for delimiter in (each for each in DELIMITERS if any(each in line for line in body)):
        rows = [cells for line in body if any(cells := split(name, line, delimiter))]
        if rows and (found := usual_width(rows))[0] > 1:
            agreeing[delimiter] = found[1]
    filled = [line.strip() for line in body if line.strip() not in ("", '""')]
    later = filled[len(filled) // 2 :]
    if 2 * sum(COMPOUND.match(line) is not None for line in later) > len(later):
        return max(agreeing.keys() - {","}, key=agreeing.__getitem__, default=ABSENT)
    if agreeing.keys() == {","} and _has_commas_of_prose(filled):
        return ABSENT
    if agreeing:
        best = max(agreeing, key=agreeing.__getitem__)
        if best != "," or not all(map(is_number, later)):
            return best
        # Lines such as "3,5" are two whole numbers, or one with a decimal comma.
        words = [line for line in filled if not is_number(line)]
        if words:
            return "," if "," in words[-1] else ABSENT
        if reading.decimal == "," or not all("," in line for line in later):
            return ABSENT
        raise InputError(
            f"In {name}, '{later[0]}' may be two cells or one number. Say which with --delimiter , "
            "or --decimal ,"
        )
    spaced = [line for line in later if _has_spaced_numbers(line)]
    return " " if 2 * len(spaced) > len(later) and not all(map(_has_thousands, spaced)) else ABSENT


def _has_commas_of_prose(lines: Sequence[str]) -> bool:
    """Tell a single column of text, in which some cells have a comma and a space."""
    later = lines[1:]
    plain = sum("," not in line for line in later)
    spaced = not any(re.search(r",(?! [^\W\d])", line) for line in later)
    return "," not in lines[0] and spaced and 5 * plain > len(later)


def _has_spaced_numbers(line: str) -> bool:
    cells = line.split()
    numeric = all(is_gap(c) or (is_value(c) and ":" not in c) for c in cells)
    return len(cells) > 1 and numeric and not line.startswith('"')


def _has_thousands(line: str) -> bool:
    return re.fullmatch(r"-?\d{1,3}(\s\d{3})+([.,]\d+)?", line) is not None
