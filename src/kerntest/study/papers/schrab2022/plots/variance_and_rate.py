"""Variances over Lemma 1's bounds, and the separation that gives half power, by design size."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kerntest.study.plots import FigureJob
from kerntest.study.plots._style import Style, add_notes
from kerntest.study.table import CsvTable

LOOKS = [("blue", "o"), ("vermillion", "s"), ("green", "^")]
SHIFT_LINES = [":", "--", "-"]


def draw(job: FigureJob, table: CsvTable, style: Style) -> list[Figure]:
    figure = Figure(figsize=(style.width, 3.6), layout="constrained")
    figure.suptitle(job["title"])
    left, right = figure.subplots(1, 2)
    _variances(left, CsvTable(row for row in table if "variance" in row), style)
    _separations(right, CsvTable(row for row in table if "separation" in row), style)
    for axes in (left, right):
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set_xlabel("Pairs per row, $L/N$")
        axes.legend(fontsize="small")
    add_notes(figure, job)
    return [figure]


def _variances(axes: Axes, table: CsvTable, style: Style) -> None:
    sizes = table.distinct("pairs_per_row")
    for design, (colour, marker) in zip(table.distinct("design"), LOOKS, strict=True):
        for shift, line in zip(table.distinct("shift"), SHIFT_LINES, strict=True):
            cells = (table.where(design=design, shift=shift, pairs_per_row=each) for each in sizes)
            ratios = [np.mean(cell.column("variance")) / cell[0]["bound"] for cell in cells]
            label = design.capitalize() if line == "-" else None
            axes.plot(sizes, ratios, marker + line, color=style.palette[colour], label=label)
    axes.axhline(4, color="black", linewidth=0.7)
    axes.set(title="Lemma 1", ylabel="Variance over its bound", ylim=(0, 6))


def _separations(axes: Axes, table: CsvTable, style: Style) -> None:
    for s, (colour, marker) in zip(table.distinct("smoothness"), LOOKS, strict=True):
        rows = table.where(smoothness=s)
        sizes = np.array(rows.distinct("pairs_per_row"))
        needed = [_at_half_power(rows.where(pairs_per_row=size)) for size in sizes]
        rate = needed[0] * (sizes / sizes[0]) ** (-2 * s / (4 * s + 1))
        axes.plot(sizes, needed, marker, color=style.palette[colour], label=f"$s = {s}$")
        axes.plot(sizes, rate, color=style.palette[colour], linewidth=0.7)
    axes.set(title="Theorem 1(ii)", ylabel="$‖p − q‖_2$ at a power of 0.5", yscale="log")
    axes.yaxis.set_minor_formatter("{x:g}")
    axes.yaxis.set_major_formatter("{x:g}")


def _at_half_power(rows: CsvTable) -> float:
    powers = [row["rejections"] / row["trials"] for row in rows]
    return float(np.interp(0.5, powers, rows.column("separation"), left=np.nan, right=np.nan))
