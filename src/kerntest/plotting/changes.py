"""A forest plot of the columns' changes, with their intervals."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from kerntest.plotting.style import COLOURS, as_label
from kerntest.results.changes import Change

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
        labels.append(as_label(change.label, 44))
    axes.axvline(0, color="black", linewidth=0.6)
    axes.set_yticks(range(len(changes)), labels)
    x, y = (as_label(each, 30) for each in names)
    xlabel = f"Change from {x} to {y},\nin standard deviations of the column"
    axes.set(ylim=(len(changes) - 0.5, -0.5), xlabel=xlabel)
