"""Grids of panels, each with a curve and a 95% band per method."""

import math
import textwrap
from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from kerntest.study.plots import FigureJob, Page, Panel
from kerntest.study.plots._style import NOTE_CHARACTERS_PER_INCH, Style, scale_note
from kerntest.study.table import CsvTable

Y_LABELS = {
    "type1": "Type-I error",
    "type2": "Type-II error",
    "power": "Power",
    "rejection": "Rejection rate",
    "tpr": "True positive rate",
    "fpr": "False positive rate",
    "fdr": "False discovery rate",
    "time": "Seconds",
}
PANEL_HEIGHT = 1.75
NOTE_LINE_HEIGHT = 0.125
PUBLISHED: dict[str, Any] = {
    "linestyle": "none",
    "markerfacecolor": "none",
    "markersize": 5,
    "alpha": 0.7,
}


def draw(job: FigureJob, table: CsvTable, style: Style) -> list[Figure]:
    return [draw_page(job, page, table, style)[0] for page in job["pages"]]


def draw_page(
    job: FigureJob, page: Page, table: CsvTable, style: Style, spare: int = 0
) -> tuple[Figure, list[Axes]]:
    """Return the page, and `spare` empty axes that follow its panels."""
    panels, columns = page["panels"], job["columns"]
    rows = math.ceil((len(panels) + spare) / columns)
    width = style.width * {1: 0.7, 4: 1.25}.get(columns, 1)
    note = textwrap.fill(_notes(job, panels, table, style), int(width * NOTE_CHARACTERS_PER_INCH))
    note_height = NOTE_LINE_HEIGHT * (note.count("\n") + 1) + 0.1
    height = rows * PANEL_HEIGHT * (1 if rows > 1 else 1.3) + 0.7
    figure = Figure(figsize=(width, height + note_height), layout="constrained")
    figure.suptitle(page["title"], wrap=True)
    top, bottom = figure.subfigures(
        2, 1, squeeze=False, height_ratios=[height, note_height]
    ).ravel()
    bottom.text(0.5, 0.95, note, ha="center", va="top", fontsize="small", color="0.25")
    grid = list(top.subplots(rows, columns, squeeze=False).ravel())
    for unused in grid[len(panels) + spare :]:
        unused.remove()
    lines: dict[str, Line2D] = {}
    for index, (axes, panel) in enumerate(zip(grid, panels, strict=False)):
        lines |= _draw_panel(axes, panel, rows_of(panel, table), style, job["alpha"])
        if index % columns == 0 or panel["y"] != panels[index - 1]["y"]:
            axes.set_ylabel(Y_LABELS[panel["y"]])
    if any("published" in row for row in table):
        lines["Published"] = Line2D([], [], color="0.3", marker="o", **PUBLISHED)
    legend_rows = math.ceil(sum(len(label) + 6 for label in lines) / (width * 14.5))
    legend_columns = math.ceil(len(lines) / legend_rows)
    top.legend(lines.values(), lines.keys(), loc="outside lower center", ncols=legend_columns)
    return figure, grid[len(panels) : len(panels) + spare]


def rows_of(panel: Panel, table: CsvTable) -> CsvTable:
    rows = table.where(experiment=panel["experiment"], method=panel["methods"])
    return rows.where(kernels=[panel["kernels"], None]) if "kernels" in panel else rows


def _draw_panel(
    axes: Axes, panel: Panel, shown: CsvTable, style: Style, alpha: float
) -> dict[str, Line2D]:
    lines = {}
    for order, method in enumerate(panel["methods"]):
        curve = shown.where(method=method)
        x = curve.column(panel["x"])
        value, lower, upper = heights(curve, panel["y"])
        look = style.line(method)
        label = look["label"] + ("" if curve[0]["valid"] else " (invalid)")
        opacity = 0.18 if len(panel["methods"]) < 6 or curve[0]["trials"] > 1000 else 0.09
        axes.fill_between(x, lower, upper, color=look["color"], alpha=opacity, linewidth=0)
        # The first method is the figure's subject, so it lies on top.
        lines[label] = axes.plot(x, value, zorder=3 - order / 100, clip_on=False, **look)[0]
        if published := CsvTable(row for row in curve if "published" in row):
            points = published.column(panel["x"]), published.column("published")
            axes.plot(*points, clip_on=False, **(look | PUBLISHED))
    _scale_y(axes, panel["y"], shown, alpha)
    _scale_x(axes, panel, shown.distinct(panel["x"]))
    axes.set(title=panel.get("title", ""), xlabel=panel.get("xlabel", panel["x"]))
    return lines


