"""The pictures that need no rows."""

from typing import TYPE_CHECKING

import numpy as np

from kerntest.plotting.scores import as_percent
from kerntest.plotting.style import COLOURS, UNITS, as_label
from kerntest.results.charts import Chart, Histogram, Profile, Quantiles, SideBySide

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Okabe and Ito's palette, and grey for the other categories.
CATEGORY_COLOURS = (*COLOURS, "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "0.7")


def chart_height(chart: Chart) -> float:
    """In inches."""
    if isinstance(chart, SideBySide):
        return 1.0 + 0.2 * len(chart.samples)
    return 2.0 if isinstance(chart, Histogram) else 3.0


def draw_chart(axes: "Axes", chart: Chart) -> None:
    match chart:
        case Profile():
            _profile(axes, chart)
        case Histogram():
            _histogram(axes, chart)
        case SideBySide():
            _side_by_side(axes, chart)
        case Quantiles():
            _quantiles(axes, chart)


def _profile(axes: "Axes", profile: Profile) -> None:
    places = np.arange(len(profile.ticks))
    for side, (name, (means, errors)) in enumerate(profile.lines.items()):
        style = "o-" if profile.is_ordered else "o"
        label, halves = as_label(name, 30), 2 * np.array(errors)
        axes.errorbar(
            places + 0.08 * side, means, halves, fmt=style, ms=4, color=COLOURS[side], label=label
        )
    is_crowded = sum(map(len, profile.ticks)) > 70
    axes.set_xticks(
        places, [as_label(each, 20) for each in profile.ticks], rotation=30 * is_crowded
    )
    ylabel = "\n".join(as_label(line, 34) for line in profile.ylabel.replace("`", "").split("\n"))
    axes.set(xlabel=as_label(profile.xlabel.replace("`", ""), 80), ylabel=ylabel)
    if not profile.is_ordered:
        axes.set_xlim(-0.5, len(places) - 0.5)
    if profile.of_shares:
        axes.yaxis.set_major_formatter(as_percent)
    if len(profile.lines) > 1:
        axes.legend(fontsize="small")


def _histogram(axes: "Axes", chart: Histogram) -> None:
    axes.stairs(chart.shares, chart.edges, fill=True, alpha=0.6, color=COLOURS[1])
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set(xlabel=as_label(chart.label.replace("`", ""), 90), ylabel="Share of pairs")
    axes.yaxis.set_major_formatter(as_percent)


def _side_by_side(axes: "Axes", chart: SideBySide) -> None:
    places, values = np.arange(len(chart.samples)), chart.values.T
    if chart.categories:
        for name, own, end, colour in zip(
            chart.categories, values, values.cumsum(axis=0), CATEGORY_COLOURS, strict=False
        ):
            axes.barh(places, own, 0.7, end - own, color=colour, label=as_label(name, 14))
        axes.xaxis.set_major_formatter(as_percent)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="x-small", handlelength=1)
        axes.set(xlim=(0, 1), xlabel="Share of rows")
    else:
        axes.hlines(places, values[0], values[4], COLOURS[0], linewidth=0.8)
        axes.hlines(places, values[1], values[3], COLOURS[0], linewidth=6)
        axes.plot(values[2], places, "o", color="white", markeredgecolor="black", markersize=4)
        unit = UNITS.get(chart.variable.kind)
        axes.set_xlabel(f"Median, middle 50% and 90%{f', in {unit}' * bool(unit)}")
    axes.set_yticks(places, [as_label(each, 24) for each in chart.samples])
    axes.set_ylim(len(places) - 0.5, -0.5)


def _quantiles(axes: "Axes", chart: Quantiles) -> None:
    band = "Where the model puts 95% of each quantile"
    axes.fill_between(chart.model, chart.lower, chart.upper, color="0.85", label=band)
    axes.plot(chart.model, chart.model, color="0.3", linewidth=0.8)
    is_out = (chart.data < chart.lower) | (chart.data > chart.upper)
    axes.scatter(chart.model, chart.data, 9, np.array(COLOURS)[is_out * 1], zorder=3)
    axes.set(xlabel="The model's quantiles", ylabel=as_label(chart.label.replace("`", ""), 34))
    axes.legend(loc="upper left", fontsize="small")
