"""Histograms of the selected model's p-value and, where no oracle competes, each model's score."""

import numpy as np
from scipy import stats

from kerntest.study.summaries import TableInputs, TableJob
from kerntest.study.summaries._rankings import by_cell, by_model
from kerntest.study.summaries.rates import with_interval
from kerntest.study.table import CsvTable

BINS = 20


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    """The option `generators` names the models of the last panel's experiment."""
    table = CsvTable()
    for labels, records in by_cell(inputs.tests):
        pvalues = records["pvalue"]
        distance = float(stats.kstest(pvalues, "uniform").statistic)
        rate = with_interval(float(records["reject"].mean()), len(pvalues))
        table.append(labels | {"part": "test", "kolmogorov_distance": distance} | rate)
        if labels["experiment"] == job["curves"][-1]["experiment"]:
            scores = by_model(records, list(job["options"]["generators"]))
            table += [labels | {"part": "score"} | row for row in scores]
        else:
            densities, edges = np.histogram(pvalues, BINS, (0, 1), density=True)
            table += [
                labels | {"part": "bar", "left": left, "right": right, "density": density}
                for left, right, density in zip(edges[:-1], edges[1:], densities, strict=True)
            ]
    return table
