"""A page each for power, level and time: a row per method, and a column per problem."""

import math
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from kerntest.study.bench.names import Names, as_text
from kerntest.study.plots import FigureJob
from kerntest.study.plots._style import Style, add_notes
from kerntest.study.report.comparisons import LEVEL_LIMIT
from kerntest.study.table import CsvTable, Row

#: The rows that a block's headings take, and the columns of its methods' names.
HEAD, NAMES = 3.4, 2.2


@dataclass(frozen=True)
class Page:
    title: str
    note: str
    hypothesis: str
    colours: str
    #: From a row to its text, and a shade between 0, for white, and 1.
    cell: Callable[[Row], tuple[str, float]]
    #: The heading of a last column, and its cell for any row of a method.
    total: tuple[str, Callable[[Row], tuple[str, float]]] | None = None


def draw(job: FigureJob, table: CsvTable, style: Style) -> list[Figure]:
    def power(row: Row) -> tuple[str, float]:
        return f"{row['rejection_rate']:.2f}{fewer(row)}", row["rejection_rate"] * ("rank" in row)

    def fewer(row: Row) -> str:
        most = max(
            each.get("trials", 0) for each in table if each["experiment"] == row["experiment"]
        )
        return f" ({row['trials']})" if row["trials"] < most else ""

    def time(row: Row) -> tuple[str, float]:
        if "seconds" not in row:
            return "no time", 0
        seconds, mark = row["seconds"], "" if row["recorded"] else "*"
        text = f"{1000 * seconds:,.{int(seconds < 0.01)}f}{mark}"
        return text, math.log10(max(seconds, 1e-3) / 1e-3) / 4

    brackets = "Slow methods have the fewer trials in brackets."
    pages = [
        Page(
            "power",
            f"{brackets} A problem without an answer counts as 0. "
            "A method whose level fails is not ranked.",
            "alternative",
            "Blues",
            power,
            ("Mean", lambda row: (f"{row['mean_power']:.2f}", row["mean_power"] * ("rank" in row))),
        ),
        Page(
            f"type-I error at α = {job['alpha']}",
            f"{brackets} Red rates have a 95% interval above {LEVEL_LIMIT}.",
            "null",
            "Reds",
            lambda row: (
                f"{row['rejection_rate']:.3f}{fewer(row)}",
                0.6 * (row["lower"] > LEVEL_LIMIT),
            ),
            ("Level", lambda row: (row["level"], 0.6 * (row["level"] == "fails"))),
        ),
        Page(
            "median milliseconds per test, on one thread",
            "Times with * are this machine's, and cannot be compared with the record's others.",
            "alternative",
            "Oranges",
            time,
        ),
    ]
    return [_page(job, table, style, page) for page in pages]


def _page(job: FigureJob, table: CsvTable, style: Style, page: Page) -> Figure:
    boards = job["options"]["boards"]
    rows = [
        table.where(question=b["cases"][0]["question"], hypothesis=page.hypothesis) for b in boards
    ]
    heights = [len(each.distinct("method")) + HEAD for each in rows]
    width = NAMES + 1 + max(5, *(len(each.distinct("experiment")) for each in rows))
    size = max(style.width, 0.72 * width), 0.165 * sum(heights) + 1.0
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle(f"{job['title']}: {page.title}")
    grid = figure.subplots(len(boards), height_ratios=heights, squeeze=False)[:, 0]
    for axes, board, shown, height in zip(grid, boards, rows, heights, strict=True):
        axes.set(xlim=(-NAMES, width - NAMES), ylim=(height - HEAD, -HEAD))
        axes.axis("off")
        _block(
            axes, board, shown, page, Names(job["styles"], {r["method"]: r["level"] for r in shown})
        )
    # Quick scale takes no trials from the record.
    add_notes(
        figure, job if not all(table.column("recorded")) else {**job, "scale": "full"}, page.note
    )
    return figure


def _block(axes: Axes, board: dict[str, Any], rows: CsvTable, page: Page, names: Names) -> None:
    """Draw one question's methods, which the table lists by rank."""
    titles = {f"leaderboard/{case['name']}": case["title"] for case in board["cases"]}
    problems = rows.distinct("experiment")
    headings = [
        *(titles[name].replace(", n =", "\nn =") for name in problems),
        *(page.total or [""])[:1],
    ]
    axes.text(-NAMES, -HEAD + 0.6, board["title"], va="center", weight="bold")
    for column, heading in enumerate(map(str, headings)):
        lines = [part for line in heading.splitlines() for part in textwrap.wrap(line, 15)]
        text = as_text("\n".join(lines[:3]))
        axes.text(column + 0.5, -0.2, text, ha="center", va="bottom", size="x-small")
    for line, method in enumerate(rows.distinct("method")):
        own = rows.where(method=method)
        name = f"{own[0]['rank']}. {names[method]}" if "rank" in own[0] else names[method]
        weight = "bold" if method in board["added"] else "normal"
        axes.text(-NAMES, line + 0.55, name, va="center", weight=weight, size="small")
        cells = [page.cell(row) if row["status"] == "done" else (row["status"], 0) for row in own]
        for column, (text, shade) in enumerate(
            cells + ([page.total[1](own[0])] if page.total else [])
        ):
            colour = colormaps[page.colours](0.85 * min(shade, 1.0))
            axes.add_patch(Rectangle((column, line), 1, 1, facecolor=colour, edgecolor="white"))
            ink = "white" if shade > 0.7 else "black"
            axes.text(
                column + 0.5, line + 0.55, text, ha="center", va="center", size="small", color=ink
            )
