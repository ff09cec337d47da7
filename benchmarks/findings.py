"""Measure how often the default test's first finding names the faulty column. Needs `peers`.

./run python benchmarks/findings.py
"""

import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import cache

import numpy as np
from levels import use_one_thread

import kerntest
from kerntest.study.datasets import r_tables
from kerntest.study.problems.table_fault import FAULTS, population_of

TRIALS, LARGE_TRIALS, LARGE, FAULTY = 80, 20, 100_000, 50


@cache
def real(name):
    return population_of(r_tables.load_table(name))


def large(rng):
    """No real table has the rows. These are skewed, correlated, and rounded as amounts are."""
    normal = rng.normal(size=(2 * LARGE, 4)) + rng.normal(size=(2 * LARGE, 1))
    return population_of(np.exp(normal * [0.1, 0.3, 0.5, 0.7] + [5, 4, 3, 6]).round(2))


def rates(fault, rows):
    warnings.simplefilter("ignore", UserWarning)
    use_one_thread()
    rng, tables, named = np.random.default_rng(0), list(r_tables.TABLES), []
    trials = LARGE_TRIALS if rows == LARGE else TRIALS
    for trial in range(trials):
        if rows == LARGE:
            x, y, [column] = FAULTS[fault](large(rng), rows, rng, share=FAULTY / rows)
        else:
            x, y, [column] = FAULTS[fault](real(tables[trial % len(tables)]), rows, rng)
        result = kerntest.two_sample(x, y, rng=rng)
        if result.reject:
            named.append(any(column in first.columns for first in result.findings[:1]))
    return f"| {fault} | {rows:,} | {trials} | {len(named)} | {sum(named)} |"


if __name__ == "__main__":
    cases = [(fault, 1000) for fault in ("imputed", "rounded", "wrong_unit")]
    cases += [(fault, LARGE) for fault in ("imputed", "wrong_unit")]
    print("| Fault | Rows | Trials | Detected | Named first |\n|---|---|---|---|---|")
    with ProcessPoolExecutor() as pool:
        print(*pool.map(rates, *zip(*cases, strict=True)), sep="\n")
