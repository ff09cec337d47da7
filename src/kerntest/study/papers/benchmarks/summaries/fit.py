"""Powers on the normal models, the Boltzmann machines and the held-out problems."""

from kerntest.study.papers.benchmarks.problems._held_out import numbered
from kerntest.study.papers.benchmarks.problems.fit_held_out import PROBLEMS
from kerntest.study.papers.benchmarks.summaries._cases import in_words, rates_by_set, with_means
from kerntest.study.summaries import TableInputs, TableJob
from kerntest.study.table import CsvTable, Row

MEANS = {
    "normal_misfit": "Mean of the normal models",
    "rbm": "Mean of the Boltzmann machines",
    "fit_held_out": "Mean",
}


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    cells = CsvTable(
        row | {"case": _case(row), "panel": "Power"} for row in rates_by_set(job, inputs)
    )
    groups = (with_means(cells.where(problem=problem), mean) for problem, mean in MEANS.items())
    return CsvTable(row for group in groups for row in group)


def _case(row: Row) -> str:
    if row["problem"] == "fit_held_out":
        return in_words(numbered(PROBLEMS, row["number"]).name)
    if row["problem"] == "rbm":
        return f"{row['d']} × {row['hidden']} couplings, noise {row['noise']}, n = {row['n']}"
    change = f"Shift of {row['shift']}" if "shift" in row else f"Spread × {row['deviation']}"
    return f"{change} in 1 of {row['d']} columns{', mixed units' if 'unit' in row else ''}"
