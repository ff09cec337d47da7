"""Powers beside the best that each problem's source reports, and their means.

The figure's option `cases` lists each case's `title`, `source` and `best` power, and under `where`
the columns that pick its rows.
"""

from statistics import fmean

from kerntest.study.papers.benchmarks.summaries._cases import mean_by_method
from kerntest.study.summaries import TableInputs, TableJob, rates
from kerntest.study.table import CsvTable


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    measured = rates.summarise(job, inputs)
    cells = CsvTable(
        row | {"case": case["title"], "source": case["source"], "published": case["best"]}
        for case in job["options"]["cases"]
        for row in measured.where(**case["where"])
    )
    best = fmean({row["case"]: row["published"] for row in cells}.values())
    return CsvTable([*cells, *mean_by_method(cells, case="Mean", published=round(best, 7))])
