"""Rates, and for the null case how often the statistic lies below each quantile of its χ² limit."""

import numpy as np
from scipy import stats

from kerntest.study import store
from kerntest.study.summaries import TableInputs, TableJob, rates
from kerntest.study.table import CsvTable

PROBABILITIES = np.arange(1, 20) / 20


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    """A p-value is the statistic's upper tail under that limit."""
    table, degrees = rates.summarise(job, inputs), job["options"]["degrees"]
    for _, point, outcomes in store.read_joined(inputs.tests):
        if point.get("hypothesis") == "null" and point["method"] in degrees:
            table += [
                {
                    "limit_of": point["method"],
                    "n": point["n"],
                    "probability": float(probability),
                    "quantile": round(stats.chi2.ppf(probability, degrees[point["method"]]), 6),
                    "below": int(np.sum(outcomes["pvalue"] >= 1 - probability)),
                    "trials": len(outcomes["pvalue"]),
                }
                for probability in PROBABILITIES
            ]
    return table
