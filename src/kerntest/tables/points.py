"""Read further rows as a tested table's were read, to evaluate its witness or to plot them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from kerntest.arrays import Array
from kerntest.errors import InputError
from kerntest.labels import column_labels, name_key, unique_texts
from kerntest.notices import listed
from kerntest.tables.columns import Column
from kerntest.tables.frames import to_polars
from kerntest.tables.table import cells_of


def read_points(
    columns: Sequence[Column], centres: Sequence[float], every: Sequence[str], name: str, data: Any
) -> Array:
    """`data` has the tested `columns` by name; or, by position, those or `every` one of x's."""
    wanted = [column.sources[0] for column in columns]
    if hasattr(data, "iloc") and data.ndim == 1 and len(every) > 1 and wanted[0] in data.index:
        data = data.to_frame().T  # one row, whose index holds the columns' labels
    if not hasattr(data, "__arrow_c_stream__") and not hasattr(data, "iloc"):
        data = np.asarray(data, None if isinstance(data, np.ndarray) else object)
        data = data if data.ndim == 2 else data.reshape((1, -1) if len(every) > 1 else (-1, 1))
    labels = column_labels(data)
    names = unique_texts(labels or range(data.shape[1] if isinstance(data, np.ndarray) else 1))
    by_key = {name_key(each): each for each in names}
    found = [each if each in names else by_key.get(name_key(each)) for each in wanted]
    if labels is None or not any(found):
        if len(names) not in (len(every), len(wanted)):
            raise InputError(f"`{name}` must have the columns {listed(wanted)}.")
        names, found = list(every if len(names) == len(every) else wanted), list(wanted)
    if lacking := [each for each, own in zip(wanted, found, strict=True) if own is None]:
        raise InputError(f"`{name}` lacks the columns {listed(lacking)}.")
    frame = to_polars(name, data, names)
    parts = zip(columns, map(str, found), centres, strict=True)
    return np.hstack([c.read(cells_of(frame, own), 0) - centre for c, own, centre in parts])
