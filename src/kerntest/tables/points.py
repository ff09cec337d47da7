"""Find the tested columns in further rows, to evaluate a witness at them or to plot them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from kerntest.errors import InputError
from kerntest.inputs.argument import Argument
from kerntest.inputs.labels import is_frame, is_pandas, matched_names
from kerntest.inputs.notices import listed


def tested_columns(wanted: Sequence[str], every: Sequence[str], name: str, data: Any) -> Argument:
    """`data` has the `wanted` columns by name; or, by position, those or `every` one of x's."""
    if is_pandas(data) and data.ndim == 1 and len(every) > 1:
        # One row, whose index holds the columns' labels.
        data = data.to_frame().T if wanted[0] in map(str, data.index) else data
    elif not (is_frame(data) or hasattr(data, "toarray")):
        data = np.asanyarray(data, None if isinstance(data, np.ndarray) else object)
        data = data if data.ndim > 1 else data.reshape((1, -1) if len(wanted) > 1 else (-1, 1))
    points = Argument.of(name, data)
    found = matched_names(wanted, points.names) if points.labels else {}
    if not found and points.width in (len(every), len(wanted)):
        order = every if points.width == len(every) else wanted
        found = dict(zip(order, points.names, strict=True))
    if not found:
        raise InputError(f"`{name}` must have the columns {listed(wanted)}.")
    if lacking := [each for each in wanted if each not in found]:
        raise InputError(f"`{name}` lacks the columns {listed(lacking)}.")
    return points.select([found[each] for each in wanted])
