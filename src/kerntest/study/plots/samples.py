"""A row of images per source."""

import numpy as np
from matplotlib.figure import Figure

from kerntest.study.plots import FigureJob
from kerntest.study.plots._style import Style, add_notes
from kerntest.study.table import CsvTable, Row


def draw(job: FigureJob, table: CsvTable, style: Style) -> list[Figure]:
    sources = table.distinct("source")
    figure = Figure(figsize=(style.width, 0.75 * len(sources) + 0.9), layout="constrained")
    figure.suptitle(job["title"])
    for axes, source in zip(figure.subplots(len(sources)), sources, strict=True):
        strip = np.hstack([_image(row) for row in table.where(source=source)])
        axes.imshow(strip.squeeze(), cmap="gray", vmin=0, vmax=255, interpolation="none")
        axes.set_title(job["options"]["labels"].get(source, source), loc="left", pad=2)
        axes.axis("off")
    add_notes(figure, job, "The images are drawn at random.")
    return [figure]


def _image(row: Row) -> np.typing.NDArray[np.uint8]:
    pixels = np.array(row["pixels"].split(), np.uint8).reshape(row["side"], row["side"], -1)
    return np.pad(pixels, ((0, 0), (0, 1), (0, 0)), constant_values=255)
