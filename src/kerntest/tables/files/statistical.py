"""The files of Stata, SPSS and SAS, through pyreadstat."""

import codecs
import mmap
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any

import polars as pl

from kerntest.errors import InputError
from kerntest.notices import listed
from kerntest.tables.files.formats import as_frame, batch_rows
from kerntest.tables.reading import Reading, Source, check_width

#: A compressed file is read from its start for each chunk, so chunks are larger than batches.
BATCHES_PER_CHUNK = 4
TYPES = {"int8": pl.Int8, "int16": pl.Int16, "int32": pl.Int32, "float": pl.Float32}
DAY = 86_400


@dataclass(frozen=True)
class Clock:
    """How numbers stand for times, under the display formats that match `pattern`."""

    pattern: str
    dtype: type[pl.Date | pl.Datetime | pl.Duration]
    #: The unit of the numbers.
    seconds: float = 1
    months: int = 0


STATA = (
    date(1960, 1, 1),
    [
        Clock(r"%-?t[cC][Hh]{2}[^DdNnYyCc]*", pl.Duration, 0.001),
        Clock(r"%-?t[cC].*", pl.Datetime, 0.001),
        Clock(r"%-?t?d.*", pl.Date, DAY),
        Clock(r"%-?tw.*", pl.Date, 365.25 / 52 * DAY),  # its years have 52 weeks
        Clock(r"%-?tm.*", pl.Date, months=1),
        Clock(r"%-?tq.*", pl.Date, months=3),
        Clock(r"%-?th.*", pl.Date, months=6),
    ],
)
SPSS = (
    date(1582, 10, 14),
    [
        Clock(r"[DM]?TIME[\d.]*", pl.Duration),
        Clock(r"(DATETIME|YMDHMS)[\d.]*", pl.Datetime),
        Clock(r"([AEJS]?DATE|QYR|MOYR|WKYR)[\d.]*", pl.Date),
    ],
)
SAS = (
    date(1960, 1, 1),
    [
        Clock(r"(TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|NLTIME|(B|E|IS)8601T[MZ])[\d.]*", pl.Duration),
        Clock(
            r"(DATETIME|DATEAMPM|MDYAMPM|DT[A-Z]+|NLDATM\w*|(B|E|IS)8601D[TNZX])[\d.]*", pl.Datetime
        ),
        Clock(
            r"(DATE|(DDMMYY|MMDDYY|YYMMDD|YYMM|MMYY|YYQ)[BCDNPS]?|MONYY|YYMON|JULIAN|NLDATE\w*"
            r"|(WEEK|WORD)DAT[EX]|(B|E|IS)8601DA)[\d.]*",
            pl.Date,
            DAY,
        ),
    ],
)
#: By pyreadstat's name of a format, the day that its times count from, and its clocks.
CALENDARS = {"dta": STATA, "sav": SPSS, "por": SPSS, "sas7bdat": SAS, "xport": SAS}


