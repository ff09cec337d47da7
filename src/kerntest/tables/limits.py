"""Values beyond what an instrument can measure, written such as "<0.5" or ">100"."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import polars as pl

from kerntest.arrays import Array
from kerntest.inputs.notices import Notices
from kerntest.tables.cells import BEYOND, Spelling

#: The sign of each side of the measurable range, and the marks for a value beyond it.
_SIDES = {-1: r"^\s*[<≤]", 1: r"^\s*[>≥]"}


@dataclass(frozen=True)
class Limited:
    """Reads numbers, and puts a value that is beyond a limit just beyond it."""

    spelling: Spelling
    #: By side, a limit that holds for every table. All values beyond it become one.
    shared: dict[int, float]

    def __call__(self, cells: pl.Series) -> Array:
        values = self.spelling(cells)
        if np.isnan(values).any():
            for side, limits in _limits_in(cells, self.spelling).items():
                marked = np.isfinite(limits)
                distinct, places = np.unique(limits[marked], return_inverse=True)
                values = values.copy()
                values[marked] = np.array([just_beyond(each, side) for each in distinct])[places]
        for side, limit in self.shared.items():
            values = np.where(side * values > side * limit, just_beyond(limit, side), values)
        return values


def just_beyond(limit: float, side: int) -> float:
    """Move a limit by half of its last digit.

    >>> just_beyond(0.5, -1), just_beyond(100, 1)
    (0.45, 100.5)
    """
    exact = Decimal(repr(float(limit))).normalize()
    return float(exact + side * Decimal(5).scaleb(min(int(exact.as_tuple().exponent), 0) - 1))


def shared_limits(
    name: str, cells: Sequence[pl.Series], spellings: Sequence[Spelling], notices: Notices
) -> dict[int, float]:
    """Return the narrowest limit of any table, by side.

    What one table cannot measure must not be told apart in another, or equal samples would differ.
    """
    found: dict[int, list[float]] = {}
    for own, spelling in zip(cells, spellings, strict=True):
        for side, limits in _limits_in(own, spelling).items():
            limits = limits[np.isfinite(limits)]
            # A limit that other values of its table pass holds for its own row alone.
            furthest = np.fmax.reduce(side * spelling(own), initial=-np.inf)
            found.setdefault(side, []).extend(np.unique(limits[side * limits >= furthest]))
    shared = {side: side * min(side * each for each in own) for side, own in found.items() if own}
    for side in found:
        word, mark = ("below", "<") if side < 0 else ("above", ">")
        text = f"In the column '{name}', a cell with '{mark}' is a value just {word} its limit."
        if (limit := shared.get(side)) is not None:
            text += f" Every value {word} {limit:g} counts as {just_beyond(limit, side):.12g}."
        notices.add(text)
    return shared


def _limits_in(cells: pl.Series, spelling: Spelling) -> dict[int, Array]:
    """Return, for each side that occurs, the cells' limits, with NaN where they have none."""
    if cells.dtype != pl.String or not cells.str.contains(BEYOND).any():
        return {}
    limits, found = spelling(cells.str.replace(BEYOND, "")), {}
    for side, mark in _SIDES.items():
        marked = cells.str.contains(mark).fill_null(False).to_numpy() & np.isfinite(limits)
        if marked.any():
            found[side] = np.where(marked, limits, np.nan)
    return found
