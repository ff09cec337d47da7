"""Pair two samples' rows by a column of keys."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from kerntest.arrays import Integers
from kerntest.errors import InputError
from kerntest.inputs.notices import Notices, counted, listed
from kerntest.tables.cells import labels

MOST_NAMED = 5


def keys_of(cells: pl.Series, column: str, *, keep_case: bool) -> pl.DataFrame:
    """Return each cell's `key`, which is equal however a whole number is spelt, and its `text`."""
    place = f"--key: the column '{column}'"
    names = labels(cells, place, keep_case=keep_case)
    keys = names.cast(pl.Int64, strict=False).cast(pl.String).fill_null(names)
    return pl.DataFrame({"key": keys, "text": labels(cells, place, keep_case=True)})


def paired_rows(
    keys: Sequence[pl.DataFrame], names: Sequence[str], column: str, notices: Notices
) -> list[Integers]:
    """Return the rows of each sample whose key occurs once in both, in the first one's order."""
    tables = [each.with_row_index("row").drop_nulls("key") for each in keys]
    repeated = pl.concat(each.filter(pl.col("key").is_duplicated()) for each in tables)
    repeated = repeated.unique("key", keep="first", maintain_order=True)
    x, y = (each.join(repeated, "key", "anti", maintain_order="left") for each in tables)
    reasons = [_named(repeated, "that a sample repeats")]
    for name, own, other, all_rows in zip(names, (x, y), (y, x), keys, strict=True):
        alone = own.join(other, "key", "anti", maintain_order="left")
        blank = all_rows["key"].null_count()
        reasons += [_named(alone, f"only in {name}")]
        reasons += [f"{counted(blank, 'row')} of {name} with no key"] * bool(blank)
    pairs, left_out = x.join(y, "key", maintain_order="left"), "; ".join(filter(None, reasons))
    if len(pairs) < 2:
        raise InputError(
            f"--key: '{column}' makes {counted(len(pairs), 'pair')}, too few to test. There are "
            f"{left_out}. For units that have several rows in a sample, use --group."
        )
    if left_out:
        notices.add(
            f"'{column}' makes {counted(len(pairs), 'pair')}. Left out: {left_out}.", warning=True
        )
    return [pairs[each].to_numpy().astype(np.intp) for each in ("row", "row_right")]


def _named(keys: pl.DataFrame, which: str) -> str:
    named = listed(keys["text"], MOST_NAMED)
    return named and f"{counted(len(keys), 'key')} {which} ({named})"
