"""Time `two_sample` on frames with categories, beside frames of numbers alone.

./run python benchmarks/tables.py
"""

from functools import partial

import numpy as np
import pandas as pd
import polars as pl
from speed import best_times

from kerntest import two_sample

ROWS, ROUNDS = 1_000_000, 2


def table(rng, levels):
    """Ten columns, of which the last have as many categories as `levels` says."""
    columns = {f"n{at}": rng.normal(size=ROWS).round(6) for at in range(10 - len(levels))}
    for at, count in enumerate(levels):
        names = pl.Series([f"kind {number}" for number in range(count)])
        columns[f"c{at}"] = names.gather(rng.integers(count, size=ROWS))
    return pd.DataFrame({each.name: each.to_numpy() for each in pl.DataFrame(columns)})


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    kinds = {
        "10 numeric": [],
        "8 numeric, and 2 of 3 and 5 categories": [3, 5],
        "8 numeric, and 2 of 50 and 500 categories": [50, 500],
    }
    pairs = ([table(rng, levels) for _ in "xy"] for levels in kinds.values())
    times = best_times([partial(two_sample, *pair, rng=0) for pair in pairs], ROUNDS)
    print("| Columns | Time | Ratio |\n|---|---|---|")
    for name, seconds in zip(kinds, times, strict=True):
        print(f"| {name} | {seconds:.1f} s | {seconds / times[0]:.2f} |")
