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
from kerntest.questions.call import Settings
from kerntest.questions.identifiers import Identifier
from kerntest.tables.choosing import SharedColumns
from kerntest.tables.columns import Column
from kerntest.tables.counted_files import expanded
from kerntest.tables.counts import as_independent, refuse_uncounted, row_names
from kerntest.tables.identifiers import identifier, repeating
from kerntest.tables.reading import Reading
from kerntest.tables.samples import Request, StoredRows, read_samples
from kerntest.tables.views import View

READING_FLAGS = ("delimiter", "decimal", "encoding", "header", "skip_lines", "dates")


@dataclass
class TableJob:
    """One call's arguments and files. `columns` and `samples` are set by reading them."""

    arguments: Namespace
    shared: SharedColumns
    reading: Reading
    columns: list[Column] = field(default_factory=list)
    samples: list[StoredRows] = field(default_factory=list)
    #: The files' own rows, even once --counts has expanded them.
    views: list[View] = field(default_factory=list)
    #: The keys of the column of --counts, and of any that number its rows.
    untested: list[str] = field(default_factory=list)
    is_thinned: bool = False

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

    @property
    def identifiers(self) -> list[Identifier]:
        return [
            identifier(name, [np.concatenate(each.identifiers[name]) for each in self.samples])
            for name in self.samples[0].identifiers
        ]

    def find_observations(self, settings: Settings, tested: Sequence[str]) -> None:
        """Expand the rows by --counts, or else refuse a table of counts.

        `tested` are the keys of columns that the user surely wants tested.
        """
        shared, arguments, labels = self.shared, self.arguments, self.labels
        self.views = list(map(View.of_table, shared.tables))
        if arguments.counts is None:
            if not arguments.no_group:
                refuse_uncounted(self.views, tested)
            return
        key = shared.find("--counts", arguments.counts)
        if key in (*tested, *labels.values(), *self.given):
            raise InputError(f"--counts names '{key}', which another flag names too.")
        numbering = [n for n in row_names(self.views[0]) if n in shared.names and n not in tested]
        is_all = {key, *numbering, *labels.values(), *self.given} >= set(shared.names)
        self.untested = [key, *([] if is_all else numbering)]
        self.shared, self.is_thinned = expanded(shared, key, labels.get("by"), settings)

    def with_groups(self, settings: Settings) -> Settings:
        """Return `settings` for the rows that were read."""
        settings = settings.having(groups=self.groups)
        return settings if self.arguments.counts is None else as_independent(settings)

    def _repeating(self) -> dict[str, list[str | None]]:
        if not self.views or self.arguments.no_group or self.arguments.group is not None:
            return {}
        named = self.shared.find_all("--columns", getattr(self.arguments, "columns", []))
        taken = [*named, *self.categorical, *self.labels.values(), *self.untested]
        return repeating(self.views, self.shared.left_out, taken)

    def read(self, columns: list[Column], **request: Any) -> Samples:
        request = {"most_rows": self.arguments.max_rows, "seed": self.arguments.seed} | request
        self.columns = columns
        self.samples, together = read_samples(
            self.shared, columns, Request(identifiers=self._repeating(), **request)
        )
        return together

    def read_chosen(self, *, gaps: bool = False, **special: Any) -> Samples:
        """Read the columns that --columns and --exclude leave, and after them those of --given."""
        shared, arguments, keys, given = self.shared, self.arguments, self.labels, self.given
        forced = shared.find_all("--columns", arguments.columns)
        self.check_apart({"--columns": forced, "--given": given})
        self.check_apart({"--by": list(keys.values()), "--given": given})
        excluded = shared.find_all("--exclude", arguments.exclude, anywhere=True)
        chosen = shared.choose(
            forced, [*keys.values(), *excluded, *given, *self.untested], self.categorical, gaps=gaps
        )
        return self.read([*chosen, *self.choose_given()], **keys, **special)

    @property
    def labels(self) -> dict[str, str]:
        """The keys of the columns of --by, --group and --key, by those flags' names."""
        return {
            flag: self.shared.find(f"--{flag}", name)
            for flag in ("by", "group", "key")
            if (name := getattr(self.arguments, flag, None)) is not None
        }

    @property
    def given(self) -> list[str]:
        return self.shared.find_all("--given", getattr(self.arguments, "given", []))

    def choose(self, keys: Sequence[str], given: bool = False) -> list[Column]:
        return self.shared.choose(keys, categorical=self.categorical, given=given) if keys else []

    def choose_given(self) -> list[Column]:
        return self.choose(self.given, given=True)

    def check_apart(self, keys: dict[str, list[str]]) -> None:
        """Refuse a column that two flags name, given the `keys` of each flag."""
        for first, second in combinations(keys, 2):
            if both := [self.shared.names[key][0] for key in keys[first] if key in keys[second]]:
                why = "both tested and given" if second == "--given" else "tested against itself"
                raise InputError(
                    f"{first} and {second} both name {listed(both)}, which cannot be {why}."
                )
