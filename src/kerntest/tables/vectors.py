"""Columns whose cells are vectors of numbers, such as embeddings."""

from collections.abc import Sequence

import polars as pl

from kerntest.tables.cells import texts

_NUMBER = r"(?i:[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|inf|nan))"
#: As JSON and NumPy print them: "[0.1, 2]" and "[0.1 2. ]".
_SPELT = rf"^\[\s*{_NUMBER}(?:[,\s]+{_NUMBER})*\s*\]$"


def as_lists(cells: pl.Series) -> pl.Series | None:
    """Return the cells as lists of numbers, with null for any other; or None if no cell is one."""
    if isinstance(cells.dtype, pl.Array | pl.List):
        inner = cells.dtype.inner
        return cells.cast(pl.List(inner)) if inner.is_numeric() or inner == pl.Boolean else None
    if cells.dtype != pl.String or not cells.str.starts_with("[").any():
        return None
    text = texts(cells)
    text = text.set(~text.str.contains(_SPELT).fill_null(True), None)
    return text.str.extract_all(_NUMBER).cast(pl.List(pl.Float64), strict=False)


def common_length(cells: Sequence[pl.Series]) -> int | None:
    """Return the length of the vectors, if all cells that are not missing hold one of it."""
    lengths = set()
    for each in (each for each in cells if each.count()):
        lists = as_lists(each)
        if lists is None or (each.dtype == pl.String and lists.count() < texts(each).count()):
            return None
        lengths |= set(lists.list.len().drop_nulls().unique())
    return lengths.pop() or None if len(lengths) == 1 else None
