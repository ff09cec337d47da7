"""True and false positive rates, beside those in Table 1 of Yamada et al. (2019)."""

from kerntest.study.papers.yamada2019.variants import VARIANTS
from kerntest.study.summaries import TableInputs, TableJob, rates
from kerntest.study.table import CsvTable

SHIPPED_FILES = ["yamada2019_published.csv"]
# The paper's two wines have each other's sizes, so they are matched by size and not by name.
PUBLISHED_ROWS = {"pima": "diabetes", "wine_white": "wine_n4898", "wine_red": "wine_n1599"}
PRINTED_TRIALS = 200


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    table, published = rates.summarise(job, inputs), CsvTable.read(*inputs.published)
    for row in table:
        name = row["experiment"].rpartition("/")[2]
        ending = max(filter(row["method"].endswith, VARIANTS), key=len)
        method = row["method"].removesuffix(ending)
        for entry in published.where(row=PUBLISHED_ROWS.get(name, name), method=method):
            row[f"published_{entry['metric']}"] = entry["value"]
            row["printed_in"] = f"the paper's Table 1, if we take {VARIANTS[ending]}"
            row["printed_trials"] = PRINTED_TRIALS
    return table
