"""What a table's rows are like, so that they can be told from the text around them."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Self, TypeVar

from kerntest.tables.cells import MISSING, is_number
from kerntest.tables.dates import DATE

Row = Sequence[str]
Item = TypeVar("Item")

#: How many rows show what a table is like, and how far to look for it if they are only its title.
HEAD_ROWS, TITLE_ROWS = 200, 20_000
#: The first columns are enough to tell data from other rows.
JUDGED_COLUMNS = 50
_PROBE_ROWS = 6

#: A duration or a vector. Its commas and spaces do not part cells.
COMPOUND = re.compile(
    r"-?\d+ days?(,? [-+]?\d+:\d\d[\d:.]*)?$|-?PT?\d[\d.DTHMS]*[DHMS]$"
    r"|\[\s*([-+]?\.?\d|nan|-?inf)[-+\d\s.,enaif]*\]$"
)
_OTHER_VALUE = re.compile(r"(?i)[-+−]?(inf|infinity|∞)$|[<>≤≥]=? ?-?\.?\d[\d.,]*$|-?\d+:\d\d")
SHEET_ERROR = re.compile(r"(?i)#(n/a( n/a)?|na|name\?|(div/0|value|ref|num|null|spill|calc)!)$")
_PLAIN_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_DATE = re.compile(DATE)
# Statistical offices mark gaps with dots and colons.
_GAPS = frozenset([*MISSING, ":", "..", "...", "…", "[]"])


@lru_cache(maxsize=4096)
def is_value(cell: str) -> bool:
    """Tell a number, date, duration or vector from a word."""
    return bool(
        _PLAIN_NUMBER.fullmatch(cell)
        or is_number(cell)
        or _DATE.search(cell)
        or _OTHER_VALUE.match(cell)
        or COMPOUND.match(cell)
    )


def is_gap(cell: str) -> bool:
    return cell.lower() in _GAPS or SHEET_ERROR.match(cell) is not None


def trimmed(row: Row) -> list[str]:
    return [cell.strip() for cell in row]


def count_filled(row: Row) -> int:
    return sum(map(bool, row))


def usual_width(rows: Sequence[Row]) -> tuple[int, int]:
    """Return the most common number of cells, later rows counting twice, and how many have it."""
    counts = Counter(len(row) for row in [*rows, *rows[len(rows) // 2 :]])
    width = max(counts, key=lambda each: (counts[each], each))
    return width, sum(len(row) == width for row in rows)


@dataclass(frozen=True)
class Shape:
    """Its methods take rows of trimmed cells."""

    width: int
    #: How many columns are more than sparsely filled.
    used: int
    #: Whether each of the first columns holds values rather than words.
    valued: list[bool]

    @classmethod
    def of(cls, rows: Sequence[Row]) -> Self:
        rows = [cells for row in rows if any(cells := trimmed(row))]
        if not rows:
            return cls(0, 0, [])
        width = usual_width(rows)[0]
        full = [row for row in rows if len(row) == width]
        columns = list(zip(*full, strict=True))
        # A title or a note may reach into columns that are otherwise empty.
        used = sum(count_filled(column) > min(2, len(full) // 5) for column in columns)
        return cls(width, max(1, used), list(map(_is_valued, columns[:JUDGED_COLUMNS])))

    def votes(self, row: Row) -> tuple[int, int]:
        """Count the words, and the values, that `row` has in columns of values."""
        cells = [c for c, wanted in zip(row, self.valued, strict=False) if wanted and not is_gap(c)]
        values = sum(map(is_value, cells))
        return len(cells) - values, values

    def spans(self, row: Row) -> bool:
        """Tell whether `row` has a cell for each column, and nothing beyond them."""
        return len(row) >= self.width and not any(row[self.width :])

    def has_data(self, row: Row) -> bool:
        words, values = self.votes(row)
        return values > words


def find_body(head: Sequence[Item], split: Callable[[Sequence[Item]], Sequence[Row]]) -> slice:
    """Return a stretch of `head` that is mostly data. `split` turns a stretch into rows."""
    first = slice(0, HEAD_ROWS)
    first_rows = split(head[first])
    shape = Shape.of(first_rows)
    if sum(shape.valued) > 1 or shape.valued[:1] == [True]:  # neither prose nor settings
        return first

    def probe(start: int) -> tuple[int, ...]:
        rows = [trimmed(row) for row in split(head[start : start + _PROBE_ROWS])]
        found = Shape.of(rows)
        alike = all(len(row) == found.width and not found.votes(row)[0] for row in rows)
        return _rank(found, rows) if alike else (0, 0)

    ranks = {start: probe(start) for start in _probe_starts(len(head))}
    best = max(ranks.values(), default=(0, 0))
    if best <= _rank(shape, first_rows):
        return first
    start = min(start for start, rank in ranks.items() if rank == best)
    stop = start + _PROBE_ROWS
    while stop < min(start + HEAD_ROWS, len(head)) and probe(stop) >= (min(best[0], 1), best[1]):
        stop += _PROBE_ROWS
    return slice(start, stop)


def _is_valued(column: Sequence[str]) -> bool:
    cells = [cell for cell in column if not is_gap(cell)]
    # A title or a header may fill the first half, and notes the second.
    halves = cells[len(cells) // 2 :], cells
    return any(2 * sum(map(is_value, each)) > len(each) for each in halves)


def _rank(shape: Shape, rows: Sequence[Row]) -> tuple[int, ...]:
    """Order stretches by how unlike prose they are."""
    words = [len(cell.split()) for row in rows for cell in row if cell]
    terse = not any(shape.valued) and 2 * sum(words) <= 3 * len(words)
    return sum(shape.valued), min(shape.used, 2), terse and shape.used > 1


def _probe_starts(count: int) -> Iterator[int]:
    """Probe closely near both ends, where a short table may lie, and sparsely between them."""
    last = count - _PROBE_ROWS
    yield from range(0, min(last, HEAD_ROWS // 2), _PROBE_ROWS // 2)
    yield from range(0, last, max(_PROBE_ROWS, count // 40))
    yield from range(last, max(-1, last - HEAD_ROWS // 2), -_PROBE_ROWS // 2)
