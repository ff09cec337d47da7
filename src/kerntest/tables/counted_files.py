"""Files of counts, as the tables of their observations."""

from dataclasses import replace

import numpy as np
import polars as pl

from kerntest.arrays import Integers
from kerntest.questions.call import Settings
from kerntest.questions.k_sample import MOST_SAMPLES
from kerntest.tables.choosing import SharedColumns
from kerntest.tables.counts import Expansion, checked
from kerntest.tables.splitting import Split
from kerntest.tables.table import Table, cells_of
from kerntest.tables.views import numbers_of


def expanded(
    shared: SharedColumns, key: str, by: str | None, settings: Settings
) -> tuple[SharedColumns, bool]:
    """Return the tables with a row per observation, and whether those are a random share.

    `key` is the column of counts. The sides of `by` are each thinned on their own.
    """
    counts: dict[str, Integers] = {}
    for table, name in zip(shared.tables, shared.names[key], strict=True):
        split, done = Split(table, shared.names[by][0], MOST_SAMPLES) if by else None, 0
        parts = []
        for batch in table.batches():
            numbers = numbers_of(cells_of(batch, name), table.decimal(name))
            own = checked(numbers, f"{table.name}, in the column '{name}'", first_row=1 + done)
            parts.append(own * np.array(split.sides(batch)) if split else own[None])
            done += len(batch)
        names = split.names() if split else [table.name]
        # An early batch lacks the values that were met later.
        parts = [np.pad(each, [(0, len(names) - len(each)), (0, 0)]) for each in parts]
        sides = zip(names, np.hstack(parts), strict=True)
        for side, own in sorted(sides, key=lambda each: each[0].casefold()):
            counts[side + " (again)" * (side in counts)] = own
    first = shared.tables[0]
    expansion = Expansion.of(counts, first.sample.width, settings, first.reading.notices)
    rows = [np.concatenate(expansion.rows)] if by else expansion.rows
    return replace(shared, tables=list(map(_gathered, shared.tables, rows))), expansion.is_thinned


def _gathered(table: Table, rows: Integers) -> Table:
    """Hold just the rows that are wanted, so that memory is bounded however long the file is."""
    wanted, places = np.unique(rows, return_inverse=True)
    parts, done = [], 0
    for batch in table.batches():
        start, stop = wanted.searchsorted([done, done + len(batch)])
        parts.append(batch[wanted[start:stop] - done])
        done += len(batch)
    frame = pl.concat(parts, how="diagonal_relaxed")[places]
    found = Table.of_frame(table.name, frame, table.source.named, table.reading)
    return replace(found, source=replace(found.source, delimiter=table.source.delimiter))
