"""Which columns are tested, and what to tell the user of the others."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from kerntest.errors import InputError
from kerntest.inputs.notices import Notices, listed


@dataclass(frozen=True)
class LeftOut:
    reason: str
    #: Whether it is tested once the user names it.
    can_be_forced: bool = True


def option(name: str, in_library: bool) -> str:
    """Spell an option as its user types it."""
    return f"`{name}`" if in_library else f"--{name}"


def candidates(
    keys: Collection[str], forced: Sequence[str], without: Collection[str], all_shared: bool
) -> tuple[list[str], bool]:
    """Return the keys of the columns to consider, and whether the user surely wants them tested.

    A lone column can only be meant to be tested, unless others were lost for not being shared.
    """
    found = [key for key in forced or keys if key not in without]
    return found, bool(forced) or (len(found) == 1 and all_shared)


def tell_left_out(
    left_out: Mapping[str, LeftOut], kept: int, forced: bool, notices: Notices, in_library: bool
) -> None:
    """Add a notice, or refuse if nothing is `kept` or a `forced` column is `left_out`."""
    told = _why_left_out(left_out, in_library)
    if not kept:
        raise InputError(f"No column is left to test. {told or 'All were excluded.'}")
    if told and forced:
        raise InputError(f"A column cannot be tested. {told}")
    if told:
        notices.add(told)


def warn_of_codes(name: str, notices: Notices, in_library: bool) -> None:
    notices.add(
        f"Read as magnitudes, though they may be codes: '{name}'. To test codes as categories, "
        f"name their column in {option('categorical', in_library)}.",
        warning=True,
    )


def _why_left_out(left_out: Mapping[str, LeftOut], in_library: bool) -> str:
    by_reason = defaultdict(list)
    for name, why in left_out.items():
        by_reason[why.reason].append(name)
    told = "; ".join(f"{listed(names)} ({reason})" for reason, names in by_reason.items())
    possible = [name for name, why in left_out.items() if why.can_be_forced]
    if not possible:
        return f"Left out: {told}." if told else ""
    which = "such a column" if len(possible) == len(left_out) else listed(possible, 3)
    return f"Left out: {told}. To test {which}, name it in {option('columns', in_library)}."
