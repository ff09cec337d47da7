"""One call's tables, from opening them to the samples of their chosen columns."""

import math
from argparse import Namespace
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from kerntest.cli.terminal import show_rows
from kerntest.tables.choosing import SharedColumns
from kerntest.tables.columns import Column, Numeric
from kerntest.tables.reading import Reading, listed
from kerntest.tables.samples import Request, Sample, read_samples, spans

READING_FLAGS = ("delimiter", "decimal", "encoding", "header", "skip_lines", "dates")
NEIGHBOURS = 5000


@dataclass
class TableJob:
    """One call's arguments and files. `columns` and `samples` are set by reading them."""

    arguments: Namespace
    shared: SharedColumns
    reading: Reading
    columns: list[Column] = field(default_factory=list)
    samples: list[Sample] = field(default_factory=list)

    @classmethod
    def open(cls, arguments: Namespace, files: Sequence[str], cleanup: ExitStack) -> Self:
        flags = {name: getattr(arguments, name) for name in READING_FLAGS}
        reading = Reading(**flags, progress=show_rows)
        return cls(arguments, SharedColumns.open(files, reading, cleanup), reading)

    @property
    def notices(self) -> list[str]:
        return self.reading.notices

    @property
    def extras(self) -> dict[str, Any]:
        return {"columns": [column.name for column in self.columns]}

    def about(self) -> dict[str, Any]:
        samples = [
            {"name": each.name, "rows": each.rows, "missing": dict(+each.missing)}
            for each in self.samples
        ]
        return {"samples": samples, "left_out": self.shared.left_out}

    @property
    def features(self) -> list[str]:
        return [feature for column in self.columns for feature in column.features]

    def read(self, columns: list[Column], **request: Any) -> list[Sample]:
        request = {"most_rows": self.arguments.max_rows, "seed": self.arguments.seed} | request
        self.columns, self.samples = columns, read_samples(self.shared, columns, Request(**request))
        for sample in self.samples:
            if counts := [f"'{name}' {n:,}" for name, n in sample.missing.items() if n]:
                more = f" and {len(counts) - 12:,} more columns" if counts[12:] else ""
                self.reading.notice(f"Missing in {sample.name}: {', '.join(counts[:12])}{more}.")
        if any(column.has_missing for column in columns):
            self.reading.notice(
                "No row is dropped for a missing cell. A missing number is replaced by its "
                "column's median, and whether a cell is missing is tested too."
            )
        return self.samples

    def read_chosen(self, **special: Any) -> list[Sample]:
        """Read the columns that --columns and --exclude leave, apart from `by` and `group`."""
        shared, arguments = self.shared, self.arguments
        keys = {
            flag: shared.find(f"--{flag}", name)
            for flag in ("by", "group")
            if (name := getattr(arguments, flag, None)) is not None
        }
        without = [*keys.values(), *shared.find_all("--exclude", arguments.exclude, anywhere=True)]
        columns = shared.choose(shared.find_all("--columns", arguments.columns), without)
        return self.read(columns, **keys, **special)

    def warn_of_neighbours(self, remedy: str) -> None:
        """Rows in a series, or repeated measures, pass for more evidence than they are."""
        alike: dict[str, float] = {}
        for column, span in spans(self.columns):
            if isinstance(column, Numeric):
                heads = [sample.values[:NEIGHBOURS, span.start] for sample in self.samples]
                if correlation := max(map(_plain_autocorrelation, heads)):
                    alike[column.name] = correlation
        if alike:
            names = listed(sorted(alike, key=alike.__getitem__, reverse=True), 4)
            self.reading.notice(
                f"Warning: neighbouring rows are autocorrelated in {names}, by up to "
                f"{max(alike.values()):.2f}. If the rows are merely sorted, no harm is done. If "
                f"they are a time series or repeated measures, the p-value is too small: {remedy}."
            )


def _plain_autocorrelation(values: np.typing.NDArray[Any]) -> float:
    """Return the correlation of neighbours' ranks if it is both large and beyond chance, or 0."""
    ascending = np.sort(values)
    ranks = (ascending.searchsorted(values) + ascending.searchsorted(values, "right")).astype(float)
    ranks -= ranks.mean()
    # Very few unusual values could be neighbours by chance.
    if np.sum(values != ascending[len(values) // 2]) < 10:
        return 0.0
    correlation = float(ranks[1:] @ ranks[:-1] / (ranks @ ranks))
    return correlation if correlation > max(0.3, 4.5 / math.sqrt(len(values))) else 0.0
