"""Rows amid a sheet's or a text file's data that are not observations: empty ones, and headers."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import polars as pl

from kerntest.arrays import Integers
from kerntest.notices import counted
from kerntest.tables.files.layout import Layout
from kerntest.tables.files.shape import Row, count_filled, is_value
from kerntest.tables.reading import Reading

#: Empty rows are filler if missing cells would make so many with a smaller probability.
_IMPLAUSIBLE = 1e-4
#: In fewer rows, a column may be complete by chance.
_FEW_ROWS = 60


def by_position(width: int) -> dict[str, type[pl.String]]:
    """Return a schema of safe names. Even a Series' methods take a name like "*" for a selector."""
    return {f"column_{at + 1}": pl.String for at in range(width)}


def as_batch(rows: Sequence[Row], width: int) -> pl.DataFrame:
    """Turn rows of text into a frame in which, as in Polars' own, an empty cell is null."""
    columns = zip(*rows, strict=True) if rows else [()] * width
    return pl.DataFrame(
        [[cell or None for cell in each] for each in columns], by_position(width), orient="col"
    )


def without_filler(
    name: str, batches: Iterable[pl.DataFrame], layout: Layout, reading: Reading
) -> Iterator[pl.DataFrame]:
    """Yield batches without repeats of the header, or empty rows that chance does not explain.

    In a single column, null is a blank line, and a cell of one space is surely a missing one.
    """
    tally, dropped, blanks, held = _Tally(len(layout.names)), 0, 0, None
    for batch in batches:
        for row in layout.header:
            batch = _without(batch, _repeats(batch, row))
        batch = batch if held is None else held.vstack(batch)
        empty = _empty_rows(batch)
        # Whether the last empty rows lie amid the data, only the next batch tells.
        amid = empty[empty - np.arange(len(empty)) < len(batch) - len(empty)]
        end = len(batch) - (len(empty) - len(amid))
        batch, held = batch.head(end), (batch.slice(end) if end < len(batch) else None)
        tally.add(batch, len(amid))
        if len(amid) and (_is_spacing(amid, end) or not tally.explains(len(amid), end)):
            batch, dropped = _without(batch, amid), dropped + len(amid)
            tally.empty -= len(amid)
        elif batch.width == 1:
            blanks += len(amid)
        if len(batch):
            yield _finished(batch, layout.names)
    if held is not None and not dropped and tally.explains_last(len(held)):
        yield _finished(held, layout.names)
    if dropped:
        reading.notice(
            f"{name}: skipped {counted(dropped, 'empty row')} amid the data, as spacing."
        )
    if blanks:
        reading.notice(f"{name}: read {counted(blanks, 'blank line')} amid the data as missing.")


class _Tally:
    """Counts missing cells, to tell how often all of a row's would be missing by chance."""

    def __init__(self, width: int) -> None:
        self.filled_rows, self.empty = 0, 0
        #: By column, in rows that are not empty.
        self.missing = np.zeros(width)

    def add(self, batch: pl.DataFrame, empty: int) -> None:
        self.filled_rows += len(batch) - empty
        self.empty += empty
        self.missing += np.array([column.null_count() for column in batch]) - empty

    def chance(self, further: int = 0) -> float:
        """Return the probability of an empty row, if the columns are missing independently."""
        missing, empty = self.missing[self.missing < self.filled_rows], self.empty + further
        if len(missing) > 1 and not (
            missing.any() if self.filled_rows < _FEW_ROWS else missing.all()
        ):
            return 0.0
        return float(np.prod((missing + empty) / max(1, self.filled_rows + empty)))

    def explains(self, empty: int, rows: int) -> bool:
        from scipy.special import bdtrc

        # Cells often go missing together, as when a person answers nothing.
        common = len(self.missing) > 1 and self.empty <= self.missing.min()
        return bool(common or bdtrc(empty - 1, rows, self.chance()) > _IMPLAUSIBLE)

    def explains_last(self, run: int) -> bool:
        if not self.filled_rows or (
            np.sum(self.missing < self.filled_rows) == 1 and not self.empty
        ):
            return False  # many files end with a blank line
        chance = self.chance(further=1)
        anywhere = min(1.0, chance * (self.filled_rows + self.empty + 1))
        return anywhere * chance ** (run - 1) > _IMPLAUSIBLE


def _is_spacing(empty: Integers, rows: int) -> bool:
    """Tell whether empty rows come at equal steps throughout."""
    for numbers in (empty, np.delete(np.arange(rows), empty)):
        steps = np.unique(np.diff(numbers))
        if len(numbers) > 3 and len(steps) == 1 and steps[0] > 1:
            return bool(numbers[0] <= steps[0] and rows - numbers[-1] <= steps[0] + 1)
    return False


def _empty_rows(batch: pl.DataFrame) -> Integers:
    if batch.width == 1:
        return batch.to_series().is_null().arg_true().to_numpy().astype(np.intp)
    # Each column narrows the suspects, so most batches need only a look at the first.
    suspects = None
    for column in batch:
        cells = column if suspects is None else column.gather(suspects)
        # Only a cell that starts with a space, or something below it, sorts before "!".
        blank = (cells < "!").fill_null(True).arg_true()
        blank = blank.filter(cells.gather(blank).str.strip_chars().fill_null("") == "")
        suspects = blank if suspects is None else suspects.gather(blank)
        if not len(suspects):
            break
    return np.asarray(suspects, np.intp)


def _repeats(batch: pl.DataFrame, row: Row) -> Integers:
    # Data may equal a single name, or names that are numbers.
    if count_filled(row) < 2 or all(map(is_value, filter(None, row))):
        return np.empty(0, np.intp)
    suspects = None
    for column, cell in zip(batch, row, strict=False):
        if cell:
            cells = column if suspects is None else column.gather(suspects).str.strip_chars()
            same = (cells == cell).arg_true()
            suspects = same if suspects is None else suspects.gather(same)
            if not len(suspects):
                break
    return np.asarray(suspects, np.intp)


def _without(batch: pl.DataFrame, rows: Integers) -> pl.DataFrame:
    if not len(rows):
        return batch
    kept = pl.Series(np.delete(np.arange(len(batch)), rows))
    return pl.DataFrame([column.gather(kept) for column in batch])


def _finished(batch: pl.DataFrame, names: list[str]) -> pl.DataFrame:
    columns = batch.get_columns()
    if len(columns) == 1 and len(spaces := (columns[0] == " ").arg_true()):
        columns = [columns[0].clone().scatter(spaces, None)]
    return pl.DataFrame([column.alias(name) for column, name in zip(columns, names, strict=True)])
