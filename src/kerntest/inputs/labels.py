"""Frames of any library: their columns, their labels, and how two frames' labels are matched."""

import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from kerntest.arrays import Integers
from kerntest.errors import InputError
from kerntest.inputs.notices import listed

Labels = tuple[Hashable, ...]


def is_frame(data: object) -> bool:
    """Tell a table or a series, of any library, from a bare array."""
    if data is None or isinstance(data, np.ndarray | list | tuple | str) or callable(data):
        return False  # without loading Narwhals
    if is_pandas(data) or any(hasattr(type(data), f"__arrow_c_{x}__") for x in ("stream", "array")):
        return True
    import narwhals.stable.v2 as nw

    return isinstance(nw.from_native(data, pass_through=True), nw.DataFrame | nw.LazyFrame)


def is_pandas(data: object) -> bool:
    """pandas is a case apart, as it has an index, and labels that repeat or are not text."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(data, pandas.DataFrame | pandas.Series)


def native_columns(frame: Any) -> list[Any]:
    """Return the columns of a table or a series, each of the frame's own library."""
    if is_pandas(frame):
        return [frame] if frame.ndim == 1 else [column for _, column in frame.items()]
    table = as_table(frame)
    return [frame] if table is None else [each.to_native() for each in table.iter_columns()]


def column_labels(data: Any) -> Labels | None:
    """Return the labels of a table or a series. A bare array has none."""
    if not is_frame(data):
        return None
    if is_pandas(data) and data.ndim == 2:
        return tuple(data.columns.tolist())
    if not is_pandas(data) and (table := as_table(data)) is not None:
        return tuple(table.columns)
    name = getattr(data, "name", None)
    return None if name is None or (isinstance(name, str) and not name) else (name,)


def as_table(frame: Any) -> Any:
    """Return Narwhals' view of a table, or None for a single column."""
    import narwhals.stable.v2 as nw

    pyarrow = nw.dependencies.get_pyarrow()
    if pyarrow is not None and isinstance(frame, pyarrow.RecordBatch):
        frame = pyarrow.table(frame)
    table = nw.from_native(frame, pass_through=True)
    return table if isinstance(table, nw.DataFrame) else None


def column_names(labels: Labels | None) -> tuple[str, ...] | None:
    """Return labels as text. Columns that are merely numbered from 0 have no names."""
    if labels is None or labels == tuple(range(len(labels))):
        return None
    return tuple(map(str, labels))


def unique_texts(labels: Iterable[Hashable], start: int = 0) -> list[str]:
    """Return labels as text, with their position after those that repeat."""
    found: dict[str, None] = {}
    for position, label in enumerate(labels, start):
        text = str(label)
        while text in found:
            text = f"{text} ({position})"
        found[text] = None
    return list(found)


def name_key(name: object) -> str:
    """Return a name without what exports change: letter case, spacing and underscores."""
    return re.sub(r"[\s_]+", " ", unicodedata.normalize("NFKC", str(name)).casefold()).strip()


def matched_names(wanted: Sequence[str], names: Sequence[str]) -> dict[str, str]:
    """Find each of `wanted` among `names`: as it is, or else by a `name_key` that is unambiguous.

    >>> matched_names(["Unit price", "a", "A", "b"], ["a", "unit_price"])
    {'Unit price': 'unit_price', 'a': 'a'}
    """
    found = {name: name for name in names}
    if not found.keys() >= set(wanted):
        theirs = _by_key(names)
        found |= {name: theirs[key] for key, name in _by_key(wanted).items() if key in theirs}
    return {name: found[name] for name in wanted if name in found}


def _by_key(names: Sequence[str]) -> dict[str, str]:
    keys = list(map(name_key, names))
    counts = Counter(keys)
    return {key: name for key, name in zip(keys, names, strict=True) if counts[key] == 1}


def column_order(model: Labels, labels: Labels, called: tuple[str, str]) -> list[int] | None:
    """Return where `labels` has each of `model`'s, or None if they have none in common."""
    wanted, names = unique_texts(model), unique_texts(labels)
    found = matched_names(wanted, names)
    if not found:
        return None
    if not len(found) == len(wanted) == len(names):
        # Those that the other frame lacks come first, as the lists may be cut.
        first = listed(sorted(wanted, key=found.__contains__))
        second = listed(sorted(names, key=set(found.values()).__contains__))
        raise InputError(
            f"The columns of {called[0]}, {first}, do not match those of {called[1]}, {second}. "
            "Give both the same columns, each under one name, or pass arrays to compare by "
            "position."
        )
    places = {name: at for at, name in enumerate(names)}
    return [places[name] for name in found.values()]


def row_order(model: Any, data: Any, called: tuple[str, str]) -> Integers | None:
    """Return where pandas `data` has each row of `model`, or None if rows pair by position."""
    if not (is_pandas(model) and is_pandas(data)):
        return None
    wanted, found = model.index, data.index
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
