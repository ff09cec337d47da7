"""One call's tables, from opening them to the samples of their chosen columns."""

from argparse import Namespace
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any, Self

import numpy as np

from kerntest.arrays import Integers
from kerntest.cli.terminal import show_rows
from kerntest.errors import InputError
from kerntest.inputs.notices import Notices, listed
from kerntest.inputs.schema import Samples
from kerntest.tables.choosing import SharedColumns
from kerntest.tables.columns import Column, with_every_category
from kerntest.tables.reading import Reading
from kerntest.tables.samples import Request, StoredRows, read_samples

READING_FLAGS = ("delimiter", "decimal", "encoding", "header", "skip_lines", "dates")


@dataclass
class TableJob:
    """One call's arguments and files. `columns` and `samples` are set by reading them."""

    arguments: Namespace
    shared: SharedColumns
    reading: Reading
    columns: list[Column] = field(default_factory=list)
    samples: list[StoredRows] = field(default_factory=list)

    @classmethod
    def open(cls, arguments: Namespace, files: Sequence[str], cleanup: ExitStack) -> Self:
        flags = {name: getattr(arguments, name) for name in READING_FLAGS}
        reading = Reading(**flags, progress=show_rows)
        return cls(arguments, SharedColumns.open(files, reading, cleanup), reading)

    @property
    def notices(self) -> Notices:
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
    def names(self) -> list[str]:
        return [sample.name for sample in self.samples]

    @property
    def groups(self) -> Integers | None:
        """The labels of --group, for each sample's rows in turn."""
        parts = [part for sample in self.samples for part in sample.groups]
        return np.concatenate(parts) if parts else None

    @property
    def categorical(self) -> list[str]:
        return self.shared.find_all("--categorical", self.arguments.categorical)

    def read(self, columns: list[Column], **request: Any) -> Samples:
        request = {"most_rows": self.arguments.max_rows, "seed": self.arguments.seed} | request
        self.columns = columns
        self.samples, together = read_samples(self.shared, columns, Request(**request))
        return together

    def read_chosen(self, **special: Any) -> Samples:
        """Read the columns that --columns and --exclude leave, and after them those of --given."""
        shared, arguments, keys, given = self.shared, self.arguments, self.labels, self.given
        forced = shared.find_all("--columns", arguments.columns)
        self.check_apart({"--columns": forced, "--given": given})
        self.check_apart({"--by": list(keys.values()), "--given": given})
        excluded = shared.find_all("--exclude", arguments.exclude, anywhere=True)
        chosen = shared.choose(forced, [*keys.values(), *excluded, *given], self.categorical)
        return self.read([*chosen, *self.choose_given()], **keys, **special)

    @property
    def labels(self) -> dict[str, str]:
        """The keys of the columns of --by and --group, by those flags' names."""
        return {
            flag: self.shared.find(f"--{flag}", name)
            for flag in ("by", "group")
            if (name := getattr(self.arguments, flag, None)) is not None
        }

    @property
    def given(self) -> list[str]:
        return self.shared.find_all("--given", getattr(self.arguments, "given", []))

    def choose(self, keys: Sequence[str]) -> list[Column]:
        return self.shared.choose(keys, categorical=self.categorical) if keys else []

    def choose_given(self) -> list[Column]:
        return with_every_category(self.choose(self.given))

    def check_apart(self, keys: dict[str, list[str]]) -> None:
        """Refuse a column that two flags name, given the `keys` of each flag."""
        for first, second in combinations(keys, 2):
            if both := [self.shared.names[key][0] for key in keys[first] if key in keys[second]]:
                why = "both tested and given" if second == "--given" else "tested against itself"
                raise InputError(
                    f"{first} and {second} both name {listed(both)}, which cannot be {why}."
                )
