"""A function of rows in both samples: its histograms, or bars if it is an indicator."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from kerntest.arrays import Array, Mask
from kerntest.plotting.columns import draw_histograms
from kerntest.plotting.outliers import clip_outliers
from kerntest.plotting.style import COLOURS, counted_share
from kerntest.results.column_summary import deviances

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: A difference is in a tail if its clearest threshold cuts off less than this share of the rows.
TAIL = 0.1
BINS = 40


def draw_scores(axes: "Axes", scores: Sequence[Array], name: str, labels: Sequence[str]) -> None:
    """Draw each sample's `scores`, which are NaN for rows that have none."""
    known = [each[np.isfinite(each)] for each in scores]
    if all(np.isin(each, (0, 1)).all() for each in known):
        draw_shares(axes, [each == 1 for each in scores], name, labels)
        return
    known, remark = clip_outliers(known)
    if not all(map(len, known)) or _differ_in_a_tail(known):
        _draw_log_histograms(axes, known, labels)
    else:
        draw_histograms(axes, known, labels)
    axes.set_xlabel(name + remark)
    label_shares(axes)


def draw_shares(axes: "Axes", inside: Sequence[Mask], name: str, labels: Sequence[str]) -> None:
    """Draw a bar for each sample: the share of its rows that are `inside`."""
    bars = axes.barh([0, 1], [each.mean() for each in inside], 0.6, color=COLOURS, alpha=0.8)
    axes.bar_label(bars, list(map(counted_share, inside)), padding=4)
    axes.set_yticks([0, 1], labels)
    axes.set(xlabel=f"{name} (share of rows)", ylim=(1.6, -0.6), xmargin=0.35)
    axes.set_xlim(left=0)
    axes.xaxis.set_major_formatter(as_percent)


def label_shares(axes: "Axes") -> None:
    """Give two histograms their legend, and an axis of percentages."""
    axes.set_ylabel("Share of rows" + "\n(log scale)" * (axes.get_yscale() == "log"))
    axes.yaxis.set_major_formatter(as_percent)
    axes.legend(fontsize="small")


def _differ_in_a_tail(scores: Sequence[Array]) -> bool:
    ascending, sizes = list(map(np.sort, scores)), np.array([len(each) for each in scores])
    thresholds = np.unique(np.concatenate(scores))
    below = np.column_stack([each.searchsorted(thresholds, "right") for each in ascending])
    share = below[deviances(below, sizes).argmax()].sum() / sizes.sum()
    return bool(min(share, 1 - share) < TAIL)


def _draw_log_histograms(axes: "Axes", scores: Sequence[Array], labels: Sequence[str]) -> None:
    """Draw the whole range, on a scale on which a single row shows."""
    pooled = np.concatenate(scores)
    edges = np.linspace(pooled.min(), pooled.max(), BINS + 1)
    for values, label, colour in zip(scores, labels, COLOURS, strict=True):
        shares = np.histogram(values, edges)[0] / max(len(values), 1)
        axes.stairs(shares, edges, fill=True, alpha=0.45, color=colour, label=label)
    axes.set(yscale="log", ylim=(0.4 / max(map(len, scores)), 1.2))
    axes.minorticks_off()


def as_percent(share: float, position: float) -> str:
    return f"{np.format_float_positional(100 * share, 3, fractional=False, trim='-')}%"