def heights(curve: CsvTable, y: str) -> tuple[Any, Any, Any]:
    """Return a curve with the lower and upper edge of its band."""
    if y == "time":
        seconds, error = (np.array(curve.column(name)) for name in ("seconds", "seconds_error"))
        return seconds, np.maximum(seconds - 1.96 * error, seconds / 3), seconds + 1.96 * error
    if y in ("tpr", "fpr", "fdr"):
        mean, error = (np.array(curve.column(name)) for name in (y, f"{y}_error"))
        return mean, mean - 1.96 * error, mean + 1.96 * error
    rate, lower, upper = (np.array(curve.column(n)) for n in ("rejection_rate", "lower", "upper"))
    return (1 - rate, 1 - upper, 1 - lower) if y == "type2" else (rate, lower, upper)


def _scale_y(axes: Axes, y: str, shown: CsvTable, alpha: float) -> None:
    if y == "time":
        axes.set_yscale("log")
        return
    axes.axhline(1 - alpha if y == "type2" else alpha, color="0.5", linewidth=0.6, linestyle=":")
    rates, _, uppers = heights(shown, y)
    if y not in ("type1", "fpr", "fdr"):
        axes.set_ylim(0, 1)
    elif rates.max() < 4 * alpha:
        axes.set_ylim(0, max(2 * alpha, 1.05 * uppers.max()))
    else:
        # Linear where valid tests lie, and logarithmic up to where invalid ones do.
        axes.set_yscale("symlog", linthresh=2 * alpha, linscale=1)
        ticks = [0, alpha, 2 * alpha, 0.3, 1]
        axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
        axes.set_ylim(0, 1)


def _scale_x(axes: Axes, panel: Panel, positions: list[Any]) -> None:
    if panel.get("xscale") == "log":
        axes.set_xscale("log")
    elif isinstance(positions[0], str):
        return
    elif len(positions) <= 6 and (np.diff(positions) > np.ptp(positions) / 8).all():
        axes.set_xticks(positions, [f"{position:g}" for position in positions])
    else:
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=4))


def _notes(job: FigureJob, panels: list[Panel], table: CsvTable, style: Style) -> str:
    timed = CsvTable(
        row for panel in panels if panel["y"] == "time" for row in rows_of(panel, table)
    )
    rates = CsvTable(
        row for panel in panels if panel["y"] != "time" for row in rows_of(panel, table)
    )
    notes = [
        scale_note(job),
        f"Trials per point: {_trial_counts(rates, style)}." if rates else "",
        f"Timed runs per point: {_trial_counts(timed, style)}." if timed else "",
        "Bands are 95% intervals.",
        f"The dotted line is a test with no power, at α = {job['alpha']:g}.",
        _solver_note(rates),
        job["note"],
        *job["caveats"],
    ]
    return " ".join(filter(None, notes))


def _solver_note(rows: CsvTable) -> str:
    checked = CsvTable(row for row in rows if "solver_gap" in row)
    if not checked:
        return ""
    trials, gap = sum(checked.column("solver_trials")), max(checked.column("solver_gap"))
    return f"On {trials} trials, OST's p-values differ from cvxpy's by at most {gap:.0e}."


def _trial_counts(rows: CsvTable, style: Style) -> str:
    """Return the usual number of trials, and the methods that have another."""
    by_count = defaultdict(list)
    for method in rows.distinct("method"):
        counts = sorted(rows.where(method=method).distinct("trials"), reverse=True)
        by_count[" or ".join(f"{count:,}" for count in counts)].append(style.line(method)["label"])
    usual = max(by_count, key=lambda count: len(by_count[count]))
    others = (f"{n} for {', '.join(labels)}" for n, labels in by_count.items() if n != usual)
    return "; ".join([usual, *others])
