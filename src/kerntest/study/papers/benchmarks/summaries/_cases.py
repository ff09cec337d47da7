"""What the summaries of the benchmarks with a held-out set share."""

from kerntest.study.papers.benchmarks.summaries._means import mean_by_method
from kerntest.study.runtime.table import CsvTable
from kerntest.study.summaries import TableInputs, TableJob, rates


def rates_by_set(job: TableJob, inputs: TableInputs) -> CsvTable:
    """Return the rejection rates, each with its `set`: "tuning" or "held out"."""
    sets = {curves["experiment"]: curves["half"] for curves in job["curves"]}
    return CsvTable(row | {"set": sets[row["experiment"]]} for row in rates.summarise(job, inputs))


def with_means(rows: CsvTable, case: str = "Mean") -> CsvTable:
    """Append each method's mean over each `panel` of one set."""
    table = CsvTable(rows)
    for panel in rows.distinct("panel"):
        table += mean_by_method(rows.where(panel=panel), set=rows[0]["set"], panel=panel, case=case)
    return table


def in_words(name: str) -> str:
    return name.replace("_", " ").capitalize()
