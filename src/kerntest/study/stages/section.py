"""Gather one paper's pictures, numbers, verdicts and provenance, as JSON."""

import base64
import io
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from PIL import Image

from kerntest.study.plots import FigureJob, Plot
from kerntest.study.plots._style import Style
from kerntest.study.report import provenance
from kerntest.study.report.judging import ClaimsJob, Paper, verdicts
from kerntest.study.runtime.files import write_text
from kerntest.study.runtime.jobs import Job
from kerntest.study.runtime.table import Table

REPORT_DPI, PREVIEW_DPI = 130, 90


class SectionJob(Job):
    claims: ClaimsJob
    figures: dict[str, FigureJob]
    #: The figures that show real observations, and so get no preview.
    show_data: list[str]
    #: By figure, what to fetch or install.
    lacking: dict[str, str]
    missing_methods: list[str]
    departures: list[str]
    errata: list[str]
    commit: str


def run(
    job: SectionJob,
    output: Path,
    *,
    tables: Sequence[Path],
    references: Sequence[Path],
    style: Path,
    originals: Sequence[Path],
    results: Sequence[Path],
) -> None:
    paper = Paper.find(job["claims"]["paper"])
    by_figure = dict(zip(job["figures"], tables, strict=True))
    judged = [by_figure[paper.TABLES[key]] for key in job["claims"]["added"]]
    figures = []
    for name, drawing in job["figures"].items():
        look, table = Style.read(style, drawing["styles"]), Table.read(by_figure[name])
        with matplotlib.rc_context(look.settings):
            figures.append(_figure(name, drawing, table, look, name in job["show_data"]))
    section = {
        **job["claims"],
        **job,
        "title": paper.TITLE,
        "conventions": paper.CONVENTIONS,
        "claims": list(verdicts(job["claims"], judged, references)),
        "figures": figures,
        "references": {file.name: _grid(Table.read(file)) for file in references},
        **provenance.gather(results, originals),
    }
    write_text(output, json.dumps(section))


def _figure(
    name: str, job: FigureJob, table: Table, style: Style, shows_data: bool
) -> dict[str, Any]:
    pages = Plot.find(job["plot"]).draw
    drawn = pages(job, table, style)
    figure = {
        "name": name,
        "title": job["title"].replace("$", ""),
        "pages": [_png(page, REPORT_DPI, 256) for page in drawn],
        "numbers": _grid(Table(row for row in table if "trials" in row)),
    }
    # A preview gets committed, so it holds neither others' data nor points from `reference_dir`.
    if any("published_trials" in row for row in table):
        ours = Table({k: row[k] for k in row if not k.startswith("published")} for row in table)
        drawn = pages(job, ours, style)
    return figure | {"preview": None if shows_data else _png(drawn[0], PREVIEW_DPI, 96)}


def _png(page: Figure, dpi: int, colours: int) -> str:
    full, small = io.BytesIO(), io.BytesIO()
    page.savefig(full, format="png", dpi=dpi)
    Image.open(full).convert("RGB").quantize(colours, Image.Quantize.MAXCOVERAGE).save(small, "png")
    return base64.b64encode(small.getvalue()).decode()


def _grid(table: Table) -> list[list[str]]:
    """Return a table's header and rows as text."""

    def text(value: object) -> str:
        return f"{value:.3g}" if isinstance(value, float) else str(value)

    names = table.names
    return [names, *([text(row.get(name, "")) for name in names] for row in table)] if table else []
