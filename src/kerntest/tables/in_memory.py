"""The library's arguments as samples: arrays as they are, and frames as their files would be.

Polars is imported only for a frame that holds more than finite numbers.
"""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from kerntest.errors import InputError
from kerntest.inputs.notices import Notices
from kerntest.inputs.samples import as_sample
from kerntest.inputs.schema import Samples
from kerntest.tables.argument import Argument, are_named, labelled
from kerntest.tables.forking import with_working_polars
from kerntest.tables.matching import Heading, Names, shared_names
from kerntest.tables.omissions import candidates
from kerntest.tables.plain import read_arrays, read_plain_frames

__all__ = ["Argument", "Reader", "positions_of", "positions_to_test"]


@dataclass(frozen=True)
class _Choice:
    """The keys of the columns to consider, and of those that the user called categorical."""

    keys: list[str]
    #: Whether even dates and identifiers among them are tested.
    forced: bool
    categorical: list[str]


@dataclass(frozen=True)
class Reader:
    notices: Notices
    #: Whether huge integers may be measured from another origin.
    movable: bool = True
    #: Whether the user picked each column, so that dates and identifiers are meant to be tested.
    forced: bool = False
    #: Whether rare categories may count as one.
    merges_rare: bool = True

    def read(self, arguments: Sequence[Argument], categorical: Any, columns: Any = None) -> Samples:
        """Return a sample for each argument. `categorical` and `columns` are the user's labels."""
        model = labelled(arguments)
        [positions] = positions_of(categorical, [model])
        return self.read_columns(arguments, positions, positions_to_test(columns, model))

    def read_columns(
        self,
        arguments: Sequence[Argument],
        categorical: Collection[int],
        columns: Sequence[int] = (),
        without: Collection[int] = (),
    ) -> Samples:
        """As `read`, with columns by their positions in the `labelled` argument."""
        are_bare = not any(each.is_frame for each in arguments)
        if are_bare and not categorical:
            return read_arrays(arguments, columns, self.movable)
        for each in arguments:
            each.check_size()
        headings = _headings(arguments)
        names, unshared = shared_names(headings, self.notices)
        keys_at = partial(_keys_at, names, headings)
        keys, forced = candidates(names, keys_at(columns), keys_at(without), not unshared)
        choice = _Choice(keys, forced or self.forced or are_bare, keys_at(categorical))
        plain = self._read_plain(arguments, headings, names, choice)
        return plain or self._read_mixed(arguments, headings, names, choice)

    def _read_plain(
        self,
        arguments: Sequence[Argument],
        headings: Sequence[Heading],
        names: Names,
        choice: _Choice,
    ) -> Samples | None:
        if not choice.keys or not set(choice.categorical).isdisjoint(choice.keys):
            return None
        positions = _positions_of_keys(names, headings, choice.keys)
        return read_plain_frames(
            arguments, positions, self.notices, forced=choice.forced, movable=self.movable
        )

    def _read_mixed(
        self,
        arguments: Sequence[Argument],
        headings: Sequence[Heading],
        names: Names,
        choice: _Choice,
    ) -> Samples:
        categorical = _positions_of_keys(names, headings, choice.categorical)
        tables = [
            each if each.is_frame else _checked_array(each, own)
            for each, own in zip(arguments, categorical, strict=True)
        ]
        samples, notices = with_working_polars(
            _read_tables, tables, headings, choice, self.merges_rare
        )
        for text in notices.texts:
            self.notices.add(text)
        # Once a column is left out, even numbers are needed as names.
        named = any(each.named for each in headings) or len(samples.schema.variables) < len(names)
        return replace(samples, schema=replace(samples.schema, named=named))


