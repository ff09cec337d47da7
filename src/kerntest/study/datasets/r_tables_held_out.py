"""Four more tables from R packages. No setting of `auto` may be chosen on them."""

from pathlib import Path

from kerntest.study.datasets._rdatasets import SOURCE, cleaned
from kerntest.study.store import Arrays

SOURCES = [SOURCE]
#: Each table's R package.
TABLES = {
    "credit_data": "modeldata",
    "txhousing": "ggplot2",
    "movies": "ggplot2movies",
    "CollegeDistance": "AER",
}


def read(paths: list[Path]) -> Arrays:
    return {name: cleaned(package, name)[1] for name, package in TABLES.items()}
