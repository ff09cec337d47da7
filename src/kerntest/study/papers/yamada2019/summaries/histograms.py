"""Each estimator's moments and histogram, under the null and under the alternative."""

import numpy as np
from scipy import stats

from kerntest.study.papers.yamada2019.summaries._statistics import gather
from kerntest.study.summaries import TableInputs, TableJob
from kerntest.study.table import CsvTable

BINS = 60


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    moments, bars = CsvTable(), CsvTable()
    for (_, method, n), samples in gather(inputs.tests).items():
        edges = np.histogram_bin_edges(np.concatenate(list(samples.values())), BINS)
        for hypothesis, values in samples.items():
            labels = {"method": method, "hypothesis": hypothesis, "n": n, "trials": len(values)}
            shape = {
                "mean": values.mean(),
                "variance": values.var(ddof=1),
                "skewness": stats.skew(values),
            }
            moments.append(labels | shape)
            densities, _ = np.histogram(values, edges, density=True)
            bars += [
                labels | {"left": left, "right": right, "density": density}
                for left, right, density in zip(edges[:-1], edges[1:], densities, strict=True)
            ]
    return CsvTable(moments + bars)
