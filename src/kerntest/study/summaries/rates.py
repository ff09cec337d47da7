"""Rejection rates with 95% intervals, and the means of whatever else was recorded."""

import math
from statistics import NormalDist
from typing import Any

import numpy as np

from kerntest.study import store
from kerntest.study.groups import effective_trials, group_means
from kerntest.study.summaries import Curves, TableInputs, TableJob
from kerntest.study.table import CsvTable, Row


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    table = CsvTable(
        _describe(made_by, point) | measure(records)
        for made_by, point, records in store.read_joined(inputs.tests)
        if any(_shows(curves, made_by["experiment"], point) for curves in job["curves"])
    )
    for curves in job["curves"]:
        if curves["times"]:
            _add_times(table, curves["experiment"], curves["times"])
    timed = {curves["times"] for curves in job["curves"]}  # several panels may share one
    return CsvTable(row for row in table if row["experiment"] not in timed)


def with_interval(rate: float, trials: float) -> Row:
    """Return a rejection rate with Wilson's 95% interval, which stays wide at rates of 0 and 1."""
    pull = NormalDist().inv_cdf(0.975) ** 2 / trials
    centre = (rate + pull / 2) / (1 + pull)
    half_width = math.sqrt(pull * (rate * (1 - rate) + pull / 4)) / (1 + pull)
    lower, upper = max(0.0, centre - half_width), min(1.0, centre + half_width)
    return {"rejection_rate": rate, "trials": trials, "lower": lower, "upper": upper}


def _shows(curves: Curves, experiment: str, point: store.Point) -> bool:
    return (
        experiment in (curves["experiment"], curves["times"])
        and point["method"] in curves["methods"]
        and (curves["kernels"] is None or point.get("kernels") in (None, str(curves["kernels"])))
    )


def _describe(made_by: dict[str, Any], point: store.Point) -> Row:
    """Return a row's labels. The placeholders fix the order of the first columns."""
    return {
        "problem": made_by["problem"],
        "hypothesis": "alternative",
        **dict.fromkeys(["n", "kernels", "method", "rejection_rate", "trials", "lower", "upper"]),
        "valid": made_by["valid"][point["method"]],
        "valid_by": "declaration",
        "experiment": made_by["experiment"],
        **point,
    }


def measure(records: store.Arrays) -> Row:
    """Return the rejection rate with its interval, and each other record's mean and its error."""
    measured: Row = {}
    for name in (name for name in records if name not in ("pvalue", "tuning")):
        values = records[name].astype(np.float64)
        mean, trials = float(values.mean()), len(values)
        measured["trials"] = trials
        if name == "reject":
            measured |= with_interval(mean, effective_trials(records)) | {"trials": trials}
        elif name.startswith("bandwidth"):  # they span many octaves
            measured[name] = float(np.median(values))
        else:
            means = group_means(values, records) if "tuning" in records else values
            error = float(means.std(ddof=1)) / math.sqrt(len(means)) if len(means) > 1 else 0.0
            measured |= {name: mean, f"{name}_error": error}
    return {name: round(value, 7) for name, value in measured.items()}


def _add_times(table: CsvTable, experiment: str, timed: str) -> None:
    """Copy the times of the experiment `timed` into the matching rows of `experiment`."""
    for row in table.where(experiment=experiment):
        twin = table.one(experiment=timed, method=row["method"], n=row["n"], kernels=row["kernels"])
        row.update(seconds=twin["seconds"], seconds_error=twin["seconds_error"])
