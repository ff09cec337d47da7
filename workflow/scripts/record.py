"""Gather all that the report needs of one paper's run: tables, single trials and provenance."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypedDict

from kerntest.study import store
from kerntest.study.bench import series
from kerntest.study.digests import file_digest
from kerntest.study.jobs import Job
from kerntest.study.plots import FigureJob
from kerntest.study.problems import Problem
from kerntest.study.report import agreement, provenance
from kerntest.study.report.records import Cell, Record, RecordedFigure
from kerntest.study.script import execute
from kerntest.study.table import CsvTable

#: The p-values kept per cell, by which a later version can be checked. Rejections are all kept.
FIRST_PVALUES = 3


class FigureEntry(TypedDict):
    job: FigureJob
    shows_data: bool
    fitted: bool
    originals: list[str]


class RecordJob(Job):
    paper: str
    #: In the order of the input `tables`.
    figures: dict[str, FigureEntry]
    lacking: dict[str, str]
    stand_ins: list[str]
    #: What each of the input `references` is.
    references: list[str]
    commit: str
    scale: str
    seed: int


def run(
    job: RecordJob,
    output: Path,
    *,
    tables: Sequence[Path],
    tests: Sequence[Path],
    results: Sequence[Path],
    references: Sequence[Path],
) -> None:
    figures: dict[str, RecordedFigure] = {
        name: {
            "job": entry["job"],
            "table": CsvTable.read(table),
            "shows_data": entry["shows_data"],
            "fitted": entry["fitted"],
            "checksums": {p.name: file_digest(p) for p in map(Path, entry["originals"])},
        }
        for (name, entry), table in zip(job["figures"].items(), tables, strict=True)
    }
    rows = (row for figure in figures.values() for row in figure["table"])
    authors = dict(zip(job["references"], map(CsvTable.read, references), strict=True))
    Record(
        paper=job["paper"],
        provenance=provenance.gather(results, job["commit"], job["scale"], job["seed"]),
        figures=figures,
        lacking=job["lacking"],
        stand_ins=job["stand_ins"],
        cells=list(_cells(tests)),
        checks=agreement.with_authors(rows, authors),
    ).write(output)


def _cells(tests: Sequence[Path]) -> Iterator[Cell]:
    benchmarks = [file for file in tests if store.read_stage(file) == series.STAGE]
    for each in series.read(benchmarks).values():
        yield Cell(each.case, {"method": each.method}, 0, {"reject": each.rejects})
    for job, point, outcomes in store.read_joined(f for f in tests if f not in benchmarks):
        if "pvalue" in outcomes and "best" not in outcomes:  # a claim reads those of `closest`
            outcomes["pvalue"] = outcomes["pvalue"][:FIRST_PVALUES]
        drawn = {key: point[key] for key in point if key not in ("method", "kernels")}
        if keys := job.get("tuned_at"):  # cells that share their tunings are paired by those
            drawn = {key: point[key] for key in keys} | {"experiment": job["experiment"]}
        draws = Problem.find(job["problem"]).trial_seed(job["seed"], drawn, 0)
        yield Cell(job["experiment"], point, draws, outcomes)


if __name__ == "__main__":
    execute(run, globals())
