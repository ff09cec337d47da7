"""Measure what sorting both samples by a random column costs on the faults' tuning set.

./run python benchmarks/sorted_tables.py [TRIALS]

It needs `peers`. TRIALS is the number for each fault in each table.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from levels import use_one_thread

import kerntest
from kerntest.study.datasets import r_tables
from kerntest.study.problems.table_fault import FAULTS, draw_samples

TRIALS = int(next(iter(sys.argv[1:]), 6))
#: There are this many times more trials without a fault than of each fault.
MORE_NULLS = 4


def rejects(x, y, rng):
    try:
        return kerntest.two_sample(x, y, rng=rng).reject
    except kerntest.InputError:
        return False


def trials_of(seed, table):
    """Return whether each trial has a fault, and whether it rejects as drawn and sorted."""
    warnings.simplefilter("ignore", kerntest.KerntestWarning)
    use_one_thread()
    rng, rows, found = np.random.default_rng(seed), r_tables.load_table(table), []
    for fault in [*FAULTS, *[None] * MORE_NULLS] * TRIALS:
        *samples, _ = draw_samples(rows, fault, 1000, rng)
        key = rng.integers(rows.shape[1])
        ordered = (each[each[:, key].argsort(kind="stable")] for each in samples)
        found.append((fault is not None, rejects(*samples, rng), rejects(*ordered, rng)))
    return found


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        trials = np.vstack(list(pool.map(trials_of, range(len(r_tables.TABLES)), r_tables.TABLES)))
    print("| Samples | Trials | Rejects, as drawn | Rejects, sorted |\n|---|---|---|---|")
    for label, own in (("With a fault", trials[trials[:, 0]]), ("Without", trials[~trials[:, 0]])):
        print(f"| {label} | {len(own)} | {own[:, 1].mean():.3f} | {own[:, 2].mean():.3f} |")
