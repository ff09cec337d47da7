"""The first lines of delimited text: its delimiter, its comments, and where the data start."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from kerntest.errors import InputError
from kerntest.notices import Notices
from kerntest.tables.files.comments import PLAIN_COMMENT, Comments, unmarked
from kerntest.tables.files.layout import Layout, find_layout
from kerntest.tables.files.records import find_delimiter, grouped, guess_delimiter, split
from kerntest.tables.files.shape import HEAD_ROWS, TITLE_ROWS, Row, Shape, find_body
from kerntest.tables.reading import COMMENTS, Reading

HEAD_CHARACTERS = 1 << 21


@dataclass(frozen=True)
class Start:
    delimiter: str
    comments: Comments
    layout: Layout
    #: How many lines come before the data.
    lines: int


def find_start(name: str, lines: Iterator[str], reading: Reading) -> Start:
    """Look at a few lines, and at many more if those may all be a title."""
    head = _take(lines, 2 * HEAD_ROWS)
    if following := next(lines, ""):
        trial = replace(reading, notices=Notices())
        with suppress(ValueError):
            if _is_settled(start := _study(name, head, trial)):
                for notice in trial.notices.texts:
                    reading.notice(notice)
                return start
        head += [following, *_take(lines, TITLE_ROWS)]
    return _study(name, head, reading)


def _take(lines: Iterator[str], most: int) -> list[str]:
    """Return some lines. Comments hardly count towards their limits."""
    taken, count, size = [], 0.0, 0.0
    for line in lines:
        taken.append(line)
        weight = 0.02 if PLAIN_COMMENT.match(line) else 1
        count, size = count + weight, size + weight * len(line)
        if count >= most or (size > HEAD_CHARACTERS and count > 2):
            break
    return taken


def _is_settled(start: Start) -> bool:
    valued = start.comments.shape.valued
    return start.layout.start < HEAD_ROWS and (valued[0] or (start.layout.named and any(valued)))


def _study(name: str, lines: list[str], reading: Reading) -> Start:
    head = grouped(lines)
    shown = _find_body(name, head, reading)
    if not shown:
        raise InputError(f"{name} is empty.")
    body = [head[at] for at in shown]
    # A commented header settles whether "3,5" is two cells.
    header = [line for line in head[: shown[0]][-1:] if re.fullmatch(r"# \w+(, ?\w+)+\s*", line)]
    delimiter = find_delimiter(name, header + body, reading)
    rows = [split(name, record, delimiter) for record in head]
    shape = Shape.of([rows[at] for at in shown])
    if not shape.width:
        raise InputError(f"{name} is empty.")
    marks = tuple(mark for mark in COMMENTS if mark != delimiter)
    comments = Comments.of([row for row in rows if any(row)], shape, marks)
    layout = find_layout(name, rows, comments, reading, _find_prose(head, body, delimiter))
    above = sum(record.count("\n") or 1 for record in head[: layout.start])
    return Start(delimiter, comments, layout, above)


def _find_body(name: str, head: Sequence[str], reading: Reading) -> list[int]:
    """Return the numbers of some records that are mostly data."""

    def rows_of(stretch: Sequence[str]) -> list[Row]:
        delimiter = guess_delimiter(name, stretch, reading)
        return [split(name, record, delimiter) for record in stretch]

    filled = [at for at, record in enumerate(head) if not record.isspace()]
    starts = [head[at].lstrip(" ") for at in filled]
    # A semicolon is the delimiter after an empty cell if lines that start otherwise have one too.
    delimits = any(
        ";" in line and not line.startswith(COMMENTS) for line in starts[-50:] + starts[:1]
    )
    marks = tuple(mark for mark in COMMENTS if mark != ";" or not delimits)
    shown = [filled[at] for at in unmarked(starts, marks)]
    return shown[find_body([head[at] for at in shown], rows_of)]


def _find_prose(head: Sequence[str], body: Sequence[str], delimiter: str) -> set[int]:
    """Return the records that, unlike the data, have a space after each delimiter."""
    spaced = f"{delimiter} "
    if 2 * sum(spaced in record for record in body) > len(body):
        return set()
    return {
        at
        for at, record in enumerate(head)
        if record.count(spaced) == record.count(delimiter) > 0 and '"' not in record
    }
