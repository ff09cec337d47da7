"""Plot a figure's table, by default with plots/curves.py, and set its numbers in LaTeX."""

import io
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from PIL import Image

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
            _stacked(pages).save(partial, "png")
    write_text(tex, tables(job, numbers, style))


def _stacked(pages: list[Figure]) -> Image.Image:
    pictures = []
    for page in pages:
        page.savefig(buffer := io.BytesIO(), format="tiff", dpi=DPI)
        pictures.append(Image.open(buffer))
    size = max(each.width for each in pictures), sum(each.height for each in pictures)
    whole, top = Image.new("RGB", size, "white"), 0
    for picture in pictures:
        whole.paste(picture, (0, top))
        top += picture.height
    return whole


if __name__ == "__main__":
    execute(run, globals())
