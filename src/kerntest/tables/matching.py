"""Find each column in every table: by its name, or by its position where a table has no names."""

from collections.abc import Sequence
from dataclasses import dataclass

from kerntest.errors import InputError
from kerntest.inputs.argument import Argument, are_named
from kerntest.inputs.labels import matched_names
from kerntest.inputs.notices import listed
from kerntest.tables.reading import Reading

#: By a column's key, its name in each table. The key is its name in the first that has names.
Names = dict[str, list[str]]


@dataclass(frozen=True)
class Heading:
    """What a `table` calls its `columns`. Those that are not `named` are merely numbered."""

    table: str
    columns: Sequence[str]
    named: bool


def headings_of(arguments: Sequence[Argument]) -> list[Heading]:
    pairs = zip(arguments, are_named(arguments), strict=True)
    return [Heading(f"`{each.name}`", each.names, named) for each, named in pairs]


def shared_names(headings: Sequence[Heading], reading: Reading) -> tuple[Names, dict[str, str]]:
    """Return the names of the shared columns, and why the others are left out."""
    model = next((each for each in headings if each.named), headings[0])
    lone = all(len(each.columns) == 1 for each in headings)
    found = [
        matched_names(model.columns, each.columns)
        if each.named and not lone
        else _by_position(model, each, reading)
        for each in headings
    ]
    shared = [key for key in model.columns if all(key in own for own in found)]
    if not shared:
        held = "; ".join(f"{each.table} has {listed(each.columns, 6)}" for each in headings)
        raise InputError(f"The tables share no columns: {held}. Rename them alike.")
    reason = "not in every table" if reading.in_library else "not in every file"
    left_out: dict[str, str] = {}
    for heading, own in zip(headings, found, strict=True):
        used = {own[key] for key in shared}
        if alone := [name for name in heading.columns if name not in used]:
            text = f"{reason.capitalize()}, so left out: {listed(alone)} of {heading.table}."
            reading.notices.add(text, warning=True)
            left_out |= dict.fromkeys(alone, reason)
    return {key: [own[key] for own in found] for key in shared}, left_out


def _by_position(model: Heading, heading: Heading, reading: Reading) -> dict[str, str]:
    wanted, found = len(model.columns), len(heading.columns)
    if found != wanted:
        raise InputError(
            f"There are unequal column counts: {wanted} and {found}. {heading.table} has {found} "
            f"columns without names, and {model.table} has {wanted}. Give both names, or the same "
            "columns."
        )
    if model.named and wanted > 1:
        reading.notice(f"{heading.table} has no column names, so they were matched by position.")
    return dict(zip(model.columns, heading.columns, strict=True))
