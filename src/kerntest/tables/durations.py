"""Lengths of time, as Polars holds them and as people and programs spell them."""

import re

import numpy as np
import polars as pl

from kerntest.arrays import Array
from kerntest.tables.bookkeeping import words_of
from kerntest.tables.cells import by_distinct_value, texts

#: Each unit's seconds, and its spellings. Capitals are left to codes, such as the seat 12D.
_UNITS = {
    604_800: "w|weeks?",
    86_400: "d|days?",
    3600: "h|hrs?|hours?",
    60: "m|mins?|minutes?",
    1: "s|secs?|seconds?",
    1e-3: "ms",
    1e-6: "[uμ]s",
    1e-9: "ns",
}
_AMOUNT = r"-?\d+(?:\.\d+)?"
#: Such as "1h 30m" or "2.5 seconds".
_SPELT = r"^(-)?\+?" + "".join(rf"(?:({_AMOUNT}) ?(?:{u}),? ?)?" for u in _UNITS.values()) + "$"
#: Such as "0:01:30", "1:30" or "-1 days +23:59:00".
_CLOCK = r"^(?:(-?\d+) days?,? \+?)?(-)?(?:(\d+):)?(\d+):(\d\d(?:\.\d+)?)$"
_ISO = rf"^(-?)P((?:{_AMOUNT}W)?(?:{_AMOUNT}D)?)(?:T|$)"
_NAMES = r"\b(duration|elapsed|wait|waiting|latency|delay|length|runtime|lap|pace|spent|taken)\b"


def are_durations(name: str, cells: list[pl.Series], share: float) -> bool:
    """Tell whether at least a `share` of some table's column are durations."""
    if any(each.dtype == pl.Duration for each in cells):
        return True
    for text in (texts(each.head(2000)).drop_nulls() for each in cells if each.dtype == pl.String):
        read = ~np.isnan(seconds(text))
        if not len(text) or read.mean() < share:
            continue
        # "5m" may be metres, and "08:30" a time of day.
        unclear = text.str.contains(r"^[\d.]+ ?m$|^([01]?\d|2[0-3]):\d\d(:[\d.]+)?$")
        if (read & ~unclear.to_numpy()).any() or re.search(_NAMES, words_of(name)):
            return True
    return False


def seconds(cells: pl.Series) -> Array:
    """Return durations in seconds, and NaN for any other cell."""
    if isinstance(cells.dtype, pl.Duration):
        ticks = {"ms": 1e3, "us": 1e6, "ns": 1e9}[cells.dtype.time_unit]
        return np.asarray(cells.to_physical().to_numpy() / ticks)
    return by_distinct_value(_parse, texts(cells)).to_numpy()


def _parse(text: pl.Series) -> pl.Series:
    text = text.str.normalize("NFKC").str.replace_all(r"\s+", " ")
    iso = text.str.contains(_ISO).fill_null(False)
    text = text.str.replace(_ISO, "${1}+${2}").str.to_lowercase().zip_with(iso, text)
    minus, *amounts = text.str.extract_groups(_SPELT).struct.unnest()
    spelt = _total(amounts, list(_UNITS), negative=minus.is_not_null())
    days, minus, *clock = text.str.extract_groups(_CLOCK).struct.unnest()
    on_clock = _total(clock, [3600, 60, 1], negative=minus.is_not_null())
    on_clock += np.nan_to_num(days.cast(pl.Float64).to_numpy()) * 86_400
    # Whole nanoseconds, so that each spelling of a duration gives the very same float.
    total = np.rint(np.where(np.isnan(spelt), on_clock, spelt) * 1e9) / 1e9
    return pl.Series(total, nan_to_null=True)


def _total(amounts: list[pl.Series], units: list[float], negative: pl.Series) -> Array:
    parts = np.column_stack([each.cast(pl.Float64, strict=False).to_numpy() for each in amounts])
    parts = np.where(negative.to_numpy()[:, None], -np.abs(parts), parts) * units
    return np.where(np.isnan(parts).all(axis=1), np.nan, np.nansum(parts, axis=1))
