"""Powers and levels of the tests of pairs, of several samples and of a distribution."""

import re

from kerntest.study.papers.benchmarks.problems import (
    distribution_held_out,
    paired_held_out,
    samples_held_out,
)
from kerntest.study.papers.benchmarks.problems._held_out import numbered
from kerntest.study.papers.benchmarks.summaries._cases import in_words, rates_by_set, with_means
from kerntest.study.summaries import TableInputs, TableJob
from kerntest.study.table import CsvTable, Row

HELD_OUT = {
    "paired_held_out": paired_held_out,
    "samples_held_out": samples_held_out,
    "distribution_held_out": distribution_held_out,
}


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    """The option `means` says what to call the mean of each experiment that has one."""
    cells, table = CsvTable(row | _place(row) for row in rates_by_set(job, inputs)), CsvTable()
    for experiment in cells.distinct("experiment"):
        rows = cells.where(experiment=experiment)
        mean = job["options"]["means"].get(experiment.rpartition("/")[2])
        table += with_means(rows, mean) if mean else rows
    return table


def _place(row: Row) -> Row:
    case = re.sub("poisson|gumbel|laplace", lambda name: name[0].title(), _case(row))
    return {"case": case, "panel": "Level" if row["hypothesis"] == "null" else "Power"}


def _case(row: Row) -> str:
    if "number" in row:
        return in_words(numbered(HELD_OUT[row["problem"]].PROBLEMS, row["number"]).name)
    if "samples" not in row:
        return in_words(row.get("change") or row.get("shape") or row["model"])
    samples = f"{row['samples']} {'unequal ' * ('unequal' in row)}samples"
    if "scatter" in row:
        return f"{samples}, means within ±{row['scatter']}"
    return f"{samples}, one shifted by {row['shift']}" if row["shift"] else samples
