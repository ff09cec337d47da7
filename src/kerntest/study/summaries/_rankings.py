"""Read back comparisons of fitted models, where nobody knows which are truly worse."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from kerntest.study import store
from kerntest.study.summaries.rates import with_interval
from kerntest.study.table import Row


def by_cell(tests: Sequence[Path]) -> Iterator[tuple[Row, store.Arrays]]:
    """Yield the experiment, method and n of each cell, with the records of all its trials."""
    for job, point, records in store.read_joined(tests):
        yield {"experiment": job["experiment"], "method": point["method"], "n": point["n"]}, records


def by_model(records: store.Arrays, names: list[str]) -> list[Row]:
    """Return how often each model is rejected and selected, and the spread of its statistic."""
    return [
        {
            "model": name,
            **with_interval(float(records["rejected"][:, index].mean()), len(values)),
            "selection_rate": float(np.mean(records["best"] == index)),
            "mean": float(values.mean()),
            "sd": float(values.std(ddof=1)) if len(values) > 1 else 0.0,
        }
        for index, (name, values) in enumerate(zip(names, records["statistics"].T, strict=True))
    ]
