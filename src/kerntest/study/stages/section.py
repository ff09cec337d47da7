"""The section stage: one paper's pictures, numbers, verdicts and provenance, as JSON."""

import base64
import io
import json
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from PIL import Image

from kerntest.study import provenance
from kerntest.study.config import read_yaml
from kerntest.study.files import write_text
from kerntest.study.judging import find_claims, verdicts
from kerntest.study.plots._style import Style
from kerntest.study.stages.drawing import pages
from kerntest.study.store import Job
from kerntest.study.table import Table

REPORT_DPI, PREVIEW_DPI = 130, 90


def run(job: Job, inputs: list[Path], output: Path) -> None:
    files = {key: list(map(Path, names)) for key, names in job["files"].items()}
    style, notes = Style.read(*files["style"]), read_yaml(*files["notes"])
    paper = find_claims(job["claims"]["paper"])
    with matplotlib.rc_context(style.settings):
        figures = [
            _figure(name, drawing, Table.read(file), style, name in job["show_data"])
            for (name, drawing), file in zip(job["figures"].items(), files["tables"], strict=True)
        ]
    section = {
        **{key: job["claims"][key] for key in ("paper", "scale", "caveats")},
        **{key: job[key] for key in ("lacking", "missing_methods", "commit", "seed")},
        "title": paper.TITLE,
        "conventions": paper.CONVENTIONS,
        "claims": list(verdicts(job["claims"], files["judged"])),
        "figures": figures,
        "references": {file.name: _grid(Table.read(file)) for file in files["references"]},
        "errata": notes["errata"],
        "departures": notes["departures"],
        **provenance.gather(files["results"], files["data"]),
    }
    write_text(output, json.dumps(section))


def _figure(name: str, job: Job, table: Table, style: Style, shows_data: bool) -> dict[str, Any]:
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
