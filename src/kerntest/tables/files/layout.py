"""Find, in the first rows of a text file or a sheet, its title, its header and its data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from kerntest.errors import InputError
from kerntest.inputs.notices import counted, listed
from kerntest.tables.files.file import File, numbered
from kerntest.tables.files.rows import Row, Shape, count_filled, count_recurring, is_value

#: Enough for survey tools and data loggers.
MOST_HEADER_ROWS = 4
MOST_TITLE_ROWS = 100


@dataclass(frozen=True)
class Layout:
    #: The number of the first row of data.
    start: int
    names: list[str]
    #: The rows of names as written, if there are any.
    header: Sequence[Row]
    shape: Shape


def find_layout(file: File, head: Sequence[Row]) -> Layout:
    if not any(map(any, head)):
        raise InputError(f"{file.name} is empty.")
    shape, named = Shape.of(head), file.reading.header
    top = next(at for at, row in enumerate(head) if any(row))
    if file.reading.skip_lines is None:
        top = _top_of_table(head, shape)
    if named is None:
        named = _has_names(head[top:], shape)
        if not named and shape.words(head[top]):
            raise InputError(
                f"The first row of {file.name}, {listed(head[top], 5)}, may be names or data. Say "
                "which with --header or --no-header."
            )
        if not named or shape.values(head[top]):
            file.notice(f"the first row was read as {'names' if named else 'data'}; see --header.")
    start = top + named
    while named and start < min(len(head) - 1, top + MOST_HEADER_ROWS):
        if not _continues_header(head[top:start], head[start:], shape):
            break
        file.notice(f"the row {listed(head[start], 4)} was read as part of the header.")
        start += 1
    while named and top and any(head[top - 1][1:]) and _is_unclear(head[top], head[top - 1]):
        top -= 1  # merged cells above the names tell them apart
    if title := [" ".join(row).strip() for row in head[:top] if any(row)]:
        file.notice(f"skipped {counted(len(title), 'line')} above the table: {listed(title, 1)}.")
    names = _joined(head[top:start]) if named else numbered(shape.width)
    if len(names) == shape.width - 1 and any(any(row[len(names) :]) for row in head[start:]):
        names.insert(0, "")  # R gives its row names no name
    return Layout(start, names + [""] * (shape.width - len(names)), head[top:start], shape)


def _top_of_table(head: Sequence[Row], shape: Shape) -> int:
    """Of the rows above the data, choose the first with the most names; or else the data's."""
    top = next((at for at, row in enumerate(head) if any(row) and not row[0].startswith("#")), 0)
    # Settings look like a small table, but an empty row and a new header follow them.
    for at in range(top + 1, min(top + MOST_TITLE_ROWS, len(head) * 2 // 3)):
        if any(head[at]) and count_recurring(head[at], head[at + 1 :]):
            break
        if not any(head[at - 1]) and head[at] not in head[:at] and _has_names(head[at:], shape):
            top = at if shape.valued or count_recurring(head[at + 1], head[at + 2 :]) else top
    names = {}
    for at, row in enumerate(head[top : top + MOST_TITLE_ROWS], top):
        if not row[0].startswith("# ") and _has_names(head[at:], shape):
            names[at] = shape.fits(row), len(set(row) - {""})
        if shape.is_plain_data(row) or (not shape.valued and shape.fits(row)):
            break
    if names:
        return max(names, key=names.__getitem__)
    while top and head[top - 1][0].startswith("#") and shape.fits(head[top - 1]):
        top -= 1  # what looked like a comment is data, or the header
        if _has_names(head[top:], shape):
            return top
    return next((at for at in range(top, len(head)) if not shape.is_title(head[at])), top)


def _has_names(rows: Sequence[Row], shape: Shape) -> bool:
    """Tell whether the first of `rows` could name the columns of the others."""
    row = rows[0]
    if not row[0] and all(row[1:]) and [below[0] for below in rows[1:6]] == list("01234"):
        return len(row) > 1  # above the index of pandas
    if shape.is_title(row):
        return False
    if not shape.valued:
        return 2 * count_recurring(row, rows[1:]) <= count_filled(row)
    is_size = row[-1] == "0" and rows[2:] and not count_recurring(row, rows[1:])
    if is_size and count_recurring(rows[1], rows[2:]) == len(row) - 1 > 1:
        return True  # above categories, and the column that pandas' `size()` leaves unnamed
    words = max(shape.words(row), shape.words(["", *row][-shape.width :]))
    return words >= max(1, shape.values(row)) or _counts_columns(rows)


def _counts_columns(rows: Sequence[Row]) -> bool:
    """Tell names such as 0, 1, 2 or years: whole numbers that rise, unlike those below."""
    places = [at for at, cell in enumerate(rows[0]) if is_value(cell)]
    cells = list(dict.fromkeys(rows[0][at] for at in places))
    numbers = [int(cell) for cell in cells if cell.isdecimal()]
    if len(numbers) < max(2, len(cells)) or numbers != sorted(numbers):
        return False
    below = [cell for row in rows[1:20] for cell in row[places[0] : places[-1] + 1] if cell]
    alike = sum(cell.isdecimal() and len(cell) == len(cells[0]) for cell in below)
    return numbers[-1] - numbers[0] + 1 == len(numbers) > 5 or 10 * alike < len(below)


def _continues_header(header: Sequence[Row], rows: Sequence[Row], shape: Shape) -> bool:
    """Tell whether the first of `rows` holds further names, units or a line of dashes."""
    row, unclear = rows[0], _is_unclear(_joined(header), rows[0])
    if re.fullmatch(r"[-=_:+ ]{2,}", "".join(row)):
        return row not in rows[1:]
    if shape.values(row):
        return unclear and _counts_columns(rows)
    if row[0].startswith("# ") or count_recurring(row, rows[1:]):
        return unclear and shape.words(row) > 0
    names_the_index = len(header) > 1 and count_filled(row) == 1 and not header[0][0]
    # One word beside other text is rather an answer, such as "refused".
    is_answer = shape.words(row) == 1 and count_filled(row) > len(shape.valued)
    return unclear or names_the_index or (shape.words(row) > 0 and not is_answer)


def _is_unclear(names: Row, other: Row) -> bool:
    """Tell whether `other` has cells, and `names` repeat or leave out a column that it fills."""
    given = [name for name in names if name]
    lacking = any(cell and not name for name, cell in zip(names[1:], other[1:], strict=False))
    return len(other) == len(names) and any(other) and (lacking or len(set(given)) < len(given))


def _joined(header: Sequence[Row]) -> list[str]:
    """Name each column by the first row, and by as many further ones as tell the columns apart."""
    rows = [list(row) for row in header]
    for level, row in enumerate(rows):  # a merged cell is written in its first column only
        for at in range(1, len(row)):
            if not row[at] and any(any(below[at : at + 1]) for below in rows[level + 1 :]):
                row[at] = row[at - 1]
    names = [re.sub(r"^#+ *(?=[^\W\d])(?!of )", "", rows[0][0]), *rows[0][1:]]
    for row in rows[1:]:
        if _is_unclear(names, row):
            names = [" ".join(dict.fromkeys(pair)).strip() for pair in zip(names, row, strict=True)]
        names[0] = names[0] or row[0]
    return names
