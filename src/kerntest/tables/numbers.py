"""Decide what cells that read as numbers mean: magnitudes, codes, or no data at all."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from kerntest.arrays import Array
from kerntest.tables.bookkeeping import CODES, PERHAPS_CODES, are_whole, role_of_values
from kerntest.tables.categories import LEADING_ZERO, why_not_categories
from kerntest.tables.cells import Spelling, trimmed
from kerntest.tables.table import Table

#: Such as "C85", "536365C", "12E3" or "12345-6789", but not "12kg".
_MIXED = r"^(?:[A-Za-z]+[ ./-]?\d|\d+ ?[A-Z]|\d+[a-df-z]\d|\d\d+e\d|\d+-\d{4}$)"
#: Any cell that is mixed or has a leading zero matches this.
_NOT_JUST_DIGITS = r"[A-Za-z]|\d-|^\s*0\d"


def with_percent_settled(
    cells: Sequence[pl.Series], spellings: Sequence[Spelling], numbers: Sequence[Array]
) -> list[Spelling]:
    """Let "12%" be 0.12 if the cells without the sign are of that size."""
    signs = [c.str.contains("%") if c.dtype == pl.String else c.is_null() & False for c in cells]
    percent, sizes = pl.concat(signs).fill_null(False).to_numpy(), np.abs(np.concatenate(numbers))
    signed, plain = sizes[percent & (sizes > 0)], sizes[~percent & (sizes > 0)]
    hundredths = bool(signed.size and plain.size and np.median(signed) > 10 * np.median(plain))
    return [replace(each, hundredths=hundredths) for each in spellings]


def origin_of(numbers: Sequence[Array]) -> int:
    """Return what to subtract to keep the digits of huge integers."""
    middle = finite_median(numbers)
    return int(middle) if 2**53 <= abs(middle) < 2**64 else 0


def finite_median(numbers: Sequence[Array]) -> float:
    pooled = np.concatenate(numbers)
    known = pooled[np.isfinite(pooled)]
    return float(np.partition(known, at := (len(known) - 1) // 2)[at]) if len(known) else 0.0


def role_of_numbers(
    name: str,
    cells: Sequence[pl.Series],
    numbers: Sequence[Array],
    origin: int,
    tables: Sequence[Table],
) -> str | None:
    """As `role_of_values`, but how the `numbers` are written counts too."""
    known = [each[np.isfinite(each)] for each in numbers]
    positions = [t.positions[np.isfinite(each)] for t, each in zip(tables, numbers, strict=True)]
    role, pooled = role_of_values(name, known, positions, origin), np.concatenate(known)
    if role == CODES:
        return why_not_categories(name, cells) or CODES
    written = [each for each in cells if each.dtype == pl.String]
    if role not in (None, PERHAPS_CODES) or not written or not are_whole(pooled):
        return role
    if not pl.concat(written).str.contains(_NOT_JUST_DIGITS).any():
        return role
    text = trimmed(pl.concat(written))
    if text.str.contains(_MIXED).sum() >= max(3, len(pooled) / 100):
        return why_not_categories(name, cells) or CODES
    if text.str.contains(LEADING_ZERO).any():
        # Times of day and amounts are padded too, and vary too much to be categories.
        return PERHAPS_CODES if why_not_categories(name, cells) else CODES
    return role
