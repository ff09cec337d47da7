"""The witness function, over one column or over the two that it varies with most."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from kerntest.arrays import Array
from kerntest.inputs.encoding import Variable
from kerntest.plotting.columns import draw_column
from kerntest.plotting.style import COLOURS, MOST_CATEGORIES, UNITS, as_label
from kerntest.results import WitnessResult
from kerntest.results.column_summary import MISSING, ColumnSummary

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

SCATTERED_ROWS = 1000


def draw_witness(
    axes: "Axes", result: WitnessResult, samples: Sequence[Array], labels: Sequence[str]
) -> None:
    """`samples` are the stored matrices that `result` is of."""
    witness, schema = result.witness.at_stored, result.witness.schema
    meaning = f"Witness (above 0: more of {as_label(labels[0])})"
    if samples[0].shape[1] == 1:
        _draw_one_column(axes, result, samples, labels, meaning)
    else:
        pooled = np.vstack([each[:: 1 + len(each) // SCATTERED_ROWS] for each in samples])
        telling = [samples[0][result.x_rows], samples[1][result.y_rows]]
        values, owners = witness(pooled), [v for v in schema.variables for _ in range(v.width)]
        across, up = np.argsort([-_explained(values, each) for each in pooled.T])[:2]
        rows = np.vstack([pooled, *telling])
        places = np.column_stack(
            [
                _place(axis, owners[at], at, rows[:, at], values)
                for axis, at in ((axes.xaxis, across), (axes.yaxis, up))
            ]
        )
        points, *rings = np.split(places, [len(pooled), len(pooled) + len(telling[0])])
        _scatter(axes, points, values, meaning)
        for own, label, marker in zip(rings, map(as_label, labels), "os", strict=True):
            axes.plot(*own.T, f"k{marker}", fillstyle="none", label=f"Most telling of {label}")
    axes.legend(fontsize="small")


def _draw_one_column(
    axes: "Axes",
    result: WitnessResult,
    samples: Sequence[Array],
    labels: Sequence[str],
    meaning: str,
) -> None:
    [variable], witness = result.witness.schema.variables, result.witness.at_stored
    summary = ColumnSummary.of(variable, samples)
    if (edges := draw_column(axes, summary, labels)) is not None:
        grid, twin = np.linspace(edges[0], edges[-1], 200), axes.twinx()
        twin.axhline(0, color="0.7", linewidth=0.6)
        twin.plot(grid, witness(grid[:, None] - variable.offset), color="black")
        twin.set_ylabel(meaning)
        remarks = axes.get_xlabel().lower()
        axes.set_xlabel(as_label(variable.name) + f" ({remarks})" * bool(remarks))
        return
    stored = [[each.stored] for each in summary.shares[:MOST_CATEGORIES]]
    twin = axes.twiny()
    twin.axvline(0, color="0.7", linewidth=0.6)
    twin.plot(witness(np.array(stored, float)), range(len(stored)), "kD")
    twin.set_xlabel(meaning)
    axes.set_ylabel(as_label(variable.name))


def _place(axis: "Axis", variable: Variable, at: int, stored: Array, values: Array) -> Array:
    """Label an axis, and return where `stored` lies on it. Its first rows have witness `values`."""
    name = as_label(variable.element_names[at - variable.start])
    if variable.kind == "category":
        codes = np.nan_to_num(stored, nan=len(variable.categories)).astype(np.intp)
        sums = np.bincount(codes[: len(values)], values, len(variable.categories) + 1)
        shown = [code for code in np.argsort(-np.abs(sums))[:MOST_CATEGORIES] if code in codes]
        shown.sort(key=sums.__getitem__)
        places = np.full(len(sums), float(len(shown)))
        places[shown] = range(len(shown))
        names = [as_label([*variable.categories, MISSING][code], 12) for code in shown]
        names += ["(others)"] * bool((places[codes] == len(shown)).any())
        axis.set_ticks(range(len(names)), names)
        axis.set_label_text(name)
        spread: Array = places[codes] + np.random.default_rng(0).uniform(-0.3, 0.3, len(codes))
        return spread
    numbers, remarks = (
        stored + variable.offset,
        [UNITS[variable.kind]] if variable.kind in UNITS else [],
    )
    if not (finite := np.isfinite(numbers)).all():
        low, high = (numbers[finite].min(), numbers[finite].max()) if finite.any() else (0, 0)
        gap = 0.1 * (high - low) or 1
        remarks += ["missing at the low end"] * bool(np.isnan(numbers).any())
        remarks += ["infinite beyond the rest"] * bool(np.isinf(numbers).any())
        numbers = np.nan_to_num(numbers, nan=low - 2 * gap, posinf=high + gap, neginf=low - gap)
    axis.set_label_text(f"{name} ({'; '.join(remarks)})" if remarks else name)
    return numbers


def _scatter(axes: "Axes", points: Array, values: Array, meaning: str) -> None:
    from matplotlib.colors import CenteredNorm, LinearSegmentedColormap

    colours = LinearSegmentedColormap.from_list("witness", [COLOURS[1], "0.85", COLOURS[0]])
    order = np.abs(values).argsort()  # the rows that tell most lie on top
    across, up = points[order].T
    drawn = axes.scatter(across, up, 9, values[order], cmap=colours, norm=CenteredNorm())
    axes.figure.colorbar(drawn, ax=axes, label=meaning)


def _explained(values: Array, column: Array) -> float:
    """Return the sum of squares of `values` between the deciles of `column`."""
    deciles = np.sort(column)[np.arange(1, 10) * len(column) // 10]  # NaN sorts last
    bins = deciles.searchsorted(column) + deciles.searchsorted(column, "right")
    bins[np.isnan(column)] = 20
    sums, counts = np.bincount(bins, values - values.mean()), np.bincount(bins)
    return float(np.sum(sums**2 / counts.clip(1)))
