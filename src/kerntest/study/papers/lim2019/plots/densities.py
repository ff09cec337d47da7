"""Densities in the plane, side by side on one scale of colour."""

import math

import numpy as np
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from kerntest.study.plots import FigureJob
from kerntest.study.plots._style import Style, add_notes
from kerntest.study.table import CsvTable


def draw(job: FigureJob, table: CsvTable, style: Style) -> list[Figure]:
    labels, x, y = job["options"]["labels"], table.distinct("x"), table.distinct("y")
    figure = Figure(figsize=(style.width, 5.4), layout="constrained")
    figure.suptitle(job["title"])
    grid = figure.subplots(2, math.ceil(len(labels) / 2), sharex=True, sharey=True)
    scale = PowerNorm(0.5, 0, float(np.quantile(table.column("data"), 0.998)))
    for axes, (name, label) in zip(grid.flat, labels.items(), strict=False):
        heights = np.reshape(table.column(name), (len(x), len(y))).T
        mesh = axes.pcolormesh(x, y, heights, cmap="magma_r", norm=scale, rasterized=True)
        axes.set(title=label, xlabel="Longitude, standardised", ylabel="Latitude, standardised")
        axes.label_outer()
    figure.colorbar(mesh, ax=grid, label="Density", shrink=0.6, extend="max")
    add_notes(figure, job)
    return [figure]
