"""Leave out the rows of a text file or a sheet that are no observations, and say so."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import polars as pl

from kerntest.inputs.notices import counted, listed
from kerntest.tables.cells import Marks, Spelling
from kerntest.tables.files.file import File, numbered
from kerntest.tables.files.layout import Layout
from kerntest.tables.files.rows import Row, Shape, count_filled, count_recurring, is_word

#: How many of the last rows may be notes.
TAIL_ROWS = 100
#: Such as "Source: …", "* provisional" or "(40 rows)".
NOTE = re.compile(r"[^\W\d][^:]*:( |$)|[*†©#] |```|[(\[]\d+ (rows|records)")
TOTAL = re.compile(
    r"(?i)((grand |sub-?)?totals?|sum|summe|(ins)?gesamt|mean|average|median"
    r"|std\.? ?dev\.?)( \(.*\))?:?"
)
#: Such as "Total sales" or "Europe total".
NAMED_TOTAL = re.compile(r"(?i)((grand )?totals? .*|.* totals?:?)")
#: These may be names too, so they count only below a total.
SUMMARY = re.compile(r"(?i)(min(imum)?|max(imum)?|count|n|sd|std):?")


def as_batch(rows: Sequence[Row], width: int) -> pl.DataFrame:
    """Turn rows of text into a frame in which, as in Polars' own, an empty cell is null."""
    columns = zip(*rows, strict=True) if rows else [()] * width
    cells = [[cell or None for cell in column] for column in columns]
    return pl.DataFrame(cells, dict.fromkeys(numbered(width), pl.String), orient="col")


def observations(
    file: File, batches: Iterable[pl.DataFrame], layout: Layout
) -> Iterator[pl.DataFrame]:
    """Yield the data under their names. The last rows are held back, as they may be notes."""
    held, skipped = as_batch([], len(layout.names)), Counter[str]()
    for batch in batches:
        if batch.width > 1 and len(held) > TAIL_ROWS and len(_empty(batch)) == len(batch):
            continue
        if len(held) > TAIL_ROWS:
            yield file.frame(layout.names, _without_filler(held[:-TAIL_ROWS], layout, skipped))
        held = held[-TAIL_ROWS:].vstack(batch)
    held = _without_notes(file, held, layout.shape)
    yield file.frame(layout.names, _without_filler(held, layout, skipped))
    for kind, count in (+skipped).items():
        file.notice(f"skipped {counted(count, kind)} amid the data.")


def _without_filler(batch: pl.DataFrame, layout: Layout, skipped: Counter[str]) -> pl.DataFrame:
    found = {}
    for row in layout.header:
        if sum(map(is_word, row)) > 1:  # data may equal a single name, or names that are numbers
            found["repeated header"] = _equal(batch, row)
    if 0 in layout.shape.valued:  # among words, "# of visits" is one more
        found["comment"] = batch.to_series().str.starts_with("# ").arg_true()
    # Where every column has other missing cells, a row may well be missing in all.
    if batch.width > 1 and len(empty := _empty(batch)):
        missing = [column.null_count() for column in batch if column.count()]
        found["empty row"] = empty if min(missing, default=0) <= len(empty) else empty[:0]
    skipped.update({kind: len(rows) for kind, rows in found.items()})
    unwanted = [row for rows in found.values() for row in rows]
    return batch.filter(~pl.int_range(pl.len()).is_in(unwanted)) if unwanted else batch


def _empty(batch: pl.DataFrame) -> pl.Series:
    return _equal(batch, [""] * batch.width)


def _equal(batch: pl.DataFrame, row: Row) -> pl.Series:
    """Return the numbers of the rows that equal `row`. The first column rules out most."""
    suspects = pl.int_range(len(batch), eager=True)
    for column, cell in zip(batch, row, strict=False):
        cells = column if len(suspects) == len(column) else column.gather(suspects)
        suspects = suspects.filter(cells.str.strip_chars().fill_null("") == cell)
        if suspects.is_empty():
            break
    return suspects


def _without_notes(file: File, batch: pl.DataFrame, shape: Shape) -> pl.DataFrame:
    end, empty = len(batch), set(_empty(batch))
    while end - 1 in empty and batch.width > 1:
        end -= 1
    last = batch[max(0, end - 2 * TAIL_ROWS) : end].iter_rows()
    rows = [[(cell or "").strip() for cell in row] for row in last]
    first = len(rows)
    for at in reversed(range(1, len(rows))):
        label = next(filter(is_word, rows[at]), "")
        is_data = shape.values(rows[at]) if shape.valued else all(rows[at])
        if label and _is_note(rows[at], label, rows[:at], shape):
            first = at
        elif (is_data and not SUMMARY.fullmatch(label)) or count_recurring(rows[at], rows[:at]):
            break
    if notes := [" ".join(row).strip() for row in rows[first:] if any(row)]:
        file.notice(f"left out {counted(len(notes), 'line')} below the table: {listed(notes, 1)}.")
        while first and not any(rows[first - 1]):
            first -= 1
    return batch[: end - len(rows) + first]


def _is_note(row: Row, label: str, above: Sequence[Row], shape: Shape) -> bool:
    """`label` is the row's first word."""
    column = [other[row.index(label)] for other in above]
    if label in column:
        return False
    if TOTAL.fullmatch(label if any(above[-1]) else label.split()[0]):
        return bool(shape.valued) or label.lower().endswith("total")
    if NAMED_TOTAL.fullmatch(label) and shape.values(row):
        return _may_be_sums(row, above, shape)
    if NOTE.match(label) and not any(map(NOTE.match, column[: len(column) // 2])):
        return not shape.is_plain_data(row) or label.endswith(":") or label.startswith("Source")
    if count_filled(row) > 1:
        return False
    usual = 0 if shape.words(row) else max(len(cell.split()) for cell in column[:20])
    follows_gap = not any(above[-1]) and all(map(any, above[: len(above) // 2]))
    return len(label.split()) > (1 if follows_gap else usual + 2)


def _may_be_sums(row: Row, above: Sequence[Row], shape: Shape) -> bool:
    """Tell "Total sales" from the film "Total Recall": a number sums or exceeds those above."""
    for at in shape.valued:
        cells = pl.Series([each[at] for each in (*above, row)])
        *others, last = Spelling(Marks.of(cells).decimal or ".")(cells)
        if abs(last) > np.fmax.reduce(np.abs(others)) or np.isclose(last, np.nansum(others)):
            return True
    return False
