"""One column of both samples, as histograms or as bars of its categories' shares."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from kerntest.arrays import Array
from kerntest.plotting.style import COLOURS, MOST_CATEGORIES, UNITS, as_label
from kerntest.results.column_summary import ColumnSummary

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_column(axes: "Axes", summary: ColumnSummary, labels: Sequence[str]) -> Array | None:
    """Draw two histograms and return their edges, or else bars of the shares that differ most."""
    labels = list(map(as_label, labels))
    if not summary.is_continuous:
        _draw_bars(axes, summary, labels)
        return None
    remarks = [f"Element {summary.element}"] if summary.element else []
    remarks += [UNITS[summary.variable.kind].capitalize()] if summary.variable.kind in UNITS else []
    for each in summary.shares:
        name = each.label.strip("()").capitalize()
        remarks.append(f"{name}: {each.shares[0]:.1%} and {each.shares[1]:.1%}")
    axes.set(xlabel=". ".join(remarks), ylabel="Share of rows")
    return draw_histograms(axes, summary.numbers, labels)


def draw_histograms(axes: "Axes", columns: list[Array], labels: Sequence[str]) -> Array:
    """Draw two histograms on common bins, and return their edges. Outliers join the end bins."""
    ends = np.array([np.quantile(each, [0.005, 0.995]) for each in columns])
    low, high = ends.min(), ends.max()
    if high - low < 40 and all((each == np.rint(each)).all() for each in columns) and high < 2**50:
        edges = np.arange(np.floor(low), np.ceil(high) + 2) - 0.5
    else:
        bins = int(np.clip(np.sqrt(min(map(len, columns))), 5, 40))
        margin = 0 if high - low > 1e-12 * abs(high) else max(abs(high) * 1e-6, 0.5)
        edges = np.linspace(low - margin, high + margin, bins + 1)
    for values, label, colour in zip(columns, labels, COLOURS, strict=True):
        shares = np.histogram(values.clip(edges[0], edges[-1]), edges)[0] / len(values)
        axes.stairs(shares, edges, fill=True, alpha=0.45, color=colour, label=label)
    return edges


def _draw_bars(axes: "Axes", summary: ColumnSummary, labels: Sequence[str]) -> None:
    shown = summary.shares[:MOST_CATEGORIES]
    for side, (label, colour) in enumerate(zip(labels, COLOURS, strict=True)):
        places, lengths = np.arange(len(shown)) + 0.4 * side - 0.2, [e.shares[side] for e in shown]
        axes.barh(places, lengths, 0.4, color=colour, alpha=0.6, label=label)
    axes.set_yticks(range(len(shown)), [as_label(each.label, 20) for each in shown])
    axes.invert_yaxis()
    axes.set_xlabel("Share of rows")
