"""The columns that tables share, and the choice of those to test."""

import difflib
from collections.abc import Collection, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from kerntest.errors import InputError
from kerntest.inputs.argument import Argument
from kerntest.inputs.labels import matched_names, name_key
from kerntest.inputs.notices import listed
from kerntest.tables.columns import Column, Gaps, Vector, are_blank, with_every_category
from kerntest.tables.files.sources import open_sources, shown_name
from kerntest.tables.frames import to_polars
from kerntest.tables.kinds import classify
from kerntest.tables.matching import Heading, Names, headings_of, shared_names
from kerntest.tables.omissions import LeftOut, candidates, kept
from kerntest.tables.reading import MOST_COLUMNS, Reading
from kerntest.tables.table import Table


@dataclass(frozen=True)
class SharedColumns:
    """The columns that all `tables` have."""

    tables: Sequence[Table]
    names: Names
    #: By name, why a column is not tested.
    left_out: dict[str, str]
    all_shared: bool = True

    @classmethod
    def open(cls, files: Sequence[str], reading: Reading, cleanup: ExitStack) -> Self:
        sources = zip(_short_names(files), open_sources(files, reading, cleanup), strict=True)
        tables = [Table.of_file(name, source, reading) for name, source in sources]
        headings = [Heading(each.name, each.sample.columns, each.source.named) for each in tables]
        names, unshared = shared_names(headings, reading)
        return cls(tables, names, unshared, all_shared=not unshared)

    @classmethod
    def of_arguments(cls, arguments: Sequence[Argument], names: Names, reading: Reading) -> Self:
        tables = [
            Table.of_frame(heading.table, to_polars(each), heading.named, reading)
            for each, heading in zip(arguments, headings_of(arguments), strict=True)
        ]
        return cls(tables, names, {})

    def find(self, flag: str, wanted: str) -> str:
        """Return the key of the column that the user called `wanted`."""
        known = list(self.names)
        if found := matched_names([wanted.strip()], known):
            return found[wanted.strip()]
        close = difflib.get_close_matches(wanted, known, n=1)
        where = self.tables[0].name if len(self.tables) == 1 else "every file"
        raise InputError(
            f"{flag} names '{wanted}', which is not a column of {where}. "
            + (f"Did you mean '{close[0]}'?" if close else f"The columns are {listed(known)}.")
        )

    def find_all(self, flag: str, lists: Sequence[str], *, anywhere: bool = False) -> list[str]:
        """Each of `lists` is a name, or several joined by commas. Some may be of one file only."""
        keys = set(map(name_key, self.names)) if lists else set()
        wanted = [
            name
            for each in lists
            for name in ([each] if name_key(each) in keys else each.split(","))
        ]
        unshared = set(map(name_key, self.left_out)) if anywhere else set()
        return list(
            dict.fromkeys(self.find(flag, n) for n in wanted if name_key(n) not in unshared)
        )

    def choose(
        self,
        forced: Sequence[str] = (),
        without: Collection[str] = (),
        categorical: Collection[str] = (),
        given: bool = False,
        gaps: bool = False,
    ) -> list[Column]:
        """Return the `forced` columns, or else all that can be tested fairly."""
        keys, wanted = candidates(self.names, forced, without, self.all_shared)
        return self.classify(keys, wanted, categorical, given, gaps)

    def classify(
        self,
        keys: Sequence[str],
        forced: bool,
        categorical: Collection[str],
        given: bool = False,
        gaps: bool = False,
    ) -> list[Column]:
        """Return how to read the columns of `keys`. Unless `forced`, some may be left out.

        With `gaps`, one that is left out and has missing cells is still tested for those.
        """
        reading, found = self.tables[0].reading, {}
        for key in keys:
            column = classify(
                self.tables,
                self.names[key],
                forced=forced,
                categorical=key in categorical,
                given=given,
            )
            found[key] = column
            if isinstance(column, LeftOut):
                self.left_out[key] = column.reason
        chosen = kept(found, forced, reading)
        if gaps and (
            gappy := [k for k in keys if isinstance(found[k], LeftOut) and self._has_gaps(k)]
        ):
            reading.notice(f"In {listed(gappy)}, only whether a cell is missing was tested.")
            chosen += [Gaps(name=key, sources=self.names[key]) for key in gappy]
        count = sum(column.width for column in chosen if isinstance(column, Vector))
        if count > 2 * MOST_COLUMNS:
            raise InputError(
                f"With their vectors, the columns make {count:,} numbers a row, and the limit is "
                f"{2 * MOST_COLUMNS:,}. Choose some with {reading.option('columns')}."
            )
        return with_every_category(chosen) if given else chosen

    def _has_gaps(self, key: str) -> bool:
        cells = (
            table.cells(name) for table, name in zip(self.tables, self.names[key], strict=True)
        )
        blank = np.concatenate(list(map(are_blank, cells)))
        return bool(blank.any() and not blank.all())


def _short_names(files: Sequence[str]) -> list[str]:
    names = [Path(shown_name(each)).name for each in files]
    return names if len(set(names)) == len(set(files)) else list(map(shown_name, files))
