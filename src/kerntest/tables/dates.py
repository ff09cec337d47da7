"""Dates and times, in their usual spellings."""

import warnings
from dataclasses import dataclass
from datetime import UTC, datetime

import polars as pl

from kerntest.errors import InputError
from kerntest.tables.cells import texts
from kerntest.tables.reading import Reading

_MONTH = (
    r"(?:jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec|january|february|march|april|june|july"
    r"|august|september|october|november|december)\.?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DAY_AND_MONTH = r"^(\d{1,2})([-/.])(\d{1,2})[-/.]"
DATE = "(?i)" + "|".join(
    [
        r"^\d{4}[-/.]\d{1,2}[-/.]\d{1,2}(?:$|[t\s,])|^\d{4}-\d\d$|^\d{4}年",
        # 1.2.10 is more likely a version.
        r"^(?:\d{1,2}[-/]\d{1,2}[-/](?:\d\d)?|\d{1,2}\.\d{1,2}\.\d\d|\d\d\.\d\d\.)\d\d(?:$|[t\s,])",
        rf"^{_WEEKDAY}(?:\d{{1,2}}(?:st|nd|rd|th|\.)?[ -]?)?{_MONTH}[ ,-]*\d",
        r"^\d{1,2}:\d\d",
    ]
)


def share_of_dates(cells: pl.Series) -> float:
    if cells.dtype.is_temporal():
        return 1.0
    text = texts(cells[: 0 if cells.dtype.is_numeric() else None]).drop_nulls()
    return float(text.str.contains(DATE).sum()) / max(len(text), 1)


@dataclass(frozen=True)
class DateSpelling:
    """Reads dates as days since 1970, in UTC where they name no zone."""

    day_first: bool

    @classmethod
    def of(cls, cells: pl.Series, reading: Reading, place: str) -> "DateSpelling":
        """Find whether the day or the month comes first, unless the user said."""
        text, order = texts(cells), reading.dates
        first, mark, second = (text.str.extract(_DAY_AND_MONTH, group) for group in (1, 2, 3))
        first, second = first.cast(pl.Int8), second.cast(pl.Int8)
        if (first > 12).any() or (second > 12).any():
            return cls(bool((first > 12).any()))
        unclear = text.filter((first != second) & (mark != "."))
        if order is None and len(unclear):
            remedy = "Say which with --dates dmy or --dates mdy."
            raise InputError(
                f"In {place}, '{unclear[0]}' may start with the day or with the month. "
                f"{'Convert the column to dates.' if reading.in_library else remedy}"
            )
        return cls(order != "mdy")

    def __call__(self, cells: pl.Series) -> pl.Series:
        if cells.dtype in (pl.Date, pl.Datetime):
            return pl.Series(cells.dt.epoch("us").to_numpy() / 1e6 / 86_400, nan_to_null=True)
        text = texts(cells)
        known = text.drop_nulls().unique()
        days = pl.Series([self._days(each) for each in known], dtype=pl.Float64)
        return text.replace_strict(known, days, default=None, return_dtype=pl.Float64)

    def _days(self, text: str) -> float | None:
        from dateutil import parser

        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            try:
                with warnings.catch_warnings(action="ignore"):
                    day_first = self.day_first and not text[:4].isdigit()
                    moment = parser.parse(text, default=datetime(1970, 1, 1), dayfirst=day_first)
            except (ValueError, OverflowError):
                return None
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() / 86_400
