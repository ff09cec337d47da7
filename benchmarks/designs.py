"""Time the tests of several samples and of a fitted model, each beside its yardstick.

./run python benchmarks/designs.py

The two take turns, and each one's shortest run counts.
"""

import time
from functools import partial

import numpy as np
from scipy import stats

import kerntest

RUNS = 5


def compare(label, ours, yardstick):
    times = np.empty((RUNS, 2))
    for run, side in np.ndindex(times.shape):
        started = time.perf_counter()
        (ours, yardstick)[side]()
        times[run, side] = time.perf_counter() - started
    first, second = times.min(axis=0)
    print(f"| {label} | {first:.3g} s | {second:.3g} s | {first / second:.2g} |", flush=True)


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    print("| Test | Time | Yardstick | Ratio |\n|---|---|---|---|")
    for rows, shift in [(100, 0), (1000, 0), (1000, 0.3), (10_000, 0), (100_000, 0.3)]:
        samples = rng.normal(size=(10, rows, 10))
        samples[-1, :, 0] += shift
        compare(
            f"10 samples of {rows:,} rows, shift {shift}",
            partial(kerntest.k_sample, list(samples), rng=0),
            partial(kerntest.two_sample, *samples.reshape(2, -1, 10), rng=0),
        )
    for rows in (300, 10_000):
        x = rng.normal(size=rows)
        compare(
            f"A fitted normal, {rows:,} rows",
            partial(kerntest.goodness_of_fit, x, model=stats.norm, resamples=999, rng=0),
            partial(stats.goodness_of_fit, stats.norm, x, n_mc_samples=999, rng=0),
        )
