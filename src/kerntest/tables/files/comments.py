"""Tell comments from data that start alike, such as the colour #ff0000 or the name "% share"."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

from kerntest.tables.files.header import is_units
from kerntest.tables.files.shape import SHEET_ERROR, Row, Shape, count_filled
from kerntest.tables.reading import COMMENTS

#: Takes a comment's place, so that lines keep their numbers.
REMOVED = "\x1d"
#: Hardly any cell starts like this.
PLAIN_COMMENT = re.compile(r"(#+|//+)(\s|$|[-=*]{2})|##|```")
_SPACED = re.compile(r"([%!;])\1*(\s|$|[-=*]{2})")
_COLOUR = re.compile(r"(?i)#([\da-f]{6}|[\da-f]{8})$")


def unmarked(starts: Sequence[str], marks: tuple[str, ...]) -> list[int]:
    """Return which lines show what the table is like: those without a mark, if they can."""
    numbers = [at for at, start in enumerate(starts) if not start.startswith(marks)]
    last = len(starts) - 1
    if len(numbers) > 3 or (numbers and numbers[-1] >= last - 1):
        return numbers
    tight = [at for at, start in enumerate(starts) if not PLAIN_COMMENT.match(start)]
    return tight if len(tight) > 2 else list(range(numbers[0] if numbers else 0, len(starts)))


def _is_marked_cell(cell: str) -> bool:
    return bool(SHEET_ERROR.match(cell) or _COLOUR.match(cell))


@dataclass(frozen=True)
class Comments:
    shape: Shape
    marks: tuple[str, ...]
    #: The marks that plainly open comments in this file.
    known: frozenset[str]
    #: The marks that start many cells of the first column.
    in_data: frozenset[str]

    @classmethod
    def of(cls, rows: Sequence[Row], shape: Shape, marks: tuple[str, ...] = COMMENTS) -> Self:
        """Learn from a file's first rows, comments among them. None may be empty."""
        top = next((at for at, row in enumerate(rows) if not row[0].startswith(marks)), 0)
        # The last line above the others may be the header.
        above = rows[: top if top and not shape.spans(rows[top - 1]) else max(0, top - 1)]
        later = rows[top:][-50:]
        fitting = [row[0] for row in later if shape.spans(row) and not shape.votes(row)[0]]
        in_data = {m for m in marks if 2 * sum(c.startswith(m) for c in fitting) > len(later)}
        if any(PLAIN_COMMENT.match(cell) for cell in fitting) and not any(shape.valued):
            in_data -= {"#", "//"}
        return cls(shape, marks, frozenset(row[0][0] for row in above), frozenset(in_data))

    def __contains__(self, row: Row) -> bool:
        first = row[0] if row else ""
        if not first.startswith(self.marks) or _is_marked_cell(first):
            return False
        if not self.shape.spans(row):
            return True
        words, values = self.shape.votes(row)
        if first.startswith(tuple(self.in_data)):
            return PLAIN_COMMENT.match(first) is not None and not values
        if PLAIN_COMMENT.match(first) or self.shape.valued[0] or words > values:
            return True
        return first[0] in self.known and _SPACED.match(first) is not None and not values

    def opens_file(self, row: Row) -> bool:
        """Tell whether a row is a comment, given that only comments come before it."""
        first = row[0]
        marked = first[:1] in self.known - self.in_data and not _is_marked_cell(first)
        return marked or row in self

    def header(self, above: Sequence[Row], below: Sequence[Row]) -> dict[int, Row]:
        """Return, by their position, the comments that name the columns of the rows `below`."""
        if not (above and below and self._could_name(above[-1])):
            return {}
        last, first = len(above) - 1, below[0]
        if any(self.shape.valued):
            words, values = self.shape.votes(first)
            named = words > 0 and words >= values and not is_units(first)
        else:
            named = not any(a == b for row in below[1:] for a, b in zip(first, row, strict=False))
        # "#" is the usual name of a column of row numbers.
        if named and (above[-1][0] != "#" or not self.shape.valued[0]):
            return {}
        found = {last: self._uncommented(above[-1])}
        bare = [found[last][0].lstrip("".join(self.marks)), *found[last][1:]]
        if last and self._could_name(above[-2]) and is_units(bare):
            return {last - 1: self._uncommented(above[-2]), last: bare}
        return found

    def removed(self, block: str, split: Callable[[str], Row]) -> str:
        """Return whole lines with `REMOVED` for each comment. A quoted cell's lines are none."""
        marks = [
            re.escape(m) + r"(?=\s)" * (m in self.in_data) for m in self.marks if m[0] in block
        ]
        if not marks:
            return block
        text, pieces, kept, counted, quotes = "\n" + block, [], 1, 0, 0
        for found in re.finditer(rf"\n( *(?:{'|'.join(marks)}).*)", text):
            quotes += text.count('"', counted, found.start())
            counted = found.start()
            if quotes % 2 == 0 and split(found[1]) in self:
                pieces += [text[kept : found.start(1)], REMOVED]
                kept = counted = found.end()
        return "".join([*pieces, text[kept:]]) if pieces else block

    def _could_name(self, row: Row) -> bool:
        row = self._uncommented(row)
        words, values = self.shape.votes(row)
        prose = any(re.search(r"=|: |[:.]$|[-#*]{3}|```", cell) for cell in row)
        if self.shape.used == 1 and len(" ".join(row).split()) > 3:
            return False
        wide = len(row) >= self.shape.width - (self.shape.used < self.shape.width)
        full = count_filled(row) >= self.shape.used and not any(row[self.shape.width :])
        return wide and full and words >= values and not prose

    def _uncommented(self, row: Row) -> Row:
        first = row[0]
        if len(row) > self.shape.width and first in self.marks:  # spaces part the cells
            return row[1:]
        if re.match(r"(#+|//)\s+(?!of )", first) or (
            first[0] in self.known and _SPACED.match(first)
        ):
            first = first.lstrip(first[0]).strip()
        return [first, *row[1:]]
