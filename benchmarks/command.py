"""Time `kerntest compare` on large files, and count its false alarms on halves of one file.

./run python benchmarks/command.py [speed] [level]
"""

import contextlib
import io
import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import polars as pl
from speed import best_time
from threadpoolctl import threadpool_limits

from kerntest.cli import main

COMMAND = [sys.executable, "-m", "kerntest"]
SPLITS = 600


def write(path, rows, rng):
    with path.open("wb") as file:
        for start in range(0, rows, 250_000):
            block = pl.DataFrame(rng.normal(size=(250_000, 10)), list("abcdefghij"))
            block.write_csv(file, include_header=start == 0, float_precision=6)


def measure(*arguments):
    """Return the command's seconds, peak megabytes and output."""
    started = time.perf_counter()
    process = subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.PIPE)
    output = process.stdout.read()
    usage = os.wait4(process.pid, 0)[2]
    peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return time.perf_counter() - started, peak, output


def speed():
    print(f"--help takes {best_time(lambda: measure('--help')):.2f} s.\n")
    print("| Rows per file | Rows used | Time | Ratio | Peak memory |\n|---|---|---|---|---|")
    rng, first = np.random.default_rng(0), None
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in ("a.csv", "b.csv")]
        for rows in (1_000_000, 10_000_000):
            for path in files:
                write(path, rows, rng)
            seconds, peak, output = measure("compare", *files, "--json")
            first, used = first or seconds, json.loads(output)["n_used"]
            print(
                f"| {rows:,} | {used:,} | {seconds:.1f} s | {seconds / first:.1f} | {peak:.0f} MB |"
            )


def split_once(seed):
    """Return whether random halves of one table are rejected, and whether a column is named."""
    threadpool_limits(1)
    os.environ["OMP_NUM_THREADS"] = "1"  # kerntest reads this where threadpoolctl finds no BLAS
    once = np.random.default_rng(0)
    columns = [once.normal(size=200), once.poisson(2, 200), once.lognormal(size=200)]
    table = pl.DataFrame({f"c{n}": once.permutation(columns[n % 3]) for n in range(28)})
    table = table.with_columns(
        id=np.arange(200),
        kind=once.choice(list("abc"), 200),
        gaps=np.where(once.random(200) < 0.2, np.nan, once.normal(size=200)),
    )
    half = np.random.default_rng([1, seed]).permutation(200) < 100
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()) as out:
        table.filter(half).write_csv(f"{folder}/a.csv")
        table.filter(~half).write_csv(f"{folder}/b.csv")
        with contextlib.redirect_stderr(io.StringIO()):
            main(["compare", f"{folder}/a.csv", f"{folder}/b.csv", "--json"])
    found = json.loads(out.getvalue())
    return found["reject"], bool(found["differing"])


def level():
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        rejected, named = np.mean(list(pool.map(split_once, range(SPLITS), chunksize=20)), axis=0)
    print(f"\nOf {SPLITS} splits, {rejected:.3f} are rejected, and {named:.3f} name a column.")


if __name__ == "__main__":
    for name in sys.argv[1:] or ["speed", "level"]:
        {"speed": speed, "level": level}[name]()
