"""Decide whether cells that read as numbers are magnitudes, codes, or no data at all."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from kerntest.encoding import MOST_INDICATORS
from kerntest.tables.bookkeeping import (
    IDENTIFIERS,
    are_whole,
    may_be_codes,
    names_a_code,
    why_not_measured,
)
from kerntest.tables.categories import LEADING_ZERO, why_not_categories
from kerntest.tables.cells import Spelling, trimmed
from kerntest.tables.table import Table

CODES, DOUBTFUL = "codes", "doubtful"
#: Such as "C85", "536365C", "12E3" or "12345-6789", but not "12kg".
_MIXED = r"^(?:[A-Za-z]+[ ./-]?\d|\d+ ?[A-Z]|\d+[a-df-z]\d|\d\d+e\d|\d+-\d{4}$)"


def settled(
    cells: Sequence[pl.Series], spellings: Sequence[Spelling], numbers: Sequence[pl.Series]
) -> list[Spelling]:
    """Settle what "12%" means, and keep the digits of huge integers."""
    pooled = pl.concat(numbers).to_numpy()
    signs = [c.str.contains("%") if c.dtype == pl.String else c.is_null() & False for c in cells]
    percent, sizes = pl.concat(signs).fill_null(False).to_numpy(), np.abs(pooled)
    signed, plain = sizes[percent & (sizes > 0)], sizes[~percent & (sizes > 0)]
    hundredths = bool(signed.size and plain.size and np.median(signed) > 10 * np.median(plain))
    middle = finite_median(pooled)
    origin = int(middle) if 2**53 <= abs(middle) < 2**64 else 0
    return [replace(each, hundredths=hundredths, origin=origin) for each in spellings]


def finite_median(values: np.typing.NDArray[np.float64]) -> float:
    known = values[np.isfinite(values)]
    return float(np.partition(known, at := (len(known) - 1) // 2)[at]) if len(known) else 0.0


def role_of_numbers(
    name: str, cells: Sequence[pl.Series], spellings: Sequence[Spelling], tables: Sequence[Table]
) -> str | None:
    """Return `CODES`, `DOUBTFUL`, the reason not to test the column, or None for magnitudes."""
    values = [spelling(each).to_numpy() for spelling, each in zip(spellings, cells, strict=True)]
    known = [each[np.isfinite(each)] for each in values]
    positions = [t.positions[np.isfinite(v)] for t, v in zip(tables, values, strict=True)]
    reason = why_not_measured(name, known, positions, spellings[0].origin)
    pooled = np.concatenate(known)
    if reason == IDENTIFIERS and len(np.unique(pooled)) <= min(MOST_INDICATORS, len(pooled) / 4):
        return CODES  # the few values of a "store id"
    if reason or not len(pooled) or not are_whole(pooled):
        return reason
    text = pl.concat([trimmed(c) if c.dtype == pl.String else trimmed(c[:0]) for c in cells])
    if names_a_code(name) or text.str.contains(_MIXED).sum() >= max(3, len(pooled) / 100):
        return why_not_categories(name, cells) or CODES
    if text.str.contains(LEADING_ZERO).any():
        # Times of day and amounts are padded too, and vary too much to be categories.
        return DOUBTFUL if why_not_categories(name, cells) else CODES
    return DOUBTFUL if may_be_codes(pooled) else None
