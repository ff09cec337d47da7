"""Find, in a sheet's first rows, where the title ends and whether a header follows."""

import unicodedata
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass

from kerntest.errors import InputError
from kerntest.notices import counted, listed
from kerntest.tables.cells import is_number
from kerntest.tables.files.comments import Comments
from kerntest.tables.files.header import (
    MOST_HEADER_ROWS,
    chance_of_new_words,
    excuses_values,
    groups_columns,
    in_valued,
    is_rule,
    is_units,
    joined,
    part_of_header,
)
from kerntest.tables.files.shape import (
    HEAD_ROWS,
    JUDGED_COLUMNS,
    Row,
    Shape,
    count_filled,
    is_gap,
    is_value,
)
from kerntest.tables.reading import Reading, check_width

#: So many rows of data in a run are the table, and not a part of its title.
_RUN = 4


@dataclass(frozen=True)
class Layout:
    #: The number of the first row of data.
    start: int
    names: list[str]
    named: bool
    #: The header's rows as written, which come again where files were joined.
    header: Sequence[Row] = ()


def find_layout(
    name: str, head: Sequence[Row], comments: Comments, reading: Reading, prose: Container[int] = ()
) -> Layout:
    """`head` has trimmed cells. Its rows in `prose` are punctuated unlike the data."""
    shape = comments.shape
    check_width(name, shape.width)
    kept = _without_comments(head, comments, reading)
    numbers, rows = list(kept), list(kept.values())
    if not rows:
        raise InputError(f"{name} is empty.")
    parted = {at for at, number in enumerate(numbers) if number and not any(head[number - 1])}
    first = 0
    if reading.skip_lines is None:
        punctuated = {at for at, number in enumerate(numbers) if number in prose}
        first = _title_length(rows, shape, parted, punctuated)
    body = rows[first + 1 : first + HEAD_ROWS]
    named = _is_header(name, rows[first], body, shape) if reading.header is None else reading.header
    header, last = [rows[first]], first
    while named and first and first not in parted and len(header) < MOST_HEADER_ROWS:
        if not groups_columns(rows[first - 1], header, shape):
            break
        first -= 1
        header.insert(0, rows[first])
    if first:
        title = " ".join(" ".join(rows[0]).split())
        reading.notice(
            f"{name}: skipped {counted(first, 'line')} above the table, from {listed([title])}."
        )
    if not named:
        if reading.header is None:
            reading.notice(f"{name}: the first row was read as data. If it is not, use --header.")
        return Layout(numbers[first], numbered(shape.width), named=False)
    for at, row in enumerate(body[: min(MOST_HEADER_ROWS, max(0, len(body) - 2))]):
        if not (kind := part_of_header(row, header, body[at + 1 :], shape)):
            break
        cells = listed([" ".join(cell.split()) for cell in row], 4)
        reading.notice(f"{name}: skipped a row under the header, {cells}, as {kind}.")
        header += [] if kind == "a line" else [row]
        last += 1
    names, start = joined(header), numbers[last] + 1
    if len(header) > 1 and not any(row[0] for row in header) and last + 1 in parted:
        start += 1  # pandas leaves a row for the name of the index
    if len(names) == shape.width - 1:  # R leaves out the name of its row names; others, a delimiter
        names = ["", *names] if any(each[-1] for each in body) else names
    check_width(name, len(names))
    return Layout(start, unique_names([*names, *[""] * (shape.width - len(names))]), True, header)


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


def _without_comments(head: Sequence[Row], comments: Comments, reading: Reading) -> dict[int, Row]:
    """Return, by number, the rows that are neither empty nor comments, and a commented header."""
    filled = {number: row for number, row in enumerate(head) if any(row)}
    top = next((number for number, row in filled.items() if not comments.opens_file(row)), 0)
    kept = {number: row for number, row in filled.items() if number >= top and row not in comments}
    below = list(kept.values())[:HEAD_ROWS]
    above = [number for number in filled if number < top][-2:]
    if reading.header is False or (below and _counts_columns(below[0], below[1:])):
        return kept
    header = comments.header([filled[number] for number in above], below)
    return {above[at]: row for at, row in header.items()} | kept


