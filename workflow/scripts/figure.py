"""Plot a figure's table, by default with plots/curves.py, and set its numbers in LaTeX."""

from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.image import imsave
from numpy.typing import NDArray

from kerntest.study.files import atomically, write_text
from kerntest.study.plots import FigureJob, Plot, plain
from kerntest.study.plots._latex import tables
from kerntest.study.plots._style import Style
from kerntest.study.script import execute
from kerntest.study.table import CsvTable

DPI = 200


class StyledJob(FigureJob):
    style: dict[str, Any]


def run(job: StyledJob, pdf: Path, png: Path, tex: Path, *, table: Path) -> None:
    style, numbers = Style.of(job["style"], job), CsvTable.read(table)
    # Without a date, equal numbers give equal files.
    metadata = {"Title": plain(job["title"]), "CreationDate": None}
    with matplotlib.rc_context(style.settings):
        pages = Plot.find(job["plot"]).draw(job, numbers, style)
        with atomically(pdf) as partial, PdfPages(partial, metadata=metadata) as file:
            for page in pages:
                file.savefig(page)
        with atomically(png) as partial:
            imsave(partial, _stacked(pages), format="png", dpi=DPI)
    write_text(tex, tables(job, numbers, style))


def _stacked(pages: list[Figure]) -> NDArray[np.uint8]:
    pictures = []
    for page in pages:
        page.set_dpi(DPI)
        (canvas := FigureCanvasAgg(page)).draw()  # type: ignore[no-untyped-call]
        pictures.append(np.asarray(canvas.buffer_rgba()))  # type: ignore[no-untyped-call]
    width = max(each.shape[1] for each in pictures)
    margins = (((0, 0), (0, width - each.shape[1]), (0, 0)) for each in pictures)
    return np.vstack(
        [np.pad(*each, constant_values=255) for each in zip(pictures, margins, strict=True)]
    )


if __name__ == "__main__":
    execute(run, globals())
