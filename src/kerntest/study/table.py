"""A small table of results, kept as CSV."""

import csv
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from kerntest.study.files import atomically

Row = dict[str, Any]


class CsvTable(list[Row]):
    """Rows of named values. An empty cell of the CSV is a missing key."""

    @classmethod
    def read(cls, path: Path) -> Self:
        with path.open(newline="", encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        return cls({name: _parse(text) for name, text in row.items() if text} for row in rows)

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for row in self for name in row))

    def write(self, path: Path) -> None:
        with atomically(path) as partial, partial.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, self.names, lineterminator="\n")
            writer.writeheader()
            writer.writerows(self)

    def where(self, **wanted: Any) -> Self:
        """Return the rows that have each wanted value, or one of a wanted list."""
        allowed = {key: each if isinstance(each, list) else [each] for key, each in wanted.items()}
        return type(self)(
            row for row in self if all(row.get(key) in values for key, values in allowed.items())
        )

    def one(self, **wanted: Any) -> Row:
        rows = self.where(**wanted)
        if len(rows) != 1:
            raise ValueError(f"Expected one row with {wanted}, and found {len(rows)}.")
        return rows[0]

    def column(self, name: str) -> list[Any]:
        return [row[name] for row in self]

    def distinct(self, name: str) -> list[Any]:
        return list(dict.fromkeys(self.column(name)))


def _parse(text: str) -> Any:
    for number in (int, float):
        with suppress(ValueError):
            return number(text)
    return {"True": True, "False": False}.get(text, text)
