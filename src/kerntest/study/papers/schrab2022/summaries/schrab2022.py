"""Rates and times, beside those that Schrab et al. (2022) published, where they are at hand."""

from kerntest.study.summaries import TableInputs, TableJob, rates
from kerntest.study.table import CsvTable, Row

REFERENCE_FILES = [
    "schrab2022_published.csv",
    "schrab2022_published_21bw.csv",
    "schrab2022_published_times.csv",
]


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    table = rates.summarise(job, inputs)
    files = [CsvTable.read(path) for path in inputs.published]
    if not files:
        return table
    axes = {curves["experiment"]: curves["x"] for curves in job["curves"]}
    for row in table:
        if published := _published(row, axes[row["experiment"]], *files):
            row.update(
                published=published[0]["value"], published_trials=published[0]["repetitions"]
            )
    return table


def _published(
    row: Row, axis: str, current: CsvTable, replaced: CsvTable, times: CsvTable
) -> CsvTable:
    experiment = row["experiment"].rpartition("/")[2]
    wanted = {
        "method": row["method"].removesuffix("_level"),
        "x": int(row[axis]) if axis == "kernels" else row[axis],
    }
    edition = None if axis == "kernels" else row.get("kernels")
    if "seconds" in row:
        # The ten-bandwidth tests were never timed.
        return (
            CsvTable()
            if edition == "10"
            else times.where(experiment=f"{experiment}_mean", **wanted)
        )
    return (replaced if edition == "21" else current).where(experiment=experiment, **wanted)
