"""Read a column of dates or times, or refuse where their spelling leaves them open."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta

import numpy as np
import polars as pl

from kerntest.arrays import Array
from kerntest.errors import InputError
from kerntest.tables.cells import texts
from kerntest.tables.date_formats import (
    DATE,
    FORMATS,
    ISO,
    MONTHS,
    TIME_OF_DAY,
    WITHOUT_YEAR,
    ZONES,
)
from kerntest.tables.reading import Reading
from kerntest.tables.table import Table

#: The parts of a date as they are written, by the names that the formats give them.
Fields = dict[str, str]
#: Two-digit years within this many of each other are taken to belong together.
CLOSE_YEARS = 25
_DAY = 86_400


def share_of_dates(cells: pl.Series) -> float:
    if cells.dtype.is_temporal():
        return 1.0
    if cells.dtype.is_numeric():
        return 0.0
    text = texts(cells).drop_nulls()
    text = text.gather_every(len(text) // 1000 + 1)
    dated = (re.search(DATE, _tidied(cell)) for cell in text if any(map(str.isdigit, cell)))
    return sum(map(bool, dated)) / max(len(text), 1)


@dataclass(frozen=True)
class DateParser:
    """Reads dates as days since 1970, in UTC where they name no zone; or times as seconds."""

    #: The column and its table, for messages.
    place: str
    times_of_day: bool = False
    day_first: bool = True
    #: The last of the hundred years that two digits can stand for.
    last_year: int = 0
    #: Whether CST is North America's, rather than China's or Cuba's.
    is_american: bool = False

    def __call__(self, cells: pl.Series) -> Array:
        if cells.dtype in (pl.Date, pl.Datetime):
            return np.asarray(cells.dt.epoch("us").to_numpy() / 1e6 / _DAY)
        text = texts(cells)
        distinct = text.drop_nulls().unique()
        seconds = pl.Series([self._seconds(each) for each in distinct], dtype=pl.Float64)
        values = text.replace_strict(distinct, seconds, default=None, return_dtype=pl.Float64)
        found: Array = values.to_numpy()
        return found % _DAY if self.times_of_day else found / _DAY

    def _seconds(self, text: str) -> float | None:
        if re.fullmatch(ISO, text):
            with suppress(ValueError):  # such as 24:00, which the formats allow
                moment = datetime.fromisoformat(text)
                return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        fields = _fields(text, [TIME_OF_DAY] if self.times_of_day else FORMATS)
        if not fields:
            return None
        offset = self._offset(fields)
        try:
            return (self._midnight(fields) + _time_of_day(fields) - offset).timestamp()
        except (ValueError, OverflowError):  # such as 31 February
            return None

    def _midnight(self, fields: Fields) -> datetime:
        if self.times_of_day:
            return datetime(1970, 1, 1, tzinfo=UTC)
        year, month, day = int(fields["year"]), fields.get("month", "1"), fields.get("day", "1")
        if len(fields["year"]) == 2:
            year = _in_century(year, self.last_year)
        if "first" in fields:
            day, month = (fields["first"], fields["next"])[:: 1 if self.day_first else -1]
        if "quarter" in fields:
            month = str(3 * int(fields["quarter"]) - 2)
        return datetime(year, MONTHS.get(month.lower()) or int(month), int(day), tzinfo=UTC)

    def _offset(self, fields: Fields) -> timedelta:
        if offset := fields.get("offset"):
            digits = offset[1:].replace(":", "")
            hours, minutes = (digits[:-2], digits[-2:]) if len(digits) > 2 else (digits, "0")
            return int(f"{offset[0]}1") * timedelta(hours=int(hours), minutes=int(minutes))
        zone = fields.get("zone", "UTC")
        ahead = -6 if zone.upper() == "CST" and self.is_american else ZONES.get(zone.upper())
        if ahead is None:
            raise InputError(
                f"In {self.place}, the time zone '{zone}' has no single known offset from UTC. "
                "Write the offset instead, such as +05:30."
            )
        return timedelta(hours=ahead)


def date_parsers(
    name: str, cells: Sequence[pl.Series], tables: Sequence[Table], share: float
) -> list[DateParser]:
    """Return a parser for each table, which reads at least a `share` of its sampled `cells`."""
    reading = tables[0].reading
    written = [texts(each).drop_nulls().unique(maintain_order=True).to_list() for each in cells]
    pooled = [text for own in written for text in own]
    times_of_day = all(_fields(text, [TIME_OF_DAY]) for text in pooled[:: len(pooled) // 9 + 1])
    parsers, years = [], set[str]()
    for own, table in zip(written, tables, strict=True):
        place = f"the column '{name}' of {table.name}"
        spelt = {text: _fields(text, FORMATS) for text in own if not re.fullmatch(ISO, text)}
        years |= {text[:4] for text in own if text not in spelt}
        years |= {fields["year"] for fields in spelt.values() if fields}
        # Daylight time is American, and RFC 2822 knows no other CST.
        is_american = any(re.search(r"CDT|^\w{3}, .*CST", text) for text in spelt)
        day_first = _is_day_first(spelt, place, reading)
        parsers.append(DateParser(place, times_of_day, day_first, is_american=is_american))
    last_year = _last_year(name, years, reading)
    parsers = [replace(each, last_year=last_year) for each in parsers]
    for parser, each in zip(parsers, cells, strict=True):
        _check_readable(parser, each, share)
    return parsers


def _tidied(text: str) -> str:
    return " ".join(text.replace("−", "-").split())


def _fields(text: str, formats: Sequence[str]) -> Fields:
    text = _tidied(text)
    for pattern in formats:
        if match := re.fullmatch(pattern, text, re.IGNORECASE):
            return {name: part for name, part in match.groupdict().items() if part}
    return {}


def _time_of_day(fields: Fields) -> timedelta:
    hour, minute = int(fields.get("hour", 0)), int(fields.get("minute", 0))
    second = float(fields.get("second", "0").replace(",", "."))
    if hour > (12 if "half" in fields else 24) or minute > 59 or second > 61:
        raise ValueError("no such time")
    if "half" in fields:
        hour = hour % 12 + 12 * (fields["half"].lower() == "p")
    return timedelta(hours=hour, minutes=minute, seconds=second)


def _is_day_first(spelt: dict[str, Fields], place: str, reading: Reading) -> bool:
    """Find whether the day or the month comes first: by the dates, or else as the user said."""
    dates = {text: fields for text, fields in spelt.items() if "first" in fields}
    _check_year_is_last(dates, place)
    day_first = [text for text, f in dates.items() if int(f["first"]) > 12 >= int(f["next"])]
    month_first = [text for text, f in dates.items() if int(f["next"]) > 12 >= int(f["first"])]
    if day_first and month_first:
        raise InputError(
            f"In {place}, '{day_first[0]}' starts with the day, and '{month_first[0]}' with the "
            "month. Write all dates in one format."
        )
    if day_first or month_first:
        return bool(day_first)
    unclear = [
        t for t, f in dates.items() if int(f["first"]) != int(f["next"]) and f["mark"] != "."
    ]
    if unclear and reading.dates is None:
        remedy = "Say which with --dates dmy or --dates mdy."
        raise InputError(
            f"In {place}, '{unclear[0]}' may start with the day or with the month. "
            f"{'Convert the column to dates.' if reading.in_library else remedy}"
        )
    return reading.dates != "mdy"


def _check_year_is_last(dates: dict[str, Fields], place: str) -> None:
    """Refuse such as 26-01-31, where the last number runs as days do, and the first as years do."""
    firsts, lasts = ({int(each[part]) for each in dates.values()} for part in ("first", "year"))
    if lasts and max(lasts) <= 31 and len(lasts) > max(15, 2 * len(firsts)) and firsts != {1}:
        raise InputError(
            f"In {place}, '{next(iter(dates))}' may start or end with the year. Write years with "
            "four digits."
        )


def _in_century(year: int, last_year: int) -> int:
    return last_year - (last_year - year) % 100


def _last_year(name: str, years: set[str], reading: Reading) -> int:
    """Put two-digit years in the last hundred, unless they make a short run only elsewhere."""
    today = date.today().year
    short, full = ([int(each) for each in years if len(each) == size] for size in (2, 4))
    if not short:
        return today

    def span(last_year: int) -> int:
        return int(np.ptp([*full, *(_in_century(each, last_year) for each in short)]))

    best = min(range(today - 300, today + 100), key=lambda last: (span(last), abs(last - today)))
    if span(best) > (95 if best == today else CLOSE_YEARS):
        raise InputError(
            f"In the column '{name}', the years have two digits, and their century is unclear. "
            "Write them with four digits."
        )
    meant = [_in_century(each, best) for each in short]
    reading.notices.add(
        f"In the column '{name}', two-digit years were read as {min(meant)} to {max(meant)}. If "
        "the century is another, write them with four digits.",
        warning=True,
    )
    return best


def _check_readable(parser: DateParser, cells: pl.Series, share: float) -> None:
    """A few stray cells count as missing, but a date in an unknown format is never lost so."""
    text = texts(cells)
    unread = text.filter(np.isnan(parser(cells))).drop_nulls()
    # Such as 31 February has a known format, and is merely a slip.
    unknown = [
        each
        for each in unread.unique(maintain_order=True)
        if re.search(DATE, _tidied(each)) and not _fields(each, FORMATS)
    ]
    if not unknown and len(unread) <= (1 - share) * text.count():
        return
    example = (unknown or unread)[0]
    if re.fullmatch(WITHOUT_YEAR, _tidied(example), re.IGNORECASE):
        cause = "lacks a year, or has one of two digits that could be a day"
    else:
        cause = "is in no known format of dates"
    raise InputError(
        f"In {parser.place}, '{example}' {cause}. Write dates such as 2026-01-31 or "
        "2026-01-31T10:30:00+01:00, or mark the column as categorical."
    )
