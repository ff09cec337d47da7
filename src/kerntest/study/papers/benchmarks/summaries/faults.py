"""Rejection rates by table and fault, and then their means, which have a `case` and are plotted."""

from kerntest.study.papers.benchmarks.summaries._means import mean_by_method
from kerntest.study.runtime.table import Table
from kerntest.study.summaries import TableInputs, TableJob, rates


def summarise(job: TableJob, inputs: TableInputs) -> Table:
    sets = {curves["experiment"]: curves["half"] for curves in job["curves"]}
    cells = Table(row | {"set": sets[row["experiment"]]} for row in rates.summarise(job, inputs))
    means = Table()
    faulty, sound = cells.where(hypothesis="alternative"), cells.where(hypothesis="null")
    cases = {
        f.replace("_", " ").capitalize(): faulty.where(fault=f) for f in faulty.distinct("fault")
    }
    for case, rows in (cases | {"Mean": faulty, "No fault": sound}).items():
        for name in rows.distinct("set"):
            means += mean_by_method(rows.where(set=name), set=name, case=case)
    return Table(cells + means)
