"""Which columns are tested, and what to tell the user of the others."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from kerntest.errors import InputError
from kerntest.inputs.notices import listed
from kerntest.tables.bookkeeping import PERHAPS_CODES
from kerntest.tables.reading import Reading

Kept = TypeVar("Kept")


@dataclass(frozen=True)
class LeftOut:
    reason: str
    #: Whether it is tested once the user names it.
    can_be_forced: bool = True


def candidates(
    keys: Collection[str], forced: Sequence[str], without: Collection[str], all_shared: bool
) -> tuple[list[str], bool]:
    """Return the keys of the columns to consider, and whether the user surely wants them tested.

    A lone column can only be meant to be tested, unless others were lost for not being shared.
    """
    found = [key for key in forced or keys if key not in without]
    return found, bool(forced) or (len(found) == 1 and all_shared)


def left_out_for(role: str | None, name: str, forced: bool, reading: Reading) -> LeftOut | None:
    """Tell whether numbers in this `role` are left out. Those that may be codes get a warning."""
    if role != PERHAPS_CODES:
        return LeftOut(role) if role and not forced else None
    reading.notices.add(
        f"Read as magnitudes, though they may be codes: '{name}'. To test codes as categories, "
        f"name their column in {reading.option('categorical')}.",
        warning=True,
    )
    return None


def kept(columns: Mapping[str, Kept | LeftOut], forced: bool, reading: Reading) -> list[Kept]:
    """Return the columns that stay, and tell of the others. If `forced`, all of them must stay."""
    found = [each for each in columns.values() if not isinstance(each, LeftOut)]
    left_out = {name: each for name, each in columns.items() if isinstance(each, LeftOut)}
    told = _why_left_out(left_out, reading)
    if not found:
        raise InputError(f"No column is left to test. {told or 'All were excluded.'}")
    if told and forced:
        raise InputError(f"A column cannot be tested. {told}")
    if told:
        reading.notice(told)
    return found


def _why_left_out(left_out: Mapping[str, LeftOut], reading: Reading) -> str:
    by_reason = defaultdict(list)
    for name, why in left_out.items():
        by_reason[why.reason].append(name)
    told = "; ".join(f"{listed(names)} ({reason})" for reason, names in by_reason.items())
    possible = [name for name, why in left_out.items() if why.can_be_forced]
    if not possible:
        return f"Left out: {told}." if told else ""
    which = "such a column" if len(possible) == len(left_out) else listed(possible, 3)
    return f"Left out: {told}. To test {which}, name it in {reading.option('columns')}."
