"""Notes below a table: its source, footnotes, a count of its rows, and totals."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from kerntest.notices import counted, listed
from kerntest.tables.files.shape import (
    HEAD_ROWS,
    JUDGED_COLUMNS,
    Row,
    Shape,
    count_filled,
    is_gap,
    is_value,
)
from kerntest.tables.reading import Reading

#: How many of the last rows are looked at.
TAIL_ROWS = 1000
_NOTE = re.compile(
    r"(?i)((data )?sources?|(foot)?notes?|quellen?|fuentes?|n\.?b\.?|legend|key|citation) ?:"
    r"|(generated|exported|downloaded|retrieved|extracted|printed|(last )?updated)"
    r"( on| at| by| from|:)"
    r"|\(?\d[\d,.]* (rows?|records?)\b|\[\d+ rows|©|copyright\b|data from\b|end of\b|[-=_*]{4}"
    r"|([*†‡¹²³]+ ?|\[\w\] |\(\w\) |\w\) )\w+ \w|[^:]+:$"
)
_TOTAL = re.compile(
    r"(?i)(grand |sub-?|overall )?(totals?|sum|summe|gesamt|insgesamt)( \(.*\)| (of|for|all) .*)?:?"
    r"|(mean|average|avg\.?|median|std\.? ?dev\.?|standard deviation):?"
)
#: These may also be names or categories.
_SUMMARY = re.compile(
    r"(?i)(min(imum)?|max(imum)?|count|n|all|overall|sd|std|se|var(iance)?|\d\d%|end|eof)"
)


def count_before_notes(name: str, tail: Sequence[Row], shape: Shape, reading: Reading) -> int:
    """Count the rows of `tail`, which has trimmed cells, that come before the notes."""
    judge, first = _Judge(tail, shape), None
    for at in reversed(range(len(tail))):
        if any(tail[at]):
            if judge.is_note(at):
                first = at
            elif judge.is_data(tail[at]):
                break
    if first is None or not any(map(any, tail[:first])):
        return len(tail)
    count, text = sum(map(any, tail[first:])), " ".join(" ".join(tail[first]).split())
    reading.notice(
        f"{name}: left out {counted(count, 'line')} below the table, from {listed([text])}."
    )
    while not any(tail[first - 1]):
        first -= 1
    return first


class _Judge:
    """Compares a row with those of the tail that are surely data."""

    def __init__(self, tail: Sequence[Row], shape: Shape) -> None:
        self.tail, self.shape = tail, shape
        full = [row for row in tail if any(row) and shape.spans(row)]
        self.counts = Counter(each for row in full for each in enumerate(row[:JUDGED_COLUMNS]))
        self.earlier = full[: max(1, 3 * len(full) // 4)][:HEAD_ROWS]

    @cached_property
    def sure(self) -> list[Row]:
        if any(self.shape.valued):
            return list(filter(self.shape.has_data, self.earlier))
        return [row for row in self.earlier if count_filled(row) >= min(2, self.shape.used)]

    def is_data(self, row: Row) -> bool:
        if _SUMMARY.fullmatch(_label(row)[1]) and not self._is_familiar(row):
            return False
        if any(self.shape.valued):
            return self.shape.has_data(row) or self._is_familiar(row)
        return self.shape.spans(row) and (count_filled(row) > 1 or not self._is_novel(row))

    def is_note(self, at: int) -> bool:
        row, shape = self.tail[at], self.shape
        column, label = _label(row)
        words, values = shape.votes(row)
        for_values = shape.valued[column : column + 1] == [True]
        if values and any(self._names_total(each) for each in enumerate(row[:JUDGED_COLUMNS])):
            return True
        if self._is_familiar(row) or all(map(is_gap, row)):
            return False
        if _TOTAL.fullmatch(label):
            plainly = label.lower().startswith(("total", "grand", "sum")) and shape.width > 1
            return values > 0 or for_values or plainly
        if _SUMMARY.fullmatch(label) and not is_value(label):
            return for_values or (values > 0 and self._follows_gap(at))
        if _NOTE.match(label) and not self._is_free_text(row):
            return values <= max(1, words)
        if values:
            return words >= values and (self._follows_gap(at) or len(row) != shape.width)
        if self._follows_gap(at) and (words > 0 or count_filled(row) < shape.used):
            return True
        if not shape.spans(row):  # but words with a stray delimiter, or cut short, may be a row
            return words > 0 or len(label.split()) > self._most_words(column) + 1
        lone = count_filled(row) == 1 or words > 1
        return lone and len(label.split()) > max(3 - for_values, 2 * self._most_words(column))

    def _is_familiar(self, row: Row) -> bool:
        """Tell whether the row starts with a word that others have in the same column."""
        column, label = _label(row)
        return not is_value(label) and self.counts[column, label] > self.shape.spans(row)

    def _names_total(self, place: tuple[int, str]) -> bool:
        return place[1].lower() in ("total", "grand total") and self.counts[place] <= 1

    def _is_free_text(self, row: Row) -> bool:
        """Tell whether a row that starts like a note is just one of a column of texts."""
        column, label = _label(row)
        texts = [other[column] for other in self.sure if other[column:]]
        if self.shape.valued[column : column + 1] == [True]:
            return False
        if any(map(_NOTE.match, texts)):
            return True
        others = list(enumerate(row[:JUDGED_COLUMNS]))[column + 1 :]
        fits = self.shape.has_data(row) or any(each[1] and self.counts[each] > 2 for each in others)
        varied = 2 * len(set(texts)) > len(texts) and self._most_words(column) > 1
        return fits and varied and not label.endswith(":")

    def _is_novel(self, row: Row) -> bool:
        column, label = _label(row)
        return not self._is_familiar(row) and len(label.split()) > self._most_words(column)

    def _most_words(self, column: int) -> int:
        return max((len(row[column].split()) for row in self.sure if row[column:]), default=0)

    def _follows_gap(self, at: int) -> bool:
        """Tell whether a blank row comes before, which is neither spacing nor missing cells."""
        if not at or any(self.tail[at - 1]):
            return False
        if self.shape.used == 1 and not any(self.shape.valued):
            return self._is_novel(self.tail[at])
        if len(self.tail[at - 1]) < self.shape.width or self.shape.used == 1:
            return 4 * sum(not any(row) for row in self.tail[:at]) < at + 8
        return all(count_filled(row) >= self.shape.used for row in self.sure) or (
            self._is_novel(self.tail[at]) and len(_label(self.tail[at])[1].split()) > 2
        )


def _label(row: Row) -> tuple[int, str]:
    return next((at, cell) for at, cell in enumerate(row) if cell)
