"""What a table's rows are like in a text file or a sheet, to tell them from the text around."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median_low
from typing import Self

from kerntest.tables.cells import MISSING

#: Trimmed cells.
Row = Sequence[str]

HEAD_ROWS = 1000
#: The first columns are enough to tell data from other rows.
JUDGED_COLUMNS = 50
#: A number, a date or a time: digits among punctuation, and no letters but their own.
_VALUE = re.compile(r"(?i)[^\w#]*+(\d([\W\d]|[etz][-+\d]|z$|days?)*+|inf(inity)?)|[<>].+")
#: Statistical offices mark gaps with dots and colons.
_GAPS = frozenset([*MISSING, "nd", ":", "..", "...", "…", "#div/0!", "#value!", "#ref!", "#num!"])


def is_value(cell: str) -> bool:
    return _VALUE.fullmatch(cell) is not None


def is_word(cell: str) -> bool:
    return cell.lower() not in _GAPS and not is_value(cell)


def count_filled(row: Row) -> int:
    return sum(map(bool, row))


@dataclass(frozen=True)
class Shape:
    width: int
    #: How many cells a typical row fills.
    filled: int
    #: Those of the first columns that hold values rather than words.
    valued: list[int]

    @classmethod
    def of(cls, head: Sequence[Row]) -> Self:
        """Judge by the later rows, since a title comes first. Some row must have a cell."""
        rows = [row for row in head if any(row)]
        uncommented = [row for row in rows if not row[0].startswith("#")]
        rows = uncommented if len(uncommented) > 3 else rows
        several = [row for row in rows if count_filled(row) > 1]
        rows = several if len(several) > max(1, len(rows) / 4) else rows
        rows = rows[len(rows) // 2 :][-100:]
        [(width, _)] = Counter(map(len, reversed(rows))).most_common(1)
        rows = [row for row in rows if len(row) == width]
        columns = zip(*(row[:JUDGED_COLUMNS] for row in rows), strict=True)
        excess = [sum(map(is_value, cells)) - sum(map(is_word, cells)) for cells in columns]
        valued = [at for at, count in enumerate(excess) if count > 0]
        return cls(width, median_low(map(count_filled, rows)), valued)

    def words(self, row: Row) -> int:
        """Count the words that `row` has where values belong."""
        return sum(is_word(row[at]) for at in self.valued if at < len(row))

    def values(self, row: Row) -> int:
        return sum(is_value(row[at]) for at in self.valued if at < len(row))

    def is_title(self, row: Row) -> bool:
        """Tell a title, or a setting such as "Exported:, today", from a row of the table."""
        count = count_filled(row)
        if row[0].endswith(":") and count <= 2 and not "".join(row[1:]).endswith(":"):
            return True
        return not count or (2 * count <= self.filled and is_word(next(filter(None, row))))

    def fits(self, row: Row) -> bool:
        spans = len(row) >= self.width - (self.width > 2) and not any(row[self.width :])
        is_sentence = self.filled == 1 and self.words(row) and len(row[0].split()) > 2
        return spans and not is_sentence and not self.is_title(row)

    def is_plain_data(self, row: Row) -> bool:
        full = count_filled(row) >= self.filled and not self.is_title(row)
        return full and self.values(row) > 0 and not self.words(row)


def count_recurring(row: Row, below: Sequence[Row]) -> int:
    """Count the words of `row` that come again in their column, as categories do and names not."""
    others = [other for other in below if other != row or count_filled(row) == 1]
    return sum(
        any(other[at : at + 1] == [cell] for other in others)
        for at, cell in enumerate(row[:JUDGED_COLUMNS])
        if is_word(cell)
    )
