"""What the summaries of the benchmarks with a held-out set share."""

from kerntest.study.papers.benchmarks.summaries._means import mean_by_method
from kerntest.study.runtime.table import Table
from kerntest.study.summaries import TableInputs, TableJob, rates


def rates_by_set(job: TableJob, inputs: TableInputs) -> Table:
    """Return the rejection rates, each with its `set`: "tuning" or "held out"."""
    sets = {curves["experiment"]: curves["half"] for curves in job["curves"]}
    return Table(row | {"set": sets[row["experiment"]]} for row in rates.summarise(job, inputs))


def with_means(rows: Table, case: str = "Mean") -> Table:
    """Append each method's mean over each `panel` of one set."""
    table = Table(rows)
    for panel in rows.distinct("panel"):
        table += mean_by_method(rows.where(panel=panel), set=rows[0]["set"], panel=panel, case=case)
    return table


def in_words(name: str) -> str:
    return name.replace("_", " ").capitalize()
