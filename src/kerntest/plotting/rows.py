"""Single rows as points: strips along one feature, or scatter plots of two."""

from collections.abc import Sequence
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from kerntest.arrays import Array, Integers, Mask
from kerntest.plotting.features import JITTER, PlottedFeature
from kerntest.plotting.outliers import clip_outliers
from kerntest.plotting.style import COLOURS, counted_share

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Of each sample, this many ordinary rows are drawn, and this many marked ones.
MOST_PLAIN, MOST_MARKED = 1500, 20_000
#: Of the other rows, one is drawn in each occupied bin of a grid that has this many along an axis.
BINS = 80


def draw_strips(axes: "Axes", feature: PlottedFeature, labels: Sequence[str]) -> None:
    """Draw a jittered strip for each sample, with the rows of the interval highlighted."""
    rng, marked = np.random.default_rng(0), feature.marked()
    for side, (places, own) in enumerate(zip(feature.places(rng), marked, strict=True)):
        points = np.column_stack([places, side + rng.uniform(-JITTER, JITTER, len(places))])
        _draw_points(axes, points, own, COLOURS[side], MOST_PLAIN, rng, binned=1)
    shade(axes, feature)
    names = [f"{label}\n{counted_share(own)}" for label, own in zip(labels, marked, strict=True)]
    axes.set_yticks([0, 1], names)
    axes.set_ylim(1.5, -0.5)
    feature.label(axes.xaxis)


def draw_scatters(
    panels: Sequence["Axes"], across: PlottedFeature, up: PlottedFeature, labels: Sequence[str]
) -> None:
    """Draw each sample in one of two `panels` that share their axes, and outline the cell."""
    from matplotlib.patches import Rectangle

    rng = np.random.default_rng(0)
    (lefts, across_remark), (heights, up_remark) = (
        clip_outliers(each.places(rng)) if each.is_number else (each.places(rng), "")
        for each in (across, up)
    )
    samples = [np.column_stack(each) for each in zip(lefts, heights, strict=True)]
    marked = [left & right for left, right in zip(across.marked(), up.marked(), strict=True)]
    # Equally many points make the panels' densities comparable, unless one sample is tiny.
    most = int(np.clip(min(map(len, samples)), MOST_PLAIN // 3, MOST_PLAIN))
    for axes, points, own, colour in zip(panels, samples, marked, COLOURS, strict=True):
        _draw_points(axes, points, own, colour, most, rng, binned=2)
    across.label(panels[0].xaxis, across_remark)
    across.label(panels[1].xaxis, across_remark)
    up.label(panels[0].yaxis, up_remark)
    limits = panels[0].get_xlim(), panels[0].get_ylim()
    boxes = list(product(across.spans(limits[0]), up.spans(limits[1])))
    for axes, label, own in zip(panels, labels, marked, strict=True):
        axes.set_title(f"{label}: {counted_share(own)}" if boxes else label, size="medium")
        for (left, right), (low, high) in boxes:
            box = Rectangle((left, low), right - left, high - low, fill=False, clip_on=False)
            axes.add_patch(box).set(linestyle="--", zorder=4)
        if not across.is_number:
            axes.tick_params("x", labelrotation=90 * (len(axes.get_xticks()) > 3))


def shade(axes: "Axes", feature: PlottedFeature) -> None:
    """Shade the feature's interval along the horizontal axis. A single value becomes a line."""
    axes.set_xlim(limits := axes.get_xlim())
    for low, high in feature.spans(limits):
        axes.axvspan(low, high, facecolor="0.92", edgecolor="0.6", linestyle="--", zorder=0)


def _draw_points(
    axes: "Axes",
    points: Array,
    marked: Mask,
    colour: str,
    most: int,
    rng: np.random.Generator,
    *,
    binned: int,
) -> None:
    """Draw about `most` of the (n, 2) `points`, any that lie apart, and those that are `marked`.

    Whether a point lies apart is told by its first `binned` coordinates.
    """
    order = rng.permutation(np.flatnonzero(np.isfinite(points).all(axis=1)))
    plain, chosen = order[~marked[order]], order[marked[order]]
    apart = _first_of_each_bin(points[plain, :binned])
    across, up = points[np.append(plain[:most], plain[apart[apart >= most]])].T
    axes.scatter(across, up, s=7, c=colour, alpha=0.35, linewidths=0, rasterized=True)
    across, up = points[chosen[:MOST_MARKED]].T
    few = len(chosen) <= 200
    axes.scatter(
        across,
        up,
        s=24 if few else 7,
        c=colour,
        edgecolors="black",
        linewidths=0.6 if few else 0.2,
        rasterized=True,
        zorder=3,
        gid="marked",
    )


def _first_of_each_bin(points: Array) -> Integers:
    if not len(points):
        return np.empty(0, np.intp)
    widths = np.ptp(points, axis=0)
    bins = ((points - points.min(axis=0)) / np.where(widths, widths, 1) * BINS).astype(np.intp)
    return np.unique(bins @ (BINS + 1) ** np.arange(points.shape[1]), return_index=True)[1]
