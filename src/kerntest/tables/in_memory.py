"""The library's arguments as samples: arrays as they are, and frames as their files would be.

Polars is imported only for a frame that holds more than finite numbers.
"""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from kerntest.errors import InputError
from kerntest.inputs.argument import Argument, labelled
from kerntest.inputs.forking import require_working_polars
from kerntest.inputs.notices import Notices
from kerntest.inputs.samples import as_sample
from kerntest.inputs.schema import Samples
from kerntest.tables.matching import Names, headings_of, shared_names
from kerntest.tables.omissions import candidates
from kerntest.tables.plain import read_arrays, read_plain_frames
from kerntest.tables.reading import Reading


@dataclass(frozen=True)
class Reader:
    notices: Notices
    #: Whether huge integers may be measured from another origin.
    movable: bool = True
    #: Whether the user picked each column, so that dates and identifiers are meant to be tested.
    forced: bool = False
    #: Whether the columns are to be allowed for, so that no categories may count as one.
    given: bool = False
    #: Whether columns that are left out are still tested for missing cells.
    gaps: bool = False
    #: By name, why columns that hold more than finite numbers were not tested.
    left_out: dict[str, str] = field(default_factory=dict)

    def read(
        self,
        arguments: Sequence[Argument],
        categorical: Any,
        columns: Any = None,
        without: Collection[int] = (),
    ) -> Samples:
        """Return a sample for each argument. `categorical` and `columns` are the user's labels."""
        model = labelled(arguments)
        [positions] = positions_of(categorical, [model])
        return self.read_columns(arguments, positions, positions_to_test(columns, model), without)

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
            if without and not (
                columns := [at for at in columns or range(arguments[0].width) if at not in without]
            ):
                raise InputError("No column is left to test.")
            return read_arrays(arguments, columns, self.movable)
        for each in arguments:
            each.check_size()
        reading = Reading(notices=self.notices, in_library=True)
        names, unshared = shared_names(headings_of(arguments), reading)
        keys_at = partial(_keys_at, labelled(arguments), names)
        keys, forced = candidates(names, keys_at(columns), keys_at(without), not unshared)
        forced, declared = forced or self.forced or are_bare, keys_at(categorical)
        if keys and set(declared).isdisjoint(keys):
            chosen = {key: names[key] for key in keys}
            plain = read_plain_frames(arguments, chosen, reading, forced, self.movable, self.given)
            if plain is not None:
                return plain
        tables = [
            each if each.is_frame else _checked_array(each, [names[key][at] for key in declared])
            for at, each in enumerate(arguments)
        ]
        require_working_polars("a table that holds more than finite numbers")
        from kerntest.tables.choosing import SharedColumns
        from kerntest.tables.samples import read_whole

        shared = SharedColumns.of_arguments(tables, names, reading)
        found = shared.classify(keys, forced, declared, self.given, self.gaps)
        self.left_out.update(shared.left_out)
        return read_whole(shared, found)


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


def _keys_at(model: Argument, names: Names, positions: Collection[int]) -> list[str]:
    keys = [model.names[at] for at in positions]
    if lacking := [key for key in keys if key not in names]:
        raise InputError(f"The column '{lacking[0]}' is not in every table.")
    return keys


def _checked_array(array: Argument, categorical: Collection[str]) -> Argument:
    """Return an (n, d) array, whose other columns than the `categorical` are finite numbers."""
    if np.ma.is_masked(array.data) or hasattr(array.data, "toarray") or not categorical:
        return replace(array, data=as_sample(array.name, array.data).values)
    cells = np.asarray(array.data, None if isinstance(array.data, np.ndarray) else object)
    numbers = cells.astype(object) if cells.dtype.kind not in "biuf" else cells.copy()
    if cells.ndim in (1, 2):
        numbers.reshape(len(cells), -1)[:, list(map(int, categorical))] = 0
    as_sample(array.name, numbers)
    return replace(array, data=cells.reshape(len(cells), -1))
