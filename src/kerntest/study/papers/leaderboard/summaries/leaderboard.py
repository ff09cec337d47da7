"""Rejection rates and times, with each problem's question and its half of the problems."""

from kerntest.inputs.options import check_choice
from kerntest.study.store import read_job
from kerntest.study.summaries import TableInputs, TableJob, rates
from kerntest.study.table import CsvTable


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    halves = {curves["experiment"]: curves["half"] for curves in job["curves"]}
    for half in halves.values():
        check_choice("half", half, ["first", "second"])
    questions = {made["experiment"]: made["question"] for made in map(read_job, inputs.tests)}
    return CsvTable(
        row | {"question": questions[row["experiment"]], "half": halves[row["experiment"]]}
        for row in rates.summarise(job, inputs)
    )
