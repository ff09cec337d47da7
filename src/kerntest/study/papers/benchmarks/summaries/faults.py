"""Rejection rates by table and fault, and then their means, which have a `case` and are plotted."""

from kerntest.study.papers.benchmarks.summaries._cases import in_words, mean_by_method, rates_by_set
from kerntest.study.summaries import TableInputs, TableJob
from kerntest.study.table import CsvTable


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    cells, means = rates_by_set(job, inputs), CsvTable()
    faulty, sound = cells.where(hypothesis="alternative"), cells.where(hypothesis="null")
    cases = {in_words(fault): faulty.where(fault=fault) for fault in faulty.distinct("fault")}
    for case, rows in (cases | {"Mean": faulty, "No fault": sound}).items():
        for name in rows.distinct("set"):
            means += mean_by_method(rows.where(set=name), set=name, case=case)
    return CsvTable(cells + means)
