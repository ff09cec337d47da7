"""Which columns may say whose observation a row is. `questions.identifiers` decides if they do."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from kerntest.arrays import Integers
from kerntest.inputs.labels import name_key
from kerntest.questions.identifiers import NO_LABEL, Identifier
from kerntest.tables.bookkeeping import (
    IDENTIFIERS,
    are_whole,
    names_an_identifier,
    names_individuals,
)
from kerntest.tables.views import View

#: So many cells show whether a column holds fractions.
PROBED_ROWS = 200


def repeating(
    views: Sequence[View], left_out: Mapping[str, str], without: Collection[str]
) -> dict[str, list[str | None]]:
    """Return the identifiers that repeat, within the tables or across them, with their names there.

    `left_out` says why columns are not tested. Those of `without` have another use.
    """
    by_values = {name_key(name) for name, reason in left_out.items() if reason == IDENTIFIERS}
    taken, found = set(map(name_key, without)), dict[str, list[str | None]]()
    for at, view in enumerate(views):
        for name in view.columns:
            if (key := name_key(name)) not in taken and (
                key in by_values or names_an_identifier(name)
            ):
                found.setdefault(key, [None] * len(views))[at] = name
    return {
        next(filter(None, names)): names
        for names in found.values()
        if _repeats([(view, name) for view, name in zip(views, names, strict=True) if name])
    }


def identifier(name: str, labels: Sequence[Integers]) -> Identifier:
    """`labels` holds each sample's `labels_of` the column."""
    return Identifier.of(name, labels, names_an_identifier(name), names_individuals(name))


def _repeats(columns: Sequence[tuple[View, str]]) -> bool:
    for view, name in columns:
        numbers = view.numbers(name, PROBED_ROWS)
        if np.isfinite(numbers).mean() > 0.5 and not are_whole(numbers[np.isfinite(numbers)]):
            return False
    labels = np.concatenate([view.labels(name) for view, name in columns])
    return bool((np.diff(np.sort(labels[labels != NO_LABEL])) == 0).any())
