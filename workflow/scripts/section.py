"""Make one paper's part of a report from its record: verdicts, pictures and numbers, as JSON."""

import base64
import io
import json
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from PIL import Image

from kerntest.study.files import write_text
from kerntest.study.plots import Plot, plain
from kerntest.study.plots._style import Style
from kerntest.study.report import agreement
from kerntest.study.report.records import Record, RecordedFigure
from kerntest.study.report.sections import ClaimsJob, judged
from kerntest.study.script import execute
from kerntest.study.table import CsvTable

REPORT_DPI, PREVIEW_DPI = 130, 90


class SectionJob(ClaimsJob):
    figures: list[str]
    departures: list[str]
    errata: list[str]
    style: dict[str, Any]


def run(
    job: SectionJob,
    output: Path,
    *,
    record: Path | None = None,
    recorded: Path | None = None,
) -> None:
    """Show `record` and compare it with the `recorded` run or, without one, show that run."""
    unrecorded = dict.fromkeys(job["figures"], "The recorded run does not cover this paper.")
    reference = (
        Record.read(recorded) if recorded else Record(paper=job["paper"], lacking=unrecorded)
    )
    shown = Record.read(record) if record else reference
    verdicts = judged(job, shown)
    main = verdicts["main_figure"] or next(iter(shown.figures), "")
    figures = [
        {
            "name": name,
            **_pictures(figure, job["style"], preview=name == main),
            "numbers": _grid(CsvTable(row for row in figure["table"] if "trials" in row)),
            "agreement": agreement.with_recorded(name, shown, reference) if record else None,
        }
        for name, figure in shown.figures.items()
    ]
    section = {
        **verdicts,
        "figures": figures,
        "lacking": shown.lacking if shown.provenance else {},
        "departures": job["departures"],
        "errata": job["errata"],
        "checksums": {
            k: v for each in shown.figures.values() for k, v in each["checksums"].items()
        },
    }
    write_text(output, json.dumps(section))


def _pictures(figure: RecordedFigure, style: dict[str, Any], preview: bool) -> dict[str, Any]:
    job = figure["job"]
    look = Style.of(style, job)
    with matplotlib.rc_context(look.settings):
        pages = Plot.find(job["plot"]).draw(job, CsvTable(figure["table"]), look)
        return {
            "title": plain(job["title"]),
            "pages": [_png(page, REPORT_DPI, 256) for page in pages],
            "preview": _png(pages[0], PREVIEW_DPI, 96) if preview else None,
        }


def _png(page: Figure, dpi: int, colours: int) -> str:
    full, small = io.BytesIO(), io.BytesIO()
    page.savefig(full, format="png", dpi=dpi)
    Image.open(full).convert("RGB").quantize(colours, Image.Quantize.MAXCOVERAGE).save(small, "png")
    return base64.b64encode(small.getvalue()).decode()


def _grid(table: CsvTable) -> list[list[str]]:
    """Return a table's header and rows as text."""

    def text(value: object) -> str:
        return f"{value:.3g}" if isinstance(value, float) else str(value)

    names = table.names
    return [names, *([text(row.get(name, "")) for name in names] for row in table)] if table else []


if __name__ == "__main__":
    execute(run, globals())
