"""Pairs are never guessed. An identifier that matches one to one only suggests them."""

from collections.abc import Sequence

import numpy as np

from kerntest.errors import InputError
from kerntest.inputs.notices import Notices, counted
from kerntest.questions.identifiers import Identifier

#: An identifier matches if the larger sample holds this share of the smaller one's values.
MATCHING = 0.8


def check_lengths(counts: Sequence[int], names: Sequence[str]) -> None:
    if counts[0] != counts[1]:
        raise InputError(
            f"`paired` needs the same units in both samples, row by row, but {names[0]} has "
            f"{counted(counts[0], 'row')} and {names[1]} has {counts[1]:,}. To match them by an "
            "identifier, name it in `groups=(x_keys, y_keys)`."
        )


def check_identifiers(identifiers: Sequence[Identifier], notices: Notices, *, paired: bool) -> None:
    """Point to pairs that the user has not named, and refuse those that are out of order."""
    for each in identifiers:
        x, y = np.split(each.labels, each.sizes[:1])
        is_unique = each.apart.max() + 1 >= MATCHING * len(each.labels)
        known = np.isin(x, y)
        if known.sum() < MATCHING * min(each.sizes) or not (is_unique or paired):
            continue
        is_in_order = len(x) == len(y) and bool(np.all((x == y) | ~known))
        if paired and not is_in_order and (is_unique or each.of_individuals):
            raise InputError(
                f"`paired` pairs the rows in their order, but the identifier '{each.name}' is in "
                "another order in each sample. Sort both by it, or name it in "
                "`groups=(x_keys, y_keys)` instead. If it does not name the units, drop it."
            )
        if not paired:
            how = "set `paired=True`, or " * is_in_order
            notices.add(
                f"The identifier '{each.name}' matches one to one between the samples. If its "
                f"units were measured twice, {how}name it in `groups=(x_keys, y_keys)`: a test "
                "of pairs finds far smaller changes."
            )


def suggest_groups(identifiers: Sequence[Identifier], notices: Notices) -> None:
    """As `check_identifiers`, for several samples."""
    for each in identifiers:
        is_unique = each.apart.max() + 1 == len(each.labels)
        if is_unique and MATCHING * (each.labels.max() + 1) <= max(each.sizes):
            notices.add(
                f"The identifier '{each.name}' matches one to one among the samples. If its units "
                "were measured in each, name it in `groups`: that test finds far smaller changes."
            )
