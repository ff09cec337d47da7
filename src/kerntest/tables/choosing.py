"""Match tables' columns by name, and choose those to test."""

import difflib
from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from kerntest.errors import InputError
from kerntest.labels import name_key
from kerntest.notices import listed
from kerntest.tables.columns import Column
from kerntest.tables.files.sources import open_sources, shown_name
from kerntest.tables.kinds import LeftOut, classify
from kerntest.tables.reading import MOST_COLUMNS, Reading
from kerntest.tables.table import Table


@dataclass(frozen=True)
class SharedColumns:
    """By key, the name that a column has in each table."""

    tables: Sequence[Table]
    names: dict[str, list[str]]
    #: By name, why a column is not tested.
    left_out: dict[str, str] = field(default_factory=dict)

    @classmethod
    def open(cls, files: Sequence[str], reading: Reading, cleanup: ExitStack) -> Self:
        sources = zip(_short_names(files), open_sources(files, reading, cleanup), strict=True)
        return cls.of([Table.survey(name, source, reading) for name, source in sources])

    @classmethod
    def of(cls, tables: Sequence[Table]) -> Self:
        model = next((table for table in tables if table.source.named), tables[0])
        keys = [_keys_like(model, table) for table in tables]
        shared = [key for key in model.keys if all(key in own for own in keys)]
        if not shared:
            held = "; ".join(f"{t.name} has {listed(t.sample.columns, 6)}" for t in tables)
            raise InputError(f"The files share no columns: {held}. Rename them alike.")
        found = cls(tables, {key: [own[key] for own in keys] for key in shared})
        for table, own in zip(tables, keys, strict=True):
            if alone := [name for key, name in own.items() if key not in found.names]:
                model.reading.notice(
                    f"Not in every file, so left out: {listed(alone)} of {table.name}."
                )
                found.left_out.update(dict.fromkeys(alone, "not in every file"))
        return found

    def find(self, flag: str, wanted: str) -> str:
        """Return the key of the column that the user called `wanted`."""
        for key in (wanted.strip(), name_key(wanted)):
            if key in self.names:
                return key
        known = [names[0] for names in self.names.values()]
        close = difflib.get_close_matches(wanted, known, n=1)
        where = self.tables[0].name if len(self.tables) == 1 else "every file"
        raise InputError(
            f"{flag} names '{wanted}', which is not a column of {where}. "
            + (f"Did you mean '{close[0]}'?" if close else f"The columns are {listed(known)}.")
        )

    def find_all(self, flag: str, lists: Sequence[str], *, anywhere: bool = False) -> list[str]:
        """Each of `lists` is a name, or several joined by commas. Some may be of one file only."""
        wanted = [
            name
            for each in lists
            for name in ([each] if name_key(each) in self.names else each.split(","))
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
    ) -> list[Column]:
        """Return the `forced` columns, or else all that can be tested fairly."""
        chosen, reasons, reading = [], defaultdict(list), self.tables[0].reading
        for key in (key for key in forced or self.names if key not in without):
            names = self.names[key]
            found = classify(
                self.tables, names, forced=bool(forced), categorical=key in categorical
            )
            if isinstance(found, LeftOut):
                reasons[found].append(names[0])
                self.left_out[names[0]] = found.reason
            else:
                chosen.append(found)
        told = _why_left_out(reasons, reading.in_library)
        if not chosen or (forced and told and not reading.in_library):
            problem = "A column cannot be tested" if chosen else "No column is left to test"
            raise InputError(f"{problem}. {told or 'All were excluded.'}")
        if told:
            reading.notices.add(told)
        count = sum(column.width for column in chosen)
        if count > 2 * MOST_COLUMNS and not reading.in_library:
            raise InputError(
                f"With their vectors, the columns make {count:,} numbers a row, and the limit is "
                f"{2 * MOST_COLUMNS:,}. Choose some with --columns."
            )
        return chosen


def _why_left_out(reasons: dict[LeftOut, list[str]], in_library: bool) -> str:
    if not reasons:
        return ""
    told = "; ".join(f"{listed(names)} ({why.reason})" for why, names in reasons.items())
    possible = [name for why, names in reasons.items() if why.can_be_forced for name in names]
    which = "such a column" if all(why.can_be_forced for why in reasons) else listed(possible, 3)
    if not possible:
        return f"Left out: {told}."
    if in_library:
        return f"Left out: {told}. To test {which}, make it numbers or name it in `categorical`."
    return f"Left out: {told}. To test {which}, name it in --columns."


def _keys_like(model: Table, table: Table) -> dict[str, str]:
    if table.source.named or table is model:
        return table.keys
    if table.sample.width != model.sample.width:
        raise InputError(
            f"{table.name} has {table.sample.width} columns without names, and {model.name} has "
            f"{model.sample.width}. Give both a header, or the same columns."
        )
    if model.source.named:
        table.reading.notice(f"{table.name} has no column names, so they were matched by position.")
    return dict(zip(model.keys, table.sample.columns, strict=True))


def _short_names(files: Sequence[str]) -> list[str]:
    names = [Path(shown_name(each)).name for each in files]
    return names if len(set(names)) == len(set(files)) else list(map(shown_name, files))
