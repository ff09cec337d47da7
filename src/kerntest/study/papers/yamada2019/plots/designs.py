"""A matrix per estimator, with the pairs of rows that it uses filled in."""

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from kerntest.study.plots import FigureJob
from kerntest.study.plots._style import Style
from kerntest.study.table import CsvTable


def draw(job: FigureJob, table: CsvTable, style: Style) -> list[Figure]:
    names, count = table.distinct("design"), job["options"]["n"]
    figure = Figure(figsize=(style.width, 2.3), layout="constrained")
    figure.suptitle(job["title"])
    colours = ListedColormap(["0.94", style.palette["blue"]])
    for axes, name in zip(figure.subplots(1, len(names)), names, strict=True):
        pairs, used = table.where(design=name), np.zeros((count, count))
        used[pairs.column("i"), pairs.column("j")] = 1
        axes.pcolormesh(used + used.T, cmap=colours, edgecolors="white", linewidth=0.3)
        axes.set(title=name, xlabel=f"{sum(pairs.column('uses'))} pairs", xticks=[], yticks=[])
        axes.set_aspect("equal")
        axes.invert_yaxis()
        axes.spines[:].set_visible(False)
    return [figure]
