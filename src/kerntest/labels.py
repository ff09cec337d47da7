"""The labels of frames' columns and rows, and how two frames' are matched."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np

from kerntest.arrays import Integers
from kerntest.errors import InputError

Labels = tuple[Hashable, ...]


def column_labels(data: object) -> Labels | None:
    """Return the labels of a pandas, Polars or Arrow table or series."""
    if hasattr(data, "schema") and hasattr(data, "num_columns"):
        return tuple(data.schema.names)
    if hasattr(type(data), "columns"):
        return tuple(data.columns)  # type: ignore[attr-defined]
    name = getattr(data, "name", None)
    return None if name is None or (isinstance(name, str) and not name) else (name,)


def column_names(labels: Labels | None) -> tuple[str, ...] | None:
    """Return labels as text. Columns that are merely numbered from 0 have no names."""
    if labels is None or labels == tuple(range(len(labels))):
        return None
    return tuple(map(str, labels))


def unique_texts(labels: Iterable[Hashable]) -> list[str]:
    """Return labels as text, with their position after those that repeat."""
    found: dict[str, None] = {}
    for position, label in enumerate(labels):
        text = str(label)
        while text in found:
            text = f"{text} ({position})"
        found[text] = None
    return list(found)


def name_key(name: object) -> str:
    """Return a name without what exports change: letter case, spacing and underscores."""
    return re.sub(r"[\s_]+", " ", unicodedata.normalize("NFKC", str(name)).casefold()).strip()


def column_order(model: Labels, labels: Labels, called: tuple[str, str]) -> list[int] | None:
    """Return where `labels` has each of `model`'s, or None if they have none in common."""
    keys: tuple[Callable[[Any], Hashable], ...] = (lambda label: label, str, name_key)
    for key in keys:
        wanted, found = list(map(key, model)), list(map(key, labels))
        if wanted == found:
            return list(range(len(found)))
        if set(wanted) == set(found) and len(set(wanted)) == len(wanted) == len(found):
            positions = {label: at for at, label in enumerate(found)}
            return [positions[label] for label in wanted]
    if set(wanted).isdisjoint(found):
        return None
    raise InputError(
        f"The columns of {called[0]}, {_some(model, found)}, do not match those of {called[1]}, "
        f"{_some(labels, wanted)}. Give both the same columns, each under one name, or pass arrays "
        "to compare by position."
    )


def row_order(model: object, data: object, called: tuple[str, str]) -> Integers | None:
    """Return where pandas `data` has each row of `model`, or None if rows pair by position."""
    if not (hasattr(model, "iloc") and hasattr(data, "iloc")):
        return None
    wanted, found = model.index, data.index  # type: ignore[attr-defined]
    if len(wanted) != len(found) or wanted.equals(found):
        return None
    if wanted.is_unique and found.is_unique and wanted.nlevels == found.nlevels:
        order = np.asarray(found.get_indexer(wanted))
        if (order >= 0).all():
            return order
    raise InputError(
        f"{called[0]} and {called[1]} have different indexes, so it is unclear which rows belong "
        "together. Give both the same index, or call `reset_index(drop=True)` on both to pair "
        "them by position."
    )


def _some(labels: Labels, other_keys: list[Hashable], most: int = 12) -> str:
    """List a few labels, first those that the other frame lacks."""
    shared = set(other_keys)
    ordered = sorted(labels, key=lambda label: name_key(label) in shared)
    return f"{ordered[:most]}{' and more' * (len(labels) > most)}"