def _title_length(rows: Sequence[Row], shape: Shape, parted: set[int], prose: set[int]) -> int:
    """Count the rows above the names, or else above the data. `parted` rows follow a blank one."""
    if not any(shape.valued):
        return _title_above_words(rows, shape, parted)
    begin = _first_data(rows, shape)
    if begin is None:
        return 0
    names, row = _find_names(rows, begin, shape, parted, prose), rows[begin]
    if _counts_columns(row, rows[begin + 1 : begin + HEAD_ROWS]):
        years = all(len(cell) == 4 for cell in row if cell.isdecimal())
        if names is None or (years and count_filled(rows[names]) < count_filled(row)):
            return begin
    # Settings and their values can look like data, until a header follows.
    for at in range(begin + 1, len(rows) - _RUN):
        if names is not None and count_filled(rows[at - 1]) >= shape.used:
            break
        wider = at in parted or len(rows[at]) > len(rows[at - 1])
        if (names is None or wider) and _starts_anew(rows, at, shape, parted):
            return at
    if names is not None:
        return names
    labels = {each[0] for each in rows[begin : begin + HEAD_ROWS]}
    while begin and shape.spans(above := rows[begin - 1]) and not above[0].endswith(":"):
        if _is_lone_word(above, shape) and above[0] not in labels:
            break
        begin -= 1
    return begin


def _first_data(rows: Sequence[Row], shape: Shape) -> int | None:
    def fits(row: Row) -> bool:
        words, values = shape.votes(row)
        return 2 * len(row) > shape.width and values >= words

    for at in range(len(rows)):
        if (
            2 * len(rows[at]) > shape.width
            and shape.has_data(rows[at])
            and not _is_setting(rows[at])
        ):
            run = rows[at + 1 : at + _RUN]
            if 2 * sum(map(fits, run)) >= len(run) and not _heads(run, shape):
                return at
    return None


def _heads(rows: Sequence[Row], shape: Shape) -> bool:
    """Tell whether one of `rows` has a different word over each of several columns of values."""
    return any(shape.votes(row)[0] == sum(shape.valued) > 1 and _is_distinct(row) for row in rows)


def _starts_anew(rows: Sequence[Row], at: int, shape: Shape, parted: set[int]) -> bool:
    """Tell a header under a list of settings from a row of data with words for its values."""
    row, above = rows[at], rows[at - 1]
    if any(is_gap(cell) or is_value(cell) for cell in in_valued(row, shape)):
        return False
    if not (shape.spans(row) and _is_distinct(row)) or excuses_values(row, shape):
        return False
    if is_value(above[0]) or not above[0] or shape.used == 1:
        return at in parted and shape.used > 1
    plainly = at in parted or is_value(rows[at + 1][0]) or count_filled(above) < count_filled(row)
    return plainly or chance_of_new_words(row, rows[at + 1 : at + HEAD_ROWS], shape) < 0.1


def _find_names(
    rows: Sequence[Row], begin: int, shape: Shape, parted: set[int], prose: set[int]
) -> int | None:
    """Return the first row of the header above the data at `begin`."""

    def could_name(row: Row) -> bool:
        words, values = shape.votes(row if len(row) >= shape.width else ["", *row])
        wide = len(row) >= shape.width - 1 and not any(row[shape.width + 1 :])
        worded = (words > 0 and words >= values) or shape.votes(row)[0] > values
        return (
            wide and worded and not (is_rule(row) or _is_lone_word(row, shape) or _is_setting(row))
        )

    found = [at for at in range(begin) if could_name(rows[at])]
    if not found:
        return None
    # The data may start with a run of the same word for a value.
    last = in_valued(rows[found[-1]], shape)
    others = [at for at in found if in_valued(rows[at], shape) != last]
    if others and len(others) < len(found) - 1 and others[-1] < found[-2]:
        found = others
    exact = [at for at in found if shape.spans(rows[at])]
    if exact and not (found[0] < exact[0] == found[-1] and _is_stray(rows, exact[0], shape)):
        found = exact
    most = min(shape.used, max(count_filled(rows[at]) for at in found))
    found = [at for at in found if 2 * count_filled(rows[at]) > min(most + 1, 2 * most - 1)]
    while len(found) > 1 and _is_stray(rows, found[-1], shape, found[-2]):
        found.pop()
    block = [found.pop()]
    while found and len(block) <= MOST_HEADER_ROWS:
        units = all(is_units(rows[at]) for at in block)
        near = block[0] - found[-1] <= 2 and block[0] not in parted and found[-1] not in prose
        if not (near and shape.used > 1) and not (units and found[-1] + 1 == block[0]):
            break
        block.insert(0, found.pop())
    sparse_units = sum(map(is_units, rows[block[-1] + 1 : begin][:1]))
    if len(block) + sparse_units < MOST_HEADER_ROWS:
        return block[0]
    naming = [at for at in block if _is_distinct(rows[at]) and not is_units(rows[at])]
    return naming[-1] if naming else block[0]


