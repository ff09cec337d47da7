"""What OST selects at a few points τ, for two statistics of unit covariance."""

import numpy as np

from kerntest.selective.cone import solve_by_cvxpy
from kerntest.selective.selection import select_mixture
from kerntest.study.summaries import TableInputs, TableJob
from kerntest.study.table import CsvTable


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    points = np.array(job["options"]["points"], dtype=np.float64)
    selection = select_mixture(np.tile(np.eye(2), (len(points), 1, 1)), points, solve_by_cvxpy)
    outcome = selection.adjusted(points)
    active = selection.active.sum(axis=-1)
    lower = outcome.statistic - selection.margin(points)
    return CsvTable(
        {
            "tau1": points[index, 0],
            "tau2": points[index, 1],
            "beta1": round(selection.direction[index, 0], 6),
            "beta2": round(selection.direction[index, 1], 6),
            "active": active[index],
            "statistic": round(outcome.statistic[index], 6),
            "truncation": round(lower[index], 6) if active[index] == 1 else None,
            "pvalue": round(np.exp(outcome.log_pvalue[index]), 6),
        }
        for index in range(len(points))
    )
