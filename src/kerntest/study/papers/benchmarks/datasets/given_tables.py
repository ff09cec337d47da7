"""Four standardised columns of each of two real tables, for conditional tests to be given."""

from pathlib import Path

from kerntest.study.datasets import r_tables
from kerntest.study.store import Arrays

SOURCES = r_tables.SOURCES
COLUMNS = {
    "weather": ["temp", "dewp", "humid", "pressure"],
    "diamonds": ["carat", "depth", "table", "price"],
}


def read(paths: list[Path]) -> Arrays:
    tables = {}
    for name, wanted in COLUMNS.items():
        names = r_tables.column_names(name)
        rows = r_tables.load_table(name)[:, [names.index(column) for column in wanted]]
        tables[name] = (rows - rows.mean(axis=0)) / rows.std(axis=0)
    return tables
