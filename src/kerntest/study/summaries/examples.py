"""Rates and times, followed by a few observations of the figure's problem."""

import numpy as np

from kerntest.study.draws import replay
from kerntest.study.summaries import TableInputs, TableJob, rates
from kerntest.study.table import CsvTable


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    """The observations are the first trial's, at the first grid point that has enough."""
    if inputs.data is None:
        raise ValueError("This summary shows observations. Set the figure's `examples`.")
    table, count = rates.summarise(job, inputs), job["example_rows"]
    trials = replay(inputs.data, inputs.dataset, inputs.pools)
    draw = next(trial.data for trial in trials if trial.point["n"] >= count)
    if "samples" in draw:
        draw = {"R": draw["data"], **{f"P_{i}": rows for i, rows in enumerate(draw["samples"], 1)}}
    else:
        draw = {"P": draw["x"], "Q": draw["y"]}
    for sample, rows in draw.items():
        table += [
            {"sample": sample, "row": row, "column": column, "value": round(float(value), 4)}
            for (row, column), value in np.ndenumerate(rows[:count])
        ]
    return table
