"""Curves, and a last panel of observations: a scatter plot for two columns, else traces."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kerntest.arrays import Array
from kerntest.study.plots import FigureJob
from kerntest.study.plots._style import Style
from kerntest.study.plots.curves import draw_page
from kerntest.study.table import CsvTable

COLOURS = ("blue", "vermillion", "green")


def draw(job: FigureJob, table: CsvTable, style: Style) -> list[Figure]:
    observed = CsvTable(row for row in table if "sample" in row)
    if not observed:  # the recorded run holds none of real data
        return [draw_page({**job, "columns": 1}, job["pages"][0], table, style)[0]]
    figure, [axes] = draw_page(job, job["pages"][0], table, style, spare=1)
    samples = {}
    for name, colour in zip(observed.distinct("sample"), COLOURS, strict=False):
        values = observed.where(sample=name).column("value")
        samples[f"${name}$", style.palette[colour]] = np.reshape(values, (job["example_rows"], -1))
    (_scatter if all(rows.shape[1] == 2 for rows in samples.values()) else _traces)(axes, samples)
    axes.grid(False)
    return [figure]


def _scatter(axes: Axes, samples: dict[tuple[str, str], Array]) -> None:
    for ((label, colour), rows), marker in zip(samples.items(), "ox+", strict=False):
        axes.scatter(
            rows[:, 0], rows[:, 1], s=2, color=colour, marker=marker, linewidths=0.3, label=label
        )
    axes.legend(ncols=3, markerscale=3, loc="lower center", bbox_to_anchor=(0.5, 0.98))
    axes.set(xlabel="First coordinate", ylabel="Second coordinate")


def _traces(axes: Axes, samples: dict[tuple[str, str], Array]) -> None:
    traces = [(*key, row) for key, rows in samples.items() for row in rows]
    heights = -max(np.ptp(row) for *_, row in traces) * np.arange(len(traces))
    for (_, colour, row), height in zip(traces, heights, strict=True):
        axes.plot(row + height, color=colour, linewidth=0.15)
    axes.set_yticks(heights, [label for label, *_ in traces])
    axes.set(xlabel="Coordinate", title="Observations, at the least noise")
