"""Rejection rates with their intervals: a band per `case`, and a panel per `set` of problems.

Where the rows name their `panel`, each set has a page of its own. A panel of rows without a rate
shows their `seconds`.
"""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kerntest.study.plots import FigureJob
from kerntest.study.plots._style import Style, add_notes
from kerntest.study.table import CsvTable, Row

INCHES_PER_RATE = 0.1
TRIALS = {"alternative": "Trials per problem", "null": "Under the null"}
SETS = {"tuning": "Tuning set", "held out": "Held-out set"}


def draw(job: FigureJob, table: CsvTable, style: Style) -> list[Figure]:
    if not any("panel" in row for row in table):
        return [_page(job, table, style, job["title"], panels_by="set")]
    return [
        _page(job, table.where(set=name), style, f"{job['title']}: {SETS[name].lower()}", "panel")
        for name in table.distinct("set")
    ]


def _page(job: FigureJob, table: CsvTable, style: Style, title: str, panels_by: str) -> Figure:
    shown = CsvTable(row for row in table if "case" in row)
    listed = (method for panel in job["pages"][0]["panels"] for method in panel["methods"])
    # Published rates are of methods that no panel lists.
    methods = [
        m for m in dict.fromkeys([*listed, *shown.column("method")]) if shown.where(method=m)
    ]
    cases = {row["case"]: row.get("source") for row in shown}
    panels = list(dict.fromkeys(row.get(panels_by) for row in shown))
    height = INCHES_PER_RATE * (len(methods) + 0.6) * len(cases) + 2
    figure = Figure(figsize=(style.width, height), layout="constrained")
    grid = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, name in zip(grid, panels, strict=True):
        axes.set_title(SETS.get(name or "", name or ""))
        for band, case in enumerate(cases):
            axes.axhspan(band - 0.5, band + 0.5, color="0.95" if band % 2 else "none", zorder=0)
            rows = shown.where(case=case, **{panels_by: name})
            for row in rows:
                place = band + (methods.index(row["method"]) + 1) / (len(methods) + 1) * 1.1 - 0.55
                (_rate if "rejection_rate" in row else _time)(axes, row, place, style)
            _references(axes, rows, band, job["alpha"])
        axes.set_ylim(len(cases) - 0.5, -0.5)
        _x_axis(axes, shown.where(**{panels_by: name}))
        axes.grid(False, axis="y")
        axes.tick_params(axis="y", length=0)
    labels = ["\n".join(filter(None, pair)) for pair in cases.items()]
    grid[0].set_yticks(range(len(cases)), labels)
    for label in grid[0].get_yticklabels():
        label.set_fontweight("bold" if label.get_text().startswith("Mean") else "normal")
    legend: dict[str, Artist] = {}
    for axes in grid:
        handles, names = axes.get_legend_handles_labels()
        legend.update(zip(names, handles, strict=True))
    figure.legend(
        list(legend.values()),
        list(legend),
        loc="outside upper center",
        ncols=6,
        title=title,
        title_fontsize="large",
    )
    trials = (
        f"{words}: {_trials(cells, methods, style)}."
        for hypothesis, words in TRIALS.items()
        if (
            cells := CsvTable(
                row for row in table.where(hypothesis=hypothesis) if "experiment" in row
            )
        )
    )
    add_notes(figure, job, "Bars are 95% intervals.", *trials)
    return figure


def _x_axis(axes: Axes, rows: CsvTable) -> None:
    if "rejection_rate" not in rows[0]:
        seconds = rows.column("seconds")
        axes.set(xscale="log", xlim=(min(seconds) / 3, 3 * max(seconds)), xlabel="Seconds per test")
        axes.minorticks_off()
        return
    # On the whole range, levels could not be told from α.
    end = max(rows.column("upper")) if rows.distinct("hypothesis") == ["null"] else 1
    axes.set(xlim=(-0.02 * end, 1.02 * end), xlabel="Rejection rate")


def _rate(axes: Axes, row: Row, place: float, style: Style) -> None:
    line, rate = style.line(row["method"]), row["rejection_rate"]
    axes.plot([row["lower"], row["upper"]], [place, place], color=line["color"], linewidth=0.7)
    _point(axes, rate, f"{rate:.2f}", place, line)


def _time(axes: Axes, row: Row, place: float, style: Style) -> None:
    _point(axes, row["seconds"], f"{row['seconds']:.3f}", place, style.line(row["method"]))


def _point(axes: Axes, value: float, text: str, place: float, line: dict[str, Any]) -> None:
    """Mark a value, and write it to the right of the panel."""
    axes.plot(value, place, **line)[0].set_linestyle("none")
    beside = axes.get_yaxis_transform()
    axes.text(1.01, place, text, va="center", size=6, color=line["color"], transform=beside)


def _references(axes: Axes, rows: CsvTable, band: int, alpha: float) -> None:
    ends = band - 0.5, band + 0.5
    if rows and "published" in rows[0]:
        best = rows[0]["published"]
        axes.vlines(best, *ends, "black", linewidth=1, label="Best published", zorder=1)
        axes.text(1.11, band, f"{best:.2f}", va="center", size=7)
    if rows.where(hypothesis="null"):
        axes.vlines(alpha, *ends, "black", ":", linewidth=1, label=f"α = {alpha}", zorder=1)


def _trials(cells: CsvTable, methods: list[str], style: Style) -> str:
    """Say how many trials each method ran on a single problem."""
    by_count: dict[str, list[str]] = {}
    for method in (method for method in methods if cells.where(method=method)):
        trials = cells.where(method=method).column("trials")
        count = " to ".join(map(str, sorted({min(trials), max(trials)})))
        by_count.setdefault(count, []).append(style.line(method)["label"])
    counts = (f"{count} for {', '.join(names)}" for count, names in by_count.items())
    return "; ".join(counts)
