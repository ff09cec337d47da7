"""A row per method and problem, with the method's level and rank among its question's."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from kerntest.study.bench import scores, series
from kerntest.study.bench.summary import measured
from kerntest.study.summaries import TableInputs, TableJob
from kerntest.study.table import CsvTable, Row


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    trials = series.read(inputs.tests)
    return CsvTable(row for board in job["options"]["boards"] for row in _rows(board, trials))


def _rows(board: dict[str, Any], trials: series.Trials) -> Iterator[Row]:
    cases = board["cases"]
    nulls, problems = (
        [c for c in cases if (c["set"] == "level") == side] for side in (True, False)
    )
    methods = [m for m in board["methods"] if all((c["name"], m) in trials for c in cases)]
    for standing in scores.standings(trials, methods, nulls, problems):
        for case in cases:
            found = trials[case["name"], standing["method"]]
            seconds = np.median(found.seconds) if found.status == "done" else np.nan
            row = {
                "problem": case["problem"],
                "hypothesis": "null" if case in nulls else "alternative",
                "n": case["point"].get("n"),
                "method": found.method,
                **dict.fromkeys(["rejection_rate", "trials", "lower", "upper"]),
                **{key: value for key, value in measured(found).items() if key != "message"},
                "valid": {"holds": True, "fails": False}.get(standing["level"]),
                "valid_by": "measurement",
                "level": standing["level"],
                "rank": standing["rank"],
                "mean_power": standing["power"],
                "experiment": f"leaderboard/{case['name']}",
                "question": case["question"],
                "half": case.get("half"),
                "seconds": None if np.isnan(seconds) else float(seconds),
                "recorded": found.recorded,
            }
            row |= {key: value for key, value in case["point"].items() if key not in row}
            yield {key: round(v, 7) if isinstance(v, float) else v for key, v in row.items()}
