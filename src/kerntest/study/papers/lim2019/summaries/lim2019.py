"""How often each model is rejected and selected, beside Tables 1 and 2 of Lim et al. (2019)."""

from kerntest.study.summaries import TableInputs, TableJob
from kerntest.study.summaries._rankings import by_cell, by_model
from kerntest.study.table import CsvTable

SHIPPED_FILES = ["lim2019_published.csv"]


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    """The options name the `published` table and its `rows`, and map our methods to its columns."""
    options = job["options"]
    published = CsvTable.read(*inputs.published).where(experiment=options["published"])
    table = CsvTable(
        labels | row
        for labels, records in by_cell(inputs.tests)
        for row in by_model(records, list(options["rows"]))
    )
    for row in table:
        for entry in published.where(
            row=row["model"], method=options["columns"].get(row["method"])
        ):
            row[f"published_{entry['metric']}"] = entry["value"]
    return table
