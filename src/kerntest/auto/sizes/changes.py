"""Each column's change from x to y, on all rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.auto.sizes import intervals
from kerntest.auto.sizes.intervals import Bounds, Mean
from kerntest.inputs.encoding import Variable
from kerntest.inputs.schema import Schema
from kerntest.parallel import in_order
from kerntest.results.changes import Change
from kerntest.results.column_summary import MISSING, deviances

CHUNK_VALUES = 250_000
#: Columns are ranked by size on up to so many rows of a sample.
RANKED_ROWS = 20_000


@dataclass(frozen=True)
class Counted:
    """The `code` whose share stands for a column, one of `choices`. NaN is a missing cell."""

    label: str
    code: float
    choices: int = 1

    def indicator(self, values: Array) -> Array:
        return (np.isnan(values) if np.isnan(self.code) else values == self.code).astype(float)


def changes(
    schema: Schema,
    samples: Sequence[Array],
    units: Sequence[Integers] | None,
    alpha: float,
    *,
    columns: Sequence[int] | None = None,
    paired: bool = False,
) -> tuple[Change, ...]:
    """`samples` are the stored matrices. `units` numbers their rows' units, through both.

    If they are `paired` row by row, a pair that lacks a number is left out of that column.
    """
    variables, labels = schema.variables, schema.labels()
    if columns is not None:
        variables, labels = tuple(variables[at] for at in columns), [labels[at] for at in columns]
    step = max(1, CHUNK_VALUES // max(map(len, samples)))

    def of_chunk(start: int) -> list[Change]:
        own = variables[start : start + step]
        at = [each.start for each in own]
        values = [np.ascontiguousarray(each[:, at].T, float) for each in samples]
        return _changes(own, labels[start : start + step], values, units, alpha, paired)

    return tuple(
        each for part in in_order(of_chunk, range(0, len(variables), step)) for each in part
    )


def counted_in(variable: Variable, columns: Sequence[Array]) -> Counted | None:
    """Return what to count in a column that has no mean to compare."""
    sizes = np.array([len(each) for each in columns])
    if variable.kind != "category":
        ends = [(np.fmin.reduce(each), np.fmax.reduce(each)) for each in columns]
        is_flat = np.isnan(ends).any() or np.min(ends) == np.max(ends)
        return (
            Counted(MISSING, np.nan)
            if is_flat and any(np.isnan(c).any() for c in columns)
            else None
        )
    names = [*variable.categories, MISSING]
    codes = (np.nan_to_num(each, nan=len(names) - 1).astype(np.intp) for each in columns)
    counts = np.column_stack([np.bincount(each, minlength=len(names)) for each in codes])
    offered = np.flatnonzero(counts.any(axis=1)).tolist()
    if len(names) == 3:  # of "yes" and "no", tell of "yes"
        offered = [max(0, 1, key=lambda at: names[at].casefold()), *({2} & {*offered})]
    best = offered[int(deviances(counts[offered], sizes).round(6).argmax())]
    return Counted(names[best], best if best < len(names) - 1 else np.nan, len(offered))


def distances(variables: Sequence[Variable], samples: Sequence[Array]) -> Array:
    """Return how far each column's distribution moved, from 0 to 1, as a size to rank by.

    That is Kolmogorov's distance for numbers, and the total variation for categories.
    """
    x, y = (each[:: 1 + len(each) // RANKED_ROWS] for each in samples)
    weights, found = np.repeat([1 / len(x), -1 / len(y)], [len(x), len(y)]), []
    for variable in variables:
        pooled = np.nan_to_num(
            np.vstack([x[:, variable.span][:, :50], y[:, variable.span][:, :50]]), nan=-1e300
        )
        gaps = [np.bincount(np.unique(each, return_inverse=True)[1], weights) for each in pooled.T]
        is_ordered = variable.kind != "category"
        found.append(
            max(np.abs(g.cumsum()).max() if is_ordered else np.abs(g).sum() / 2 for g in gaps)
        )
    return np.array(found)


def _changes(
    variables: Sequence[Variable],
    labels: Sequence[str | int],
    columns: list[Array],
    units: Sequence[Integers] | None,
    alpha: float,
    paired: bool,
) -> list[Change]:
    has_gaps = np.asarray(np.isnan(columns[0]).any(axis=1) | np.isnan(columns[1]).any(axis=1))
    counted: dict[int, Counted] = {}
    for at, variable in enumerate(variables):
        own = [each[at] for each in columns]
        if (variable.kind == "category" or has_gaps[at]) and (found := counted_in(variable, own)):
            counted[at] = found
            columns[0][at], columns[1][at] = map(found.indicator, own)
    if paired:
        columns = [np.where(np.isfinite(columns).all(axis=0), each, np.nan) for each in columns]
    ascending = [np.sort(np.where(np.isinf(each), np.nan, each)) for each in columns]
    offsets = np.array([0 if at in counted else each.offset for at, each in enumerate(variables)])
    levels = alpha / np.array(
        [counted[at].choices if at in counted else 1 for at in range(len(labels))]
    )
    count = 1 + max(int(each.max()) for each in units) if units else 0

    def means(values: Sequence[Array]) -> tuple[Mean, Mean, Array | float]:
        x, y = (
            Mean.of(own, units[side] if units else None, count) for side, own in enumerate(values)
        )
        return x, y, intervals.correlation(x, y) if units else 0.0

    x, y, alike = means(columns)
    table = {"x": x.value + offsets, "y": y.value + offsets}
    table["spread"] = np.sqrt((x.variance * (x.freedom + 1) + y.variance * (y.freedom + 1)) / 2)
    table |= _named(
        ("estimate", "lower", "upper"), intervals.difference(x, y, levels, shared=bool(units))
    )
    halves = None
    if units:
        middles = (
            _at_shares(each, mean.count, 0.5)[:, None]
            for each, mean in zip(ascending, (x, y), strict=True)
        )
        halves = means(
            [
                np.where(np.isfinite(c), c <= m, np.nan)
                for c, m in zip(columns, middles, strict=True)
            ]
        )
    of_x, of_y = (
        _median(own, mean, halves[side].independent_rows() if halves else mean.count, alpha)  # type: ignore[union-attr]
        for side, (own, mean) in enumerate(zip(ascending, (x, y), strict=True))
    )
    of_medians = intervals.recovered(of_x, of_y, alike=halves[2] if halves else 0.0)
    table |= _named(("median", "median_lower", "median_upper"), of_medians)

    is_share = (offsets == 0) & np.array(
        [v.kind in ("number", "category") or at in counted for at, v in enumerate(variables)]
    )
    is_share &= np.all([(each[:, 0] == 0) | (each[:, 0] == 1) for each in ascending], axis=0)
    for each in ascending if is_share.any() else ():
        is_share &= ((each == 0) | (each == 1) | np.isnan(each)).all(axis=1)
    if is_share.any():
        with np.errstate(invalid="ignore", over="ignore"):  # of the other columns
            shares = x.wilson(levels), y.wilson(levels)
            of_shares = _named(("estimate", "lower", "upper"), intervals.recovered(*shares, alike))
            of_shares |= _named(
                ("ratio", "ratio_lower", "ratio_upper"), intervals.ratio(*shares, alike)
            )
        for name in {*table, *of_shares} - {"x", "y", "spread"}:
            table[name] = np.where(is_share, of_shares.get(name, np.nan), table.get(name, np.nan))

    def change(at: int, row: Sequence[float]) -> Change:
        if variables[at].kind == "vector":
            return Change(column=labels[at], variable=variables[at])
        category = (counted[at].label if at in counted else "1") if is_share[at] else None
        return Change(
            column=labels[at],
            measure="share" if is_share[at] else "mean",
            category=category,
            variable=variables[at],
            medians=(float(of_x[0][at] + offsets[at]), float(of_y[0][at] + offsets[at])),
            **dict[str, Any](zip(table, row, strict=True)),
        )

    return [change(*each) for each in enumerate(np.transpose(list(table.values())).tolist())]


def _named(names: Sequence[str], bounds: Bounds) -> dict[str, Array]:
    return dict(zip(names, bounds, strict=True))


def _median(ascending: Array, mean: Mean, independent: Array, alpha: float) -> Bounds:
    """Its interval is that of the share below it, turned into values (Woodruff, 1952)."""
    reach = intervals.quantile(mean.freedom, alpha) / (2 * np.sqrt(independent.clip(1)))
    lower, middle, upper = (
        _at_shares(ascending, mean.count, 0.5 + side * np.nan_to_num(reach)) for side in (-1, 0, 1)
    )
    return middle, lower + 0 * reach, upper + 0 * reach


def _at_shares(ascending: Array, counts: Array, shares: Array | float) -> Array:
    """Return a quantile of each row's first `counts` values."""
    places = (shares * counts - 0.5).clip(0, (counts - 1).clip(0))
    low, high = (
        ascending[np.arange(len(counts)), f(places).astype(np.intp)] for f in (np.floor, np.ceil)
    )
    return np.asarray(low + (places % 1) * (high - low))
