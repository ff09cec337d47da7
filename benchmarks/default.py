"""Time the default tests beside SciPy's Kolmogorov–Smirnov test on each column, in one run.

./run python benchmarks/default.py [ROWS...]

Given numbers of rows, it prints just the first table, for those.
"""

import importlib.util
import subprocess
import sys
from functools import partial

import numpy as np
from scipy.stats import ks_2samp
from speed import best_time, best_times, peak_megabytes

import kerntest

COLUMNS, SHIFT = 10, 0.3
ROWS = (500, 10_000, 1_000_000)
HYPPO_PERMUTATIONS = 20


def report(label, test, x, y):
    """Print a row for `test` beside KS on the columns of `x` and `y`, which most analysts run."""
    rounds = 9 if x.size <= 100_000 else 2
    ours, theirs = best_times([test, partial(ks_2samp, x, y, axis=0)], rounds)
    cells = f"{ours:.3g} s | {theirs:.3g} s | {ours / theirs:.1f} | {peak_megabytes(test):.0f} MB"
    print(f"| {label} | {cells} |", flush=True)


def two_samples(sizes, rng):
    """Samples that differ cost more, as they have findings to count and witnesses to compare."""
    print("| Rows of each sample | Shift | Time | KS | Ratio | Memory |")
    print("|---|---|---|---|---|---|")
    for rows in sizes:
        for shift in (0, SHIFT):
            x, y = rng.normal(size=(2, rows, COLUMNS))
            y[:, 0] += shift
            report(f"{rows:,} | {shift}", partial(kerntest.two_sample, x, y, rng=0), x, y)


def other_cases(rng):
    print("\n| Function | Rows × columns | Time | KS | Ratio | Memory |\n|---|---|---|---|---|---|")
    for test, shapes in {
        kerntest.two_sample: [(1000, 5000)],
        kerntest.independence: [(500, 10), (100_000, 10)],
        kerntest.goodness_of_fit: [(500, 10), (500, 50), (100_000, 10)],
    }.items():
        for rows, columns in shapes:
            x, y = rng.normal(size=(2, rows, columns))
            call = partial(test, x, -x if test is kerntest.goodness_of_fit else y, rng=0)
            report(f"`{test.__name__}` | {rows:,} × {columns}", call, x, y)


def against_hyppo(rng):
    from hyppo.ksample import MMD

    x, y = rng.normal(size=(2, 2000, 10))
    ours = best_time(partial(kerntest.two_sample, x, y))
    MMD().test(x[:30], y[:30], reps=2, auto=False)  # compiles
    few = best_time(partial(MMD().test, x, y, reps=HYPPO_PERMUTATIONS, auto=False), 1)
    theirs = few * 1001 / (1 + HYPPO_PERMUTATIONS)
    bound = best_time(partial(MMD().test, x, y), 1)
    print(
        f"\n2000 + 2000 rows take {ours:.3f} s. hyppo's MMD takes {theirs / ours:,.0f} times as "
        f"long for 1000 permutations, scaled up from {HYPPO_PERMUTATIONS}, and "
        f"{bound / ours:.0f} times as long with its χ² bound."
    )


def importing():
    ours, theirs = (
        best_time(partial(subprocess.run, [sys.executable, "-c", f"import {name}"], check=True))
        for name in ("kerntest", "scipy.stats")
    )
    print(f"\nImporting kerntest takes {ours:.2f} s: {ours / theirs:.2f} of scipy.stats.")


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    two_samples(map(int, sys.argv[1:] or ROWS), rng)
    if not sys.argv[1:]:
        other_cases(rng)
        importing()
        if importlib.util.find_spec("hyppo"):
            against_hyppo(rng)
