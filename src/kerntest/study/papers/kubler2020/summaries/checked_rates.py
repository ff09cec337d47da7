"""Rejection rates, once cvxpy has confirmed the fast solver on the first trials of every point."""

from dataclasses import replace

import numpy as np

from kerntest.estimators.linear import LinearStatistics
from kerntest.study import store
from kerntest.study.papers.kubler2020.methods.two_sample.ost_kubler import PublishedOst
from kerntest.study.summaries import TableInputs, TableJob, rates
from kerntest.study.table import CsvTable

READS_STATISTICS = True
#: On the difference between the two solvers' p-values.
TOLERANCE = 1e-6


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    table, label = rates.summarise(job, inputs), job["options"]["checked"]
    statistics = {
        (made["experiment"], point["n"]): {
            k: v[: job["options"]["trials"]] for k, v in rows.items()
        }
        for made, point, rows in store.read_joined(inputs.statistics)
    }
    own = (file for file in inputs.tests if label in store.read_job(file)["valid"])
    for made, point, fast in store.read_joined(own):
        spec, place = made["methods"][label], (made["experiment"], point["n"])
        chosen = LinearStatistics(**statistics[place]).select(spec["kernel_sets"][point["kernels"]])
        slow = replace(PublishedOst(**spec["options"]), solver="cvxpy").calibrate(chosen)
        gaps = np.abs(np.exp(slow.log_pvalue) - fast["pvalue"][: len(slow.log_pvalue)])
        if not gaps.max() <= TOLERANCE:
            raise ValueError(
                f"OST's p-value differs from cvxpy's by {gaps.max():.3g}, in {place[0]} at "
                f"{point}, in trial {gaps.argmax()}."
            )
        for row in table.where(
            experiment=place[0], n=place[1], method=label, kernels=point["kernels"]
        ):
            row.update(solver_trials=len(gaps), solver_gap=float(f"{gaps.max():.1e}"))
    print(f"OST's largest gap to cvxpy: {max(row.get('solver_gap', 0) for row in table):.1e}")
    return table
