"""Read further rows as a tested table's were read, to evaluate its witness or to plot them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from kerntest.arrays import Array
from kerntest.errors import InputError
from kerntest.inputs.labels import is_frame, is_pandas, name_key
from kerntest.inputs.notices import listed
from kerntest.tables.argument import Argument
from kerntest.tables.forking import with_working_polars

if TYPE_CHECKING:
    from kerntest.tables.columns import Column


def tested_columns(wanted: Sequence[str], every: Sequence[str], name: str, data: Any) -> Argument:
    """`data` has the `wanted` columns by name; or, by position, those or `every` one of x's."""
    if is_pandas(data) and data.ndim == 1 and len(every) > 1:
        # One row, whose index holds the columns' labels.
        data = data.to_frame().T if wanted[0] in map(str, data.index) else data
    elif not (is_frame(data) or hasattr(data, "toarray")):
        data = np.asanyarray(data, None if isinstance(data, np.ndarray) else object)
        data = data if data.ndim > 1 else data.reshape((1, -1) if len(wanted) > 1 else (-1, 1))
    points = Argument.of(name, data)
    places = {name_key(each): at for at, each in enumerate(points.names)}
    places |= {each: at for at, each in enumerate(points.names)}
    found = {each: places.get(each, places.get(name_key(each))) for each in wanted}
    if points.labels is None or all(at is None for at in found.values()):
        if points.width not in (len(every), len(wanted)):
            raise InputError(f"`{name}` must have the columns {listed(wanted)}.")
        order = list(every if points.width == len(every) else wanted)
        return points.columns([order.index(each) for each in wanted])
    if lacking := [each for each, at in found.items() if at is None]:
        raise InputError(f"`{name}` lacks the columns {listed(lacking)}.")
    return points.columns([at for at in found.values() if at is not None])


def read_points(
    columns: Sequence["Column"],
    centres: Sequence[float],
    every: Sequence[str],
    name: str,
    data: Any,
) -> Array:
    points = tested_columns([column.sources[0] for column in columns], every, name, data)
    return with_working_polars(_stored, columns, centres, points)


def _stored(columns: Sequence["Column"], centres: Sequence[float], points: Argument) -> Array:
    from kerntest.tables.frames import to_polars
    from kerntest.tables.table import cells_of

    frame = to_polars(points)
    parts = zip(columns, frame.columns, centres, strict=True)
    return np.hstack([c.read(cells_of(frame, own), 0) - centre for c, own, centre in parts])
