"""Write a method's benchmark: a page, a figure, LaTeX tables, its trials and its summary."""

import base64
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib

from kerntest.study import store
from kerntest.study.bench import plots, series
from kerntest.study.bench.names import Names
from kerntest.study.bench.summary import BenchJob, summarise, trial_rows
from kerntest.study.bench.tables import tables
from kerntest.study.files import atomically, write_text
from kerntest.study.plots._latex import NEEDS
from kerntest.study.plots._style import Style
from kerntest.study.report import provenance
from kerntest.study.report.pages import render
from kerntest.study.script import execute
from kerntest.study.table import CsvTable

DPI = 150


def run(job: BenchJob, *outputs: Path, trials: Sequence[Path], times: Path) -> None:
    html, pdf, png, tex, csv, summary_file = outputs
    found = series.read(trials)
    summary = summarise(job, found, series.read([times]))
    summary["provenance"] = _provenance(job, [*trials, times])
    style, names = Style(**job["style"]), Names(job["styles"], summary["levels"])
    with matplotlib.rc_context(style.settings):
        with atomically(pdf) as partial:
            column = plots.draw(summary, style, names, wide=False)
            column.savefig(partial, format="pdf", metadata={"CreationDate": None})
        with atomically(png) as partial:
            plots.draw(summary, style, names, wide=True).savefig(partial, format="png", dpi=DPI)
    made = tables(summary, names)
    write_text(tex, "\n".join([f"{NEEDS}\n", *(table.latex for table in made.values())]))
    CsvTable(trial_rows(job, found)).write(csv)
    write_text(summary_file, json.dumps(summary, indent=1, allow_nan=False) + "\n")
    picture = base64.b64encode(png.read_bytes()).decode()
    page = render("bench.html", job=job, summary=summary, names=names, tables=made, picture=picture)
    write_text(html, page)


def _provenance(job: BenchJob, files: list[Path]) -> dict[str, Any]:
    recorded = {file: store.read_job(file).get("provenance") for file in files}
    here = [file for file in files if not recorded[file]]
    return {
        **provenance.gather(here, job["commit"], job["scale"], job["seed"]),
        "time_limit": job["time_limit"],
        "budget": job["budget"],
        "record": next(filter(None, recorded.values()), None),
    }


if __name__ == "__main__":
    execute(run, globals())
