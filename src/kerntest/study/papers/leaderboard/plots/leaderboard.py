"""A page each for power, level and time: a row per method, and a column per problem."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from kerntest.study.plots import FigureJob, Panel
from kerntest.study.plots._style import Style, add_notes
from kerntest.study.table import CsvTable, Row

HEADINGS = {"first": "First half", "second": "Second half"}


@dataclass(frozen=True)
class Measure:
    title: str
    hypothesis: str
    column: str
    colours: str
    text: Callable[[float], str]
    #: Maps a value and its number of trials to between 0, for white, and 1.
    shade: Callable[[float, int], float]


def draw(job: FigureJob, table: CsvTable, style: Style) -> list[Figure]:
    def excess(rate: float, trials: int) -> float:
        return float(rate - job["alpha"]) / math.sqrt(job["alpha"] * (1 - job["alpha"]) / trials)

    measures = [
        Measure("power", "alternative", "rejection_rate", "Blues", "{:.2f}".format, lambda v, _: v),
        Measure(
            f"type-I error at α = {job['alpha']}, red if over 3 standard errors above it",
            "null",
            "rejection_rate",
            "Reds",
            "{:.3f}".format,
            lambda rate, trials: 0.6 * (excess(rate, trials) > 3),
        ),
        Measure(
            "milliseconds per test, on one thread",
            "alternative",
            "seconds",
            "Oranges",
            lambda seconds: f"{1000 * seconds:,.{int(seconds < 0.01)}f}",
            lambda seconds, _: math.log10(max(seconds, 1e-3) / 1e-3) / 4,
        ),
    ]
    return [_page(job, table, style, measure) for measure in measures]


def _page(job: FigureJob, table: CsvTable, style: Style, measure: Measure) -> Figure:
    panels = job["pages"][0]["panels"]
    asked = {row["experiment"]: row["question"] for row in table}
    questions = [
        [panel for panel in panels if asked[panel["experiment"]] == question]
        for question in table.distinct("question")
    ]
    heights = [len(_methods(each)) + 3.2 for each in questions]
    figure = Figure(figsize=(style.width * 1.2, 0.2 * sum(heights) + 1.3), layout="constrained")
    figure.suptitle(f"{job['title']}: {measure.title}")
    grid = figure.subplots(len(questions), height_ratios=heights, squeeze=False)[:, 0]
    width = max(map(len, questions)) + 2.4
    for axes, shown in zip(grid, questions, strict=True):
        axes.set(xlim=(-1.4, width), ylim=(len(_methods(shown)), -3.2))
        axes.axis("off")
        _block(axes, shown, table, measure)
    most = max(table.column("trials"))
    add_notes(figure, job, f"{most} trials, or the number in brackets.")
    return figure


def _methods(panels: list[Panel]) -> list[str]:
    return list(dict.fromkeys(method for panel in panels for method in panel["methods"]))


def _block(axes: Axes, panels: list[Panel], table: CsvTable, measure: Measure) -> None:
    """Draw one question's methods, in the order of their power on the second half."""

    def mean_power(method: str) -> float:
        rows = table.where(method=method, hypothesis="alternative", experiment=second)
        return sum(rows.column("rejection_rate")) / len(second)

    second = [panel["experiment"] for panel in panels if panel["half"] == "second"]
    methods = sorted(_methods(panels), key=mean_power, reverse=True)
    for line, method in enumerate(methods):
        weight = "bold" if method == "auto" else "normal"
        axes.text(-0.1, line + 0.5, method, ha="right", va="center", weight=weight)
    left, most = 0.0, max(table.column("trials"))
    for half, heading in HEADINGS.items():
        own = [panel for panel in panels if panel["half"] == half]
        axes.text(left + (len(own) + 1) / 2, -2.6, heading, ha="center", weight="bold")
        for column, title in enumerate([*(panel["title"] for panel in own), "Mean"]):
            axes.text(left + column + 0.5, -0.2, title, ha="center", va="bottom", size="small")
        for line, method in enumerate(methods):
            rows = table.where(method=method, hypothesis=measure.hypothesis)
            found = [rows.where(experiment=panel["experiment"]) for panel in own]
            for column, row in ((at, each[0]) for at, each in enumerate(found) if each):
                fewer = f" ({row['trials']})" if row["trials"] < most else ""
                _cell(axes, (left + column, line), measure, row, fewer)
            if all(found):
                mean = {measure.column: _mean([each[0] for each in found], measure.column)}
                mean["trials"] = len(own) ** 2 / sum(1 / each[0]["trials"] for each in found)
                _cell(axes, (left + len(own), line), measure, mean, "")
        left += len(own) + 1.3


def _cell(axes: Axes, corner: tuple[float, float], measure: Measure, row: Row, note: str) -> None:
    value = row[measure.column]
    shade = min(measure.shade(value, row["trials"]), 1.0)
    colour = colormaps[measure.colours](0.85 * shade)
    axes.add_patch(Rectangle(corner, 1, 1, facecolor=colour, edgecolor="white"))
    ink, (left, top) = "white" if shade > 0.7 else "black", corner
    text = measure.text(value) + note
    axes.text(left + 0.5, top + 0.55, text, ha="center", va="center", size="small", color=ink)


def _mean(rows: list[Row], column: str) -> float:
    return sum(float(row[column]) for row in rows) / len(rows)