def _is_stray(rows: Sequence[Row], at: int, shape: Shape, header: int | None = None) -> bool:
    """Tell a row of data with a word for a value, such as "refused", from a header."""
    below = rows[at + 1 : at + HEAD_ROWS]
    if shape.votes(rows[at])[1] or excuses_values(rows[at], shape):
        return True
    if header is None:
        return is_units(rows[at])
    if any(other != rows[at] or shape.used == 1 for other in below):
        cells = set(enumerate(rows[at][:JUDGED_COLUMNS]))
        for other in below:
            same = cells.intersection(enumerate(other[:JUDGED_COLUMNS]))
            if any(cell for _, cell in same) and (shape.used == 1 or other != rows[at]):
                return True
    # Rows of missing values lie between it and the header.
    return at - header > 1 and all(
        shape.spans(row) and shape.votes(row) == (0, 0) and not is_rule(row)
        for row in rows[header + 1 : at]
    )


def _title_above_words(rows: Sequence[Row], shape: Shape, parted: set[int]) -> int:
    def starts_table(at: int) -> bool:
        run = rows[at + 1 : at + _RUN]
        wide = shape.spans(rows[at]) or (len(rows[at]) == shape.width - 1 > 1)
        return (
            wide
            and not _is_lone_word(rows[at], shape)
            and 2 * sum(map(shape.spans, run)) >= len(run)
        )

    first = next(filter(starts_table, range(len(rows))), 0)
    # A title as wide as the table ends with a blank row, and has none of the table's categories.
    at = min((each for each in parted if each > first), default=None)
    if at is not None and count_filled(rows[at]) >= shape.used:
        below = rows[at + 1 : at + HEAD_ROWS]
        new = (chance_of_new_words(row, below, shape) for row in [rows[at], *rows[first:at][-5:]])
        if all(chance < (0.02 if shape.used == 1 else 0.005) for chance in new) and (
            shape.used > 1 or " " in rows[first][0]
        ):
            return at
    return first


def _is_lone_word(row: Row, shape: Shape) -> bool:
    return count_filled(row) == 1 < shape.used and bool(row[0]) and not shape.votes(row)[1]


def _is_setting(row: Row) -> bool:
    return row[0].endswith(":") and count_filled(row) <= 2 < len(row)


def _is_distinct(row: Row) -> bool:
    return len(set(row) - {""}) == count_filled(row) >= len(row) - 1


def _is_header(name: str, row: Row, body: Sequence[Row], shape: Shape) -> bool:
    words, values = shape.votes(row)
    if words and words >= values:
        return True
    if values:
        if _counts_columns(row, body):
            return True
        if words:
            raise InputError(
                f"The first row of {name}, {listed(row, 5)}, may be names or data. Say which with "
                "--header or --no-header."
            )
        return False
    # All is text. A name does not come again in its own column.
    again = [
        any(cell.casefold() == other[at].casefold() for other in body if other[at:])
        for at, cell in enumerate(row[:JUDGED_COLUMNS])
        if cell
    ]
    return 2 * sum(again) <= len(again) and not (any(shape.valued) and body)


def _counts_columns(row: Row, body: Sequence[Row]) -> bool:
    """Tell whether a row names its columns 0, 1, 2 or by years, unlike the values below."""
    places = [at for at, cell in enumerate(row) if is_number(cell)]
    if len(places) < 2 or not all(row[at].isdecimal() for at in places):
        return False
    counted = [int(row[at]) for at in places]
    if counted != list(range(counted[0], counted[0] + len(counted))):
        return False
    below = [other[at] for other in body for at in places[:JUDGED_COLUMNS] if other[at:]]
    alike = sum(cell.isdecimal() and abs(int(cell) - counted[0]) < 50 for cell in below)
    return len(places) > 5 or 2 * alike < len(below)
