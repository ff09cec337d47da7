"""Find each column in every table: by its name, or by its position where a table has no names."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from kerntest.errors import InputError
from kerntest.inputs.labels import name_key
from kerntest.inputs.notices import Notices, listed

#: By a column's key, its name in each table.
Names = dict[str, list[str]]


@dataclass(frozen=True)
class Heading:
    """What a `table` calls its `columns`. Those that are not `named` are merely numbered."""

    table: str
    columns: Sequence[str]
    named: bool

    def by_key(self) -> dict[str, str]:
        """Map what identifies each column, across tables, to its name in this one."""
        keys = list(map(name_key, self.columns))
        counts = Counter(keys)
        pairs = zip(keys, self.columns, strict=True)
        return {key if counts[key] == 1 else name: name for key, name in pairs}


def shared_names(headings: Sequence[Heading], notices: Notices) -> tuple[Names, list[str]]:
    """Return the names of the shared columns, and those that some table lacks."""
    model = next((each for each in headings if each.named), headings[0])
    lone = all(len(each.columns) == 1 for each in headings)
    keys = [
        each.by_key() if each.named and not lone else _by_position(model, each, notices)
        for each in headings
    ]
    shared = [key for key in model.by_key() if all(key in own for own in keys)]
    if not shared:
        held = "; ".join(f"{each.table} has {listed(each.columns, 6)}" for each in headings)
        raise InputError(f"The tables share no columns: {held}. Rename them alike.")
    names, unshared = {key: [own[key] for own in keys] for key in shared}, []
    for heading, own in zip(headings, keys, strict=True):
        if alone := [name for key, name in own.items() if key not in names]:
            text = f"Not in every table, so left out: {listed(alone)} of {heading.table}."
            notices.add(text, warning=True)
            unshared += alone
    return names, unshared


def _by_position(model: Heading, heading: Heading, notices: Notices) -> dict[str, str]:
    wanted, found = len(model.columns), len(heading.columns)
    if found != wanted:
        raise InputError(
            f"There are unequal column counts: {wanted} and {found}. {heading.table} has {found} "
            f"columns without names, and {model.table} has {wanted}. Give both names, or the same "
            "columns."
        )
    if model.named and wanted > 1:
        notices.add(f"{heading.table} has no column names, so they were matched by position.")
    return dict(zip(model.by_key(), heading.columns, strict=True))
