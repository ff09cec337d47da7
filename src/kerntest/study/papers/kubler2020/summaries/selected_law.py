"""Theorem 1 against simulation: how often OST's statistic lies below each quantile of its law."""

import numpy as np
from scipy import linalg, stats

from kerntest.selective.cone import solve_by_active_set
from kerntest.selective.selection import select_mixture
from kerntest.study.summaries import TableInputs, TableJob
from kerntest.study.table import CsvTable

PROBABILITIES = np.arange(1, 20) / 20


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    """τ is exactly normal here, in the theorem's canonical form, with the constraints β ≥ 0."""
    count, trials = job["options"]["statistics"], job["options"]["trials"]
    rng, table = np.random.default_rng(0), CsvTable()
    for correlation in job["options"]["correlations"]:
        root = linalg.cholesky(linalg.toeplitz(float(correlation) ** np.arange(count)))
        points = rng.standard_normal((trials, count))
        selection = select_mixture(np.tile(root, (trials, 1, 1)), points, solve_by_active_set)
        statistic, active = selection.project(points), selection.active.sum(axis=1)
        # Each trial has its own truncation, so those of one statistic are put on one scale.
        uniform = stats.truncnorm.cdf(statistic, statistic - selection.margin(points), np.inf)
        for size in range(1, count + 1):
            values = np.where(active == 1, uniform, statistic)[active == size]
            quantiles = PROBABILITIES if size == 1 else stats.chi.ppf(PROBABILITIES, size)
            table += [
                {
                    "correlation": correlation,
                    "active": size,
                    "probability": float(probability),
                    "quantile": round(float(quantile), 6),
                    "below": int(np.sum(values <= quantile)),
                    "trials": len(values),
                }
                for probability, quantile in zip(PROBABILITIES, quantiles, strict=True)
            ]
    return table
