"""A benchmark's four panels: level, mean power, power against time, and time against n."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from kerntest.study.bench.names import Names
from kerntest.study.bench.summary import Summary
from kerntest.study.plots._style import Style
from kerntest.study.report.comparisons import LEVEL_LIMIT
from kerntest.study.table import Row

#: A journal's column and the page's width, and the height of a method's row, in inches.
COLUMN, PAGE, ROW = 3.25, 9.0, 0.115
REFERENCE_LOOKS = [("blue", "s"), ("green", "^"), ("purple", "D")]


def draw(summary: Summary, style: Style, names: Names, *, wide: bool) -> Figure:
    """Stack the panels in a column for a paper, or set them side by side for a screen."""
    ranking = 0.6 + ROW * len(summary["standings"])
    figure = Figure(
        (PAGE, max(ranking + 0.6, 4.0)) if wide else (COLUMN, 4.4 + ranking), layout="constrained"
    )
    if wide:
        axes = figure.subplot_mosaic("aab;cdb", width_ratios=[1, 1, 1.3], height_ratios=[1, 1.4])
    else:
        # Apart, so that the long labels of the first two panels do not narrow the last two.
        halves = figure.add_gridspec(2, height_ratios=[1.3 + ranking, 3.1])
        top, bottom = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
        axes = top.subplot_mosaic("a;b", height_ratios=[0.75, ranking - 0.5])
        axes |= bottom.subplot_mosaic("c;d")
    chosen = names.styles.get(summary["method"], {}).get("color", "vermillion")
    colour = style.palette.get(chosen, chosen)
    _level(axes["a"], summary, colour)
    _ranking(axes["b"], summary, names, colour)
    looks = [(colour, "o"), *((style.palette[name], marker) for name, marker in REFERENCE_LOOKS)]
    _times(axes["c"], axes["d"], summary["times"], names, looks)
    return figure


def _level(axes: Axes, summary: Summary, colour: str) -> None:
    rows = summary["level_by_problem"]
    for place, row in enumerate(rows):
        if row["status"] == "done":
            _interval(axes, place, row["rejection_rate"], row, color=colour)
        else:
            axes.annotate(
                row["status"],
                (0.02, place),
                xycoords=("axes fraction", "data"),
                va="center",
                size="small",
            )
    axes.axvline(summary["alpha"], color="0.4", linewidth=0.6, linestyle=":")
    axes.axvline(LEVEL_LIMIT, color="0.4", linewidth=0.6)
    _label_rows(axes, [row["title"].partition(",")[0] for row in rows])
    widest = max([0.1, *(1.03 * row.get("upper", 0) for row in rows)])
    axes.set(xlim=(0, widest), xlabel=f"Type-I error (level: {summary['level']})")


def _ranking(axes: Axes, summary: Summary, names: Names, colour: str) -> None:
    rows = summary["standings"]
    for place, row in enumerate(rows):
        look = {"color": colour if row["method"] == summary["method"] else "0.3"}
        marker = "o" if row["rank"] else "x"
        _interval(axes, place, row["power"], row, marker=marker, **look)
    _label_rows(axes, [names[row["method"]] for row in rows])
    own = [row["method"] for row in rows].index(summary["method"])
    axes.get_yticklabels()[own].set(color=colour, weight="bold")
    count = len(summary["power_by_problem"])
    axes.set(xlim=(0, 1), xlabel=f"Mean power on {count} problem{'s' * (count > 1)}")


def _times(
    by_time: Axes, by_size: Axes, rows: list[Row], names: Names, looks: list[tuple[str, str]]
) -> None:
    timed = [row for row in rows if row["seconds"]]
    methods = dict.fromkeys(row["method"] for row in rows)
    for order, (method, (colour, marker)) in enumerate(zip(methods, looks, strict=False)):
        own = [row for row in timed if row["method"] == method]
        known = [row for row in own if row["status"] == "done"]
        look: Row = {"color": colour, "marker": marker, "zorder": 3 - order / 10}
        label = names[method] + ("" if own else " (no times)")
        by_size.plot(*([row[key] for row in own] for key in ("n", "seconds")), label=label, **look)
        seconds, power = ([row[key] for row in known] for key in ("seconds", "rejection_rate"))
        by_time.plot(seconds, power, clip_on=False, **look)
        lower, upper = ([row[key] for row in known] for key in ("lower", "upper"))
        by_time.vlines(seconds, lower, upper, color=colour, linewidth=0.5)
    sizes = sorted({row["n"] for row in rows})
    by_time.set(xlabel="Seconds per test", ylabel="Power", ylim=(0, 1))
    by_size.set(xscale="log", xlabel="Sample size $n$", ylabel="Seconds per test")
    if timed:
        powers = [math.log10(row["seconds"]) for row in timed]
        decades = 10.0 ** math.floor(min(powers)), 10.0 ** math.floor(max(powers) + 1)
        by_time.set(xscale="log", xlim=decades)
        by_size.set(yscale="log", ylim=decades)
        by_time.xaxis.set_minor_locator(NullLocator())
        by_size.yaxis.set_minor_locator(NullLocator())
    by_size.set_xticks(sizes, list(map(str, sizes)))
    by_size.xaxis.set_minor_locator(NullLocator())
    by_size.legend(
        loc="lower center", bbox_to_anchor=(0.45, 1), ncols=2, fontsize="small", borderaxespad=0
    )


def _interval(
    axes: Axes, place: int, value: float, row: Row, marker: str = "o", *, color: str
) -> None:
    axes.hlines(place, row["lower"], row["upper"], color=color, linewidth=0.8)
    axes.plot(value, place, marker=marker, color=color, clip_on=False)


def _label_rows(axes: Axes, labels: list[str]) -> None:
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