def read_statistical(
    name: str, path: Path, kind: str, reading: Reading, partly_labelled: set[str]
) -> Source:
    """Read a file of one of the kinds in `CALENDARS`.

    A variable becomes categories if all its values have labels. `partly_labelled` gathers the
    others over all files, so that one file's labels are never compared with another's codes.
    """
    if kind == "xport":
        _check_transport(name, path)
    _, about = _read(name, path, kind, reading, metadataonly=True)
    variables: list[str] = about.column_names
    check_width(name, len(variables))
    labels = about.variable_value_labels

    def chunks(wanted: list[str]) -> Iterator[dict[str, pl.Series]]:
        size = BATCHES_PER_CHUNK * batch_rows(len(wanted))
        some = wanted if len(wanted) < len(variables) else None
        for start in count(0, size):
            values, _ = _read(
                name, path, kind, reading, usecols=some, row_offset=start, row_limit=size
            )
            chunk = {v: _series(values.pop(v), about.readstat_variable_types[v]) for v in wanted}
            if rows := len(chunk[wanted[0]]):
                yield chunk
            if rows < size:
                return

    unlabelled = {
        variable
        for chunk in (chunks(list(labels)) if labels else ())
        for variable, column in chunk.items()
        if not set(column.drop_nulls().unique()) <= labels[variable].keys()
    }
    partly_labelled.update(variable.casefold() for variable in unlabelled)
    if unlabelled:
        reading.notice(
            f"{name}: not every value of {listed(sorted(unlabelled))} has a label, so the labels "
            "were not used."
        )

    def convert(variable: str, column: pl.Series) -> pl.Series:
        if variable in labels and variable.casefold() not in partly_labelled:
            return pl.Series(list(map(labels[variable].get, column)), dtype=pl.Categorical)
        return _with_times(column, about.original_variable_types[variable] or "", kind)

    def batches() -> Iterator[pl.DataFrame]:
        for chunk in chunks(variables) if variables else ():
            frame = as_frame(name, variables, (convert(*each) for each in chunk.items()))
            yield from frame.iter_slices(batch_rows(frame.width))

    return Source(batches)


def _read(name: str, path: Path, kind: str, reading: Reading, **options: Any) -> tuple[Any, Any]:
    """Read in the file's own encoding, or else in the user's."""
    import pyreadstat

    # Its conversion of times would wrap a duration at 24 hours.
    options |= {"output_format": "dict", "disable_datetime_conversion": True}
    attempts = [options]
    if reading.encoding and kind != "por":
        attempts.append(options | {"encoding": codecs.lookup(reading.encoding).name.upper()})
    for attempt in attempts:
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                values, about = getattr(pyreadstat, f"read_{kind}")(path, **attempt)
        except (UnicodeError, pyreadstat.ReadstatError) as error:
            if not isinstance(error, UnicodeError) and not re.search("encod|charac", str(error)):
                raise
        else:
            return values, about
    advice = "Save it as .sav" if kind == "por" else "Name its encoding, as in --encoding cp1252"
    raise InputError(f"The text in {name} could not be decoded. {advice}")


def _check_transport(name: str, path: Path) -> None:
    """pyreadstat overlooks a missing end, and takes a second data set for rows of the first."""
    if path.stat().st_size % 80:  # the length of a record
        raise EOFError("its end is missing")
    header = b"HEADER RECORD*******MEMB"
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        if data.find(header, data.find(header) + 1) > 0:
            raise InputError(f"{name} holds several SAS data sets. Export each to its own file.")


def _series(values: list[Any], stored: str) -> pl.Series:
    if stored == "string":  # these programs have no missing text but the empty one
        return pl.Series([value or None for value in values], dtype=pl.String)
    column = pl.Series(values, dtype=pl.Float64, strict=False).fill_nan(None)
    return column.cast(TYPES.get(stored, pl.Float64))


def _with_times(column: pl.Series, display: str, kind: str) -> pl.Series:
    origin, clocks = CALENDARS[kind]
    display = display if kind == "dta" else display.upper()
    clock = next((each for each in clocks if re.fullmatch(each.pattern, display)), None)
    if clock is None or not column.dtype.is_numeric():
        return column
    numbers = column.cast(pl.Float64)
    if clock.months:
        months = numbers.floor() * clock.months
        parts = pl.DataFrame({"year": origin.year + months // 12, "month": months % 12 + 1})
        return parts.select(pl.date(pl.nth(0).cast(int), pl.nth(1).cast(int), 1)).to_series()
    since_1970 = 0 if clock.dtype is pl.Duration else (origin - date(1970, 1, 1)).days * DAY
    seconds = numbers * clock.seconds + since_1970
    if clock.dtype is pl.Date:
        return (seconds // DAY).cast(pl.Int32, strict=False).cast(pl.Date)
    return (seconds * 1e6).round().cast(pl.Int64, strict=False).cast(clock.dtype)
