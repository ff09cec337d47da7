"""Count rejections under default settings, in the situations that people really have.

./run python benchmarks/situations [TRIALS [PATTERN]]

Each file beside this one maps names to trials, which take a generator and return a result: in
`NULLS` where the null hypothesis is true, and in `DIFFERENCES` where there is something to find.
The differences get half as many trials.
"""

import importlib
import re
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import kerntest

FILES = sorted(Path(__file__).parent.glob("[a-z]*.py"), reverse=True)


def situations(table):
    modules = (importlib.import_module(each.stem) for each in FILES)
    return {name: trial for each in modules for name, trial in vars(each).get(table, {}).items()}


def names_of(table):
    return list(situations(table))


def row(table, trials, name):
    """Give the shares of the trials that reject, and that are refused."""
    warnings.simplefilter("ignore", kerntest.KerntestWarning)
    threadpool_limits(1)
    situation, rejected, refused = situations(table)[name], 0, 0
    for seed in range(trials):
        try:
            rejected += situation(np.random.default_rng(seed)).pvalue <= 0.05
        except kerntest.InputError:
            refused += 1
    return f"| {name} | {rejected / trials:.3f} | {f'{refused / trials:.3f}' if refused else ''} |"


if __name__ == "__main__":
    trials, pattern = int(next(iter(sys.argv[1:]), 400)), next(iter(sys.argv[2:]), "")
    # A spawned worker could not import this file. Nothing has used Polars yet, so forking is safe.
    with ProcessPoolExecutor(2, get_context("fork")) as pool:
        for table, count in (("NULLS", trials), ("DIFFERENCES", trials // 2)):
            names = filter(re.compile(pattern).search, pool.submit(names_of, table).result())
            print("| Situation | Rejects | Refused |\n|---|---|---|")
            for line in pool.map(partial(row, table, count), names):
                print(line, flush=True)
            print()
