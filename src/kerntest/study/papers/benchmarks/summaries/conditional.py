"""Levels, powers and times of conditional tests, on the tuning and the held-out problems."""

from collections.abc import Iterator
from statistics import fmean

from kerntest.study.papers.benchmarks.problems._held_out import numbered
from kerntest.study.papers.benchmarks.problems.conditional_held_out import PROBLEMS
from kerntest.study.papers.benchmarks.summaries._cases import in_words, rates_by_set, with_means
from kerntest.study.summaries import TableInputs, TableJob
from kerntest.study.table import CsvTable, Row

PANELS = {"mean": "Power: y's mean", "spread": "Power: y's spread", None: "Power"}


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    """The figure's option `means` names the experiments whose cases are averaged."""
    cells = CsvTable(row | _place(row) for row in rates_by_set(job, inputs))
    averaged = [f"benchmarks/{name}" for name in job["options"]["means"]]
    table = CsvTable()
    for name in cells.distinct("set"):
        rows = cells.where(set=name)
        table += with_means(rows.where(experiment=averaged))
        table += (row for row in rows if row["experiment"] not in averaged)
        table += _times(rows)
    return table


def _place(row: Row) -> Row:
    if "number" in row:
        case = in_words(numbered(PROBLEMS, row["number"]).name)
    elif isinstance(given := row["given"], str):
        case = in_words(given)
    else:
        case = f"{given} normal column{'s' * (given > 1)}"
    panel = "Level" if row["hypothesis"] == "null" else PANELS[row.get("dependence")]
    return {"case": f"{case}, n = {row['n']}", "panel": panel}


def _times(rows: CsvTable) -> Iterator[Row]:
    """Yield each method's mean time on each case, over the null and the alternatives."""
    for case in rows.distinct("case"):
        for method in rows.where(case=case).distinct("method"):
            seconds = round(fmean(rows.where(case=case, method=method).column("seconds")), 7)
            labels = {"set": rows[0]["set"], "case": case, "panel": "Time"}
            yield {"method": method, "seconds": seconds, **labels}
