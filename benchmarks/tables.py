"""Time mixed frames beside numeric ones, and CSV files beside another checkout.

./run python benchmarks/tables.py [CHECKOUT]
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl

from kerntest import two_sample

ROOT, ROWS, ROUNDS = Path(__file__).resolve().parents[1], 1_000_000, 2


def table(rng, levels):
    """Ten columns, of which the last have as many categories as `levels` says."""
    columns = {f"n{at}": rng.normal(size=ROWS).round(6) for at in range(10 - len(levels))}
    for at, count in enumerate(levels):
        names = pl.Series([f"kind {number}" for number in range(count)])
        columns[f"c{at}"] = names.gather(rng.integers(count, size=ROWS))
    return pl.DataFrame(columns)


def fastest(calls):
    """Return each call's best time. They take turns, so that other load falls on all."""
    times = {name: [] for name in calls}
    for _ in range(ROUNDS):
        for name, call in calls.items():
            started = time.perf_counter()
            call()
            times[name].append(time.perf_counter() - started)
    return {name: min(each) for name, each in times.items()}


def frames(pairs):
    in_pandas = {
        name: [pd.DataFrame({column.name: column.to_numpy() for column in each}) for each in pair]
        for name, pair in pairs.items()
    }
    times = fastest(
        {name: lambda p=pair: two_sample(*p, rng=0) for name, pair in in_pandas.items()}
    )
    print("| pandas frames | Time | Ratio |\n|---|---|---|")
    for name, seconds in times.items():
        print(f"| {name} | {seconds:.1f} s | {seconds / next(iter(times.values())):.2f} |")


def files(pairs, other):
    def compare(checkout, paths):
        command = [sys.executable, "-m", "kerntest", "compare", *paths]
        environment = os.environ | {"PYTHONPATH": str(checkout / "src")}
        return lambda: subprocess.run(command, env=environment, check=True, capture_output=True)

    print("\n| CSV files | Time | The other checkout's | Ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("a.csv", "b.csv")]
        for name, pair in pairs.items():
            for frame, path in zip(pair, paths, strict=True):
                frame.write_csv(path)
            calls = {"own": compare(ROOT, paths), "other": compare(other, paths)}
            own, theirs = fastest(calls).values()
            print(f"| {name} | {own:.1f} s | {theirs:.1f} s | {own / theirs:.2f} |")


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    kinds = {
        "10 numeric columns": [],
        "8 numeric, and 2 of 3 and 5 categories": [3, 5],
        "8 numeric, and 2 of 50 and 500 categories": [50, 500],
    }
    pairs = {name: [table(rng, levels) for _ in "xy"] for name, levels in kinds.items()}
    frames(pairs)
    if sys.argv[1:]:
        files(dict(list(pairs.items())[:2]), Path(sys.argv[1]))
