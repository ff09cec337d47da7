"""Eight real tables from R packages, on which the settings of `auto` may be chosen."""

from pathlib import Path

from kerntest.arrays import Array
from kerntest.inputs.options import check_choice
from kerntest.study.datasets._rdatasets import SOURCE, cleaned
from kerntest.study.store import Arrays

SOURCES = [SOURCE]
#: Each table's R package, and the columns to drop: identifiers, and those that are often missing.
TABLES: dict[str, tuple[str, list[str]]] = {
    "diamonds": ("ggplot2", []),
    "lending_club": ("modeldata", []),
    "baseball": ("plyr", []),
    "nycflights": ("openintro", ["flight"]),
    "weather": ("nycflights13", ["wind_gust"]),
    "RandHIE": ("sampleSelection", ["zper", "ghindx", "educdec", "lnmeddol"]),
    "hotel_rates": ("modeldata", ["arrival_date_num"]),
    "countymurders": ("wooldridge", ["countyid"]),
}


def read(paths: list[Path]) -> Arrays:
    return {name: load_table(name) for name in TABLES}


def load_table(name: str) -> Array:
    return _cleaned(name)[1]


def column_names(name: str) -> list[str]:
    return _cleaned(name)[0]


def _cleaned(name: str) -> tuple[list[str], Array]:
    check_choice("table", name, TABLES)
    package, dropped = TABLES[name]
    return cleaned(package, name, dropped)
