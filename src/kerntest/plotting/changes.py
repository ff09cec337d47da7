"""Sizes with their intervals: a forest plot of the columns' changes, and a dependence's profile."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

import numpy as np

from kerntest.plotting.scores import as_percent
from kerntest.plotting.style import COLOURS, as_label
from kerntest.results.changes import Change
from kerntest.results.findings import Profile

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_forest(
    axes: "Axes", changes: Sequence[Change], differing: Collection[object], names: Sequence[str]
) -> None:
    """Place each change in its column's standard deviations, and write it in its own unit."""
    labels = []
    for place, change in enumerate(changes):
        colour = COLOURS[1] if change.column in differing else "0.45"
        if change.spread > 0:
            axes.hlines(place, change.lower / change.spread, change.upper / change.spread, colour)
            axes.plot(change.estimate / change.spread, place, "o", color=colour, markersize=4)
        size, lower, upper = change.texts()
        text = f"{size}{' points' * (change.measure == 'share')} ({lower} to {upper})"
        axes.annotate(text, (1.02, place), xycoords=("axes fraction", "data"), va="center")
        category = f" = {change.category}" if change.category else ""
        labels.append(as_label(f"{change.column}{category}", 32))
    axes.axvline(0, color="black", linewidth=0.6)
    axes.set_yticks(range(len(changes)), labels)
    x, y = (as_label(each, 30) for each in names)
    xlabel = f"Change from {x} to {y},\nin standard deviations of the column"
    axes.set(ylim=(len(changes) - 0.5, -0.5), xlabel=xlabel)


def draw_profile(axes: "Axes", profile: Profile) -> None:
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
