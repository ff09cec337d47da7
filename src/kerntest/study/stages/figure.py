"""Plot a figure's table, by default with plots/curves.py."""

from pathlib import Path

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages

from kerntest.study.plots import FigureJob, Plot
from kerntest.study.plots._style import Style
from kerntest.study.runtime.files import atomically
from kerntest.study.runtime.table import CsvTable


def run(job: FigureJob, output: Path, *, table: Path, style: Path) -> None:
    look = Style.read(style, job["styles"])
    metadata = {"Title": job["title"], "CreationDate": None}  # so equal numbers give equal files
    with (
        matplotlib.rc_context(look.settings),
        atomically(output) as partial,
        PdfPages(partial, metadata=metadata) as pdf,
    ):
        for page in Plot.find(job["plot"]).draw(job, CsvTable.read(table), look):
            pdf.savefig(page)
