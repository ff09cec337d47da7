"""The formats in which dates and times are read. No other spelling is guessed at."""

import re

#: Each month's names in English, German, French, Spanish, Portuguese, Italian and Dutch.
_MONTH_NAMES = """
jan january januar jän jänner janv janvier ene enero janeiro gen gennaio januari
feb february februar févr février febrero fev fevereiro febbraio februari
mar march mär mrz märz mars marzo março mrt maart
apr april avr avril abr abril aprile
may mai mayo maio mag maggio mei
jun june juni juin junio junho giu giugno
jul july juli juil juillet julio julho lug luglio
aug august août ago agosto augustus
sep sept september septembre septiembre set setembro settembre
oct october okt oktober octobre octubre out outubro ott ottobre
nov november novembre noviembre novembro
dec december dez dezember déc décembre dic diciembre dezembro dicembre
"""
_LINES = [line.split() for line in _MONTH_NAMES.strip().splitlines()]
MONTHS = {name: number for number, names in enumerate(_LINES, start=1) for name in names}

#: Hours ahead of UTC. Names that several zones share, such as IST, are not here.
ZONES = {
    **dict.fromkeys(["Z", "UT", "UTC", "GMT", "WET"], 0),
    **{"WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3},
    **{"EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7},
    **{"AKST": -9, "AKDT": -8, "HST": -10, "JST": 9, "KST": 9, "HKT": 8, "SGT": 8},
    **{"AWST": 8, "ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13},
}

_PARTS = {
    "WEEKDAY": r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |[^\W\d]+\.?, )?",
    "YEAR4": r"(?P<year>[12]\d{3})",
    "YEAR": r"'?(?P<year>\d{4}|\d\d)",
    "MONTH": r"(?P<month>0?[1-9]|1[0-2])",
    "NAME": rf"(?P<month>{'|'.join(MONTHS)})\.?",
    "ENGLISH": rf"(?P<month>{'|'.join(name for names in _LINES for name in names[:2])}|sept)\.?",
    "DAY": r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?",
    "CLOCK": (
        r"(?P<hour>\d\d?)(?:[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?)?"
        r"(?: ?(?P<half>[ap])\.?m\b\.?)?"
    ),
    # As JavaScript and Java do, an offset may be followed by the zone's name.
    "ZONE": (
        r"(?: ?(?:gmt|utc)? ?(?P<offset>[+-]\d\d?(?::?\d\d)?)(?: ?[(\[].*[)\]]| [a-z]+)?"
        r"| ?\(?(?P<zone>[a-z][a-z_/]*)\)?)?"
    ),
}
#: Of `first` and `next`, either may be the day.
_DAYS = [
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.]DAY",  # 2026-01-31
    r"YEAR4[年년] ?MONTH[月월](?: ?DAY[日일])?",
    r"YEAR4[-/ ]NAME[-/ ]DAY",  # 2026-Jan-31
    r"(?P<first>\d\d?)(?P<mark>[-/])(?P<next>\d\d?)[-/]YEAR",  # 31/01/2026, 1/31/26
    r"(?P<first>\d\d?)(?P<mark>\.) ?(?P<next>\d\d?)\. ?(?P<year>\d{4})",  # 31.1.2026
    r"(?P<first>\d\d)(?P<mark>\.)(?P<next>\d\d)\.YEAR",  # 31.01.26, but not the version 1.2.10
    r"DAY\.?(?:[-/ ]| of | de )?NAME(?:[-/ ]|, | de )?YEAR",  # 31 January 2026, 31JAN26
    r"NAME[-/ ]DAY(?:[-/ ]|, ?)YEAR",  # Jan 31, 2026
]
_OTHERS = [
    r"WEEKDAYNAME DAY CLOCKZONE YEAR4",  # Sat Jan 31 10:00:00 UTC 2026
    r"YEAR4-(?P<month>\d\d)-DAY/\d{4}-\d\d-\d\d",  # a week, by its first and last days
    r"YEAR4(?:[-/]|-?m)(?P<month>0[1-9]|1[0-2])",  # 2026-01
    r"MONTH[-/]YEAR4",  # 1/2026
    r"NAME(?:[-/ ]|, | de )?YEAR4",  # January 2026
    r"YEAR4[-/ ]NAME",
    r"YEAR4[- ]?q(?P<quarter>[1-4])",
    r"q(?P<quarter>[1-4])[-/ ]YEAR4",
]
#: Days that are recognised but cannot be read, as "Jan-24" may be a day or a month.
_WITHOUT_YEAR = [r"ENGLISH[-/ ]'?DAY(?: \d\d?:\d\d.*)?", r"DAY[- ]ENGLISH"]


def _expanded(pattern: str) -> str:
    return re.sub("|".join(_PARTS), lambda part: _PARTS[part[0]], pattern)


def _unnamed(pattern: str) -> str:
    return re.sub(r"\(\?P<\w+>", "(?:", pattern)


_TIME = r"(?:(?:t|,? |:|_| at | - )CLOCK(?: uhr)?ZONE|z| utc)?"
#: A cell must match one of these in full, whatever its letter case.
FORMATS = [_expanded(each) for each in (*(f"WEEKDAY{day}{_TIME}" for day in _DAYS), *_OTHERS)]
TIME_OF_DAY = _expanded(r"(?=\d\d?:\d\d)CLOCKZONE")
WITHOUT_YEAR = _unnamed(_expanded(f"WEEKDAY(?:{'|'.join(_WITHOUT_YEAR)})"))
#: What Python's `datetime.fromisoformat` is trusted with, such as 20260131T1030Z and 2026-W05.
ISO = r"\d{4}-?(?:\d\d-?\d\d|W\d\d(?:-?\d)?)(?:[T ]\d\d[\d:.,]*(?:Z|[+-][\d:]+)?)?"
#: Finds a cell that is a date or a time, even if the rest of it cannot be read.
DATE = _unnamed(
    _expanded(
        rf"(?i)^WEEKDAY(?:{'|'.join(_DAYS)})(?:$|[tz\s,:+]|_\d)"
        rf"|^(?:{'|'.join(_OTHERS)}|{WITHOUT_YEAR})$"
        r"|^\d{8}t\d{4}|^\d{4}-?w\d\d(?:-\d)?$"
        r"|^\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?:$|[\s+-]|z$|[ap]m)"
    )
)
