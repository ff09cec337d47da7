"""Rows of a sheet or a text file that are not observations."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from kerntest.tables.reading import LONGEST_CELL, Reading, Source, too_long


def without_filler(name: str, source: Source, reading: Reading) -> Iterator[pl.DataFrame]:
    """Yield batches without empty rows, repeats of the header, or a last row of totals."""
    held = None
    for batch in source.batches():
        batch = _without_filler(name, batch, source.named)
        if len(batch):
            if held is not None:
                yield held
            held = batch
    if held is not None:
        first = held.to_series()
        if held.width > 1 and first.dtype == pl.String:
            totals = first.str.contains(r"(?i)^\s*(grand )?(totals?|sum):?\s*$").arg_true()
            if totals.to_list() == [len(held) - 1]:
                reading.notice(f"{name}: the last row, '{first[-1]}', was left out.")
                held = held.head(-1)
        yield held


def _without_filler(name: str, batch: pl.DataFrame, named: bool) -> pl.DataFrame:
    text = [column for column in batch if column.dtype == pl.String]
    if any((column.str.len_bytes() > LONGEST_CELL).any() for column in text):
        raise too_long(name)
    if batch.width < 2:
        return batch
    # Each column narrows the suspects, so most batches need only a look at the first.
    empty, header = np.arange(len(batch)), np.arange(len(batch) * named)
    for column in batch:
        if not (len(empty) or len(header)):
            return batch
        if column.dtype == pl.String:
            blank = column.gather(empty).str.strip_chars().fill_null("") == ""
            repeats = (column.gather(header) == column.name).fill_null(False).to_numpy()
            empty, header = empty[blank.to_numpy()], header[repeats]
        else:
            empty, header = empty[column.gather(empty).is_null().to_numpy()], header[:0]
    return batch.filter(~np.isin(np.arange(len(batch)), np.append(empty, header)))
