"""Read back comparisons of fitted models, where nobody knows which are truly worse."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from kerntest.study.runtime import store
from kerntest.study.runtime.table import Row
from kerntest.study.summaries.rates import wilson_interval


def gather(tests: Sequence[Path]) -> dict[tuple[str, str, int], store.Arrays]:
    """Return the records of all trials, by experiment, method and n."""
    shards = defaultdict(list)
    for path in tests:
        experiment = store.read_job(path)["experiment"]
        for point, arrays in store.read_cells(path):
            shards[experiment, point["method"], point["n"]].append(arrays)
    return {
        key: {name: np.concatenate([shard[name] for shard in each]) for name in each[0]}
        for key, each in shards.items()
    }


def rate_of(rejects: np.typing.NDArray[np.bool_]) -> Row:
    rate, trials = float(rejects.mean()), len(rejects)
    lower, upper = wilson_interval(rate, trials)
    return {"rejection_rate": rate, "trials": trials, "lower": lower, "upper": upper}


def by_model(records: store.Arrays, names: list[str]) -> list[Row]:
    """Return how often each model is rejected and selected, and the spread of its statistic."""
    return [
        {
            "model": name,
            **rate_of(records["rejected"][:, index]),
            "selection_rate": float(np.mean(records["best"] == index)),
            "mean": float(values.mean()),
            "sd": float(values.std(ddof=1)) if len(values) > 1 else 0.0,
        }
        for index, (name, values) in enumerate(zip(names, records["statistics"].T, strict=True))
    ]
