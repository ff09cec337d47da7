"""Find, in a sheet's first rows, where the title ends and whether a header follows."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from kerntest.tables.cells import MISSING, is_number
from kerntest.tables.dates import DATE
from kerntest.tables.reading import Reading, check_width, counted, listed

Row = Sequence[str]

#: The most rows that a title and a header may take, and that are looked at in all.
TITLE_ROWS, HEAD_ROWS = 30, 200
# The first columns are enough to tell a header from data.
_JUDGED_COLUMNS = 50


@dataclass(frozen=True)
class Layout:
    #: The number of the first row of data.
    start: int
    names: list[str]
    named: bool


def find_layout(name: str, head: Sequence[Row], reading: Reading) -> Layout:
    numbers = [number for number, row in enumerate(head) if any(cell.strip() for cell in row)]
    rows = [[cell.strip() for cell in head[number]] for number in numbers]
    if not rows:
        raise ValueError(f"{name} is empty.")
    width = usual_width(rows)[0]
    check_width(name, width)
    valued = [
        _holds_values(rows[len(rows) // 2 :], at) for at in range(min(width, _JUDGED_COLUMNS))
    ]
    first = 0 if reading.skip_lines is not None else _title_length(rows, width, valued)
    if first:
        title = " ".join(filter(None, rows[0]))
        reading.notice(
            f"{name}: skipped {counted(first, 'line')} above the table, from {listed([title])}."
        )
    row, body = rows[first], rows[first + 1 :]
    header = _is_header(name, row, body, valued) if reading.header is None else reading.header
    if not header:
        if reading.header is None:
            reading.notice(f"{name}: the first row was read as data. If it is not, use --header.")
        return Layout(numbers[first], numbered(width), named=False)
    if len(row) == width - 1:  # R leaves out the name of its row names; others, a last delimiter
        row = ["", *row] if any(each[-1] for each in body) else [*row, ""]
    names = unique_names([*row, *[""] * (width - len(row))])
    check_width(name, len(names))
    for below in body[: min(2, max(0, len(body) - 2))]:
        if not (kind := _part_of_header(below, valued)):
            break
        reading.notice(f"{name}: skipped a row under the header, {listed(below, 4)}, as {kind}.")
        first += 1
    return Layout(numbers[first] + 1, names, named=True)


def usual_width(rows: Sequence[Row]) -> tuple[int, int]:
    """Return the most common number of cells, later rows counting twice, and how many have it."""
    counts = Counter(len(row) for row in [*rows, *rows[len(rows) // 2 :]])
    width = max(counts, key=lambda each: (counts[each], each))
    return width, sum(len(row) == width for row in rows)


def numbered(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]


def unique_names(names: Iterable[str]) -> list[str]:
    """Trim names, and number those that are blank or repeat."""
    found: dict[str, None] = {}
    for position, given in enumerate(names, start=1):
        name = " ".join(unicodedata.normalize("NFC", given).strip("\ufeff").split())
        name = name or f"unnamed {position}"
        while name in found:
            name = f"{name} ({position})"
        found[name] = None
    return list(found)


def _is_value(cell: str) -> bool:
    return is_number(cell) or re.search(DATE, cell) is not None


def _holds_values(rows: Sequence[Row], column: int) -> bool:
    cells = [row[column] for row in rows if row[column:] and row[column].lower() not in MISSING]
    return 2 * sum(map(_is_value, cells)) > len(cells)


def _votes(row: Row, valued: list[bool]) -> tuple[int, int]:
    """Count the words, and the values, that `row` has above columns of values."""
    cells = [
        c for c, wanted in zip(row, valued, strict=False) if wanted and c.lower() not in MISSING
    ]
    values = sum(map(_is_value, cells))
    return len(cells) - values, values


def _part_of_header(row: Row, valued: list[bool]) -> str | None:
    """Return what a row under the names is, unless it is data."""
    # In a single column, a lone dash is a missing value.
    if re.fullmatch(r"[-–—=_:+ ]{2,}", "".join(row)):
        return "a line"
    words, values = _votes(row, valued)
    return "units" if words > 1 and not values else None


def _title_length(rows: Sequence[Row], width: int, valued: list[bool]) -> int:
    """Count the first rows that are of another width, or that a better header follows."""
    filled = [sum(map(bool, row)) for row in rows]
    words, values = zip(*(_votes(row, valued) for row in rows[: TITLE_ROWS + 1]), strict=True)

    def is_title(at: int) -> bool:
        lone_word = filled[at] == 1 < width and bool(rows[at][0]) and not _is_value(rows[at][0])
        if len(rows[at]) < width - 1 or (len(rows[at]) != width and (values[at] or lone_word)):
            return True
        if not any(valued):
            return lone_word
        headers = (
            n for n in range(at + 1, len(words)) if words[n] == sum(valued) and not values[n]
        )
        header = next(headers, None)
        if header is None or header == len(rows) - 1:
            return False
        if width <= 2:  # a stray word in a narrow table looks like a header, but has data above it
            return lone_word or (header == at + 1 and (words[at] > 0 or width == 2))
        return 2 * filled[at] <= filled[header] + 1

    candidates = range(min(TITLE_ROWS, len(rows)))
    return next((at for at in candidates if not is_title(at)), 0)


def _is_header(name: str, row: Row, body: Sequence[Row], valued: list[bool]) -> bool:
    words, values = _votes(row, valued)
    if words and words >= values:
        return True
    if values:
        if _counts_columns(row, body):
            return True
        if words:
            raise ValueError(
                f"The first row of {name}, {listed(row, 5)}, may be names or data. Say which with "
                "--header or --no-header."
            )
        return False
    # All is text. A name does not come again in its own column.
    again = [
        any(cell.casefold() == other[at].casefold() for other in body if other[at:])
        for at, cell in enumerate(row[:_JUDGED_COLUMNS])
        if cell
    ]
    return 2 * sum(again) <= len(again) and not (any(valued) and body)


def _counts_columns(row: Row, body: Sequence[Row]) -> bool:
    """Tell whether a row names its columns 0, 1, 2 or by years, unlike the values below."""
    places = [at for at, cell in enumerate(row) if is_number(cell)]
    if len(places) < 2 or not all(row[at].isdecimal() for at in places):
        return False
    counted = [int(row[at]) for at in places]
    if counted != list(range(counted[0], counted[0] + len(counted))):
        return False
    below = [other[at] for other in body for at in places[:_JUDGED_COLUMNS] if other[at:]]
    alike = sum(cell.isdecimal() and abs(int(cell) - counted[0]) < 50 for cell in below)
    return len(places) > 5 or 2 * alike < len(below)
