"""Each estimator's power against the 95% quantile of its own null draws; and any times."""

import numpy as np

from kerntest.study import store
from kerntest.study.papers.yamada2019.summaries._statistics import gather
from kerntest.study.summaries import TableInputs, TableJob, rates
from kerntest.study.table import CsvTable


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    """The experiments differ only in their alternative, so one of them has the null for all."""
    table, cells = CsvTable(), gather(inputs.tests)
    nulls = {key[1:]: samples["null"] for key, samples in cells.items() if "null" in samples}
    for (experiment, method, n), samples in cells.items():
        threshold = np.quantile(nulls[method, n], 1 - job["options"]["alpha"])
        labels = {
            "experiment": experiment,
            "method": method,
            "n": n,
            "valid": True,
            "valid_by": "declaration",
            "hypothesis": "alternative",
        }
        table.append(labels | rates.measure({"reject": samples["alternative"] > threshold}))
    timed = [path for path in inputs.tests if store.read_job(path)["timed"]]
    return CsvTable(table + rates.summarise(job, TableInputs(tests=timed)))