def _read_tables(
    arguments: Sequence[Argument], headings: Sequence[Heading], choice: _Choice, merges_rare: bool
) -> tuple[Samples, Notices]:
    from kerntest.tables.choosing import SharedColumns
    from kerntest.tables.columns import with_every_category
    from kerntest.tables.frames import to_polars
    from kerntest.tables.reading import Reading
    from kerntest.tables.samples import Request, read_samples
    from kerntest.tables.table import Table

    reading = Reading(in_library=True)
    tables = [
        Table.of_frame(heading.table, to_polars(each), heading.named, reading)
        for each, heading in zip(arguments, headings, strict=True)
    ]
    shared = SharedColumns.of(tables)
    columns = shared.classify(choice.keys, choice.forced, choice.categorical)
    columns = columns if merges_rare else with_every_category(columns)
    _, samples = read_samples(shared, columns, Request(bounded=False))
    return samples, reading.notices


def positions_to_test(columns: Any, model: Argument) -> list[int]:
    [positions] = positions_of(columns, [model], "columns")
    if columns is not None and not positions:
        raise InputError("`columns` names no column. Name some, or leave it out to test all.")
    return list(dict.fromkeys(positions))


def positions_of(
    categorical: Any, sides: Sequence[Argument], argument: str = "categorical"
) -> list[list[int]]:
    """Return the positions, in each of `sides`, of the columns that `categorical` names.

    Columns without labels go by their numbers, counted through all `sides`.
    """
    found: list[list[int]] = [[] for _ in sides]
    if categorical is None:
        return found
    known: dict[Any, list[tuple[int, int]]] = {}
    done = 0
    for side, each in enumerate(sides):
        for at, label in enumerate(each.labels or range(done, done + each.width)):
            known.setdefault(label, []).append((side, at))
        done += each.width
    for wanted in _several(categorical, known):
        places = None
        with suppress(TypeError):
            places = None if isinstance(wanted, bool | np.bool_) else known.get(wanted)
        if places is None:
            raise InputError(
                f"`{argument}` names {wanted!r}, which is not a column. Choose from: "
                f"{', '.join(map(repr, list(known)[:12]))}{' and more' * (len(known) > 12)}."
            )
        for side, at in places:
            found[side].append(at)
    return found


def _several(wanted: Any, known: Mapping[Any, Any]) -> list[Any]:
    single = isinstance(wanted, str) or (isinstance(wanted, tuple) and wanted in list(known))
    return [wanted] if single or not hasattr(wanted, "__iter__") else list(wanted)


def _headings(arguments: Sequence[Argument]) -> list[Heading]:
    pairs = zip(arguments, are_named(arguments), strict=True)
    return [Heading(f"`{each.name}`", each.names, named) for each, named in pairs]


def _keys_at(names: Names, headings: Sequence[Heading], positions: Collection[int]) -> list[str]:
    """Return the keys of some columns of the first table that has names."""
    table = next((at for at, each in enumerate(headings) if each.named), 0)
    keys = {own[table]: key for key, own in names.items()}
    wanted = [headings[table].columns[at] for at in positions]
    if lacking := [name for name in wanted if name not in keys]:
        raise InputError(f"The column '{lacking[0]}' is not in every table.")
    return [keys[name] for name in wanted]


def _positions_of_keys(
    names: Names, headings: Sequence[Heading], keys: Sequence[str]
) -> list[list[int]]:
    """Return, for each table, where it has the columns of `keys`."""
    places = [{name: at for at, name in enumerate(each.columns)} for each in headings]
    return [[own[names[key][table]] for key in keys] for table, own in enumerate(places)]


def _checked_array(array: Argument, categorical: Collection[int]) -> Argument:
    """Return an (n, d) array, whose other columns than the `categorical` are finite numbers."""
    if np.ma.is_masked(array.data) or hasattr(array.data, "toarray") or not categorical:
        return replace(array, data=as_sample(array.name, array.data).values)
    cells = np.asarray(array.data, None if isinstance(array.data, np.ndarray) else object)
    numbers = cells.astype(object) if cells.dtype.kind not in "biuf" else cells.copy()
    if cells.ndim in (1, 2):
        numbers.reshape(len(cells), -1)[:, list(categorical)] = 0
    as_sample(array.name, numbers)
    return replace(array, data=cells.reshape(len(cells), -1))
