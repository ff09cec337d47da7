"""Count rejections under default settings, in the situations that people really have.

./run python benchmarks/situations [TRIALS [PATTERN]]

Each file beside this one maps names to trials, which take a generator and return a result: in
`NULLS` where the null hypothesis is true, and in `DIFFERENCES` where there is something to find.
"""

import importlib
import re
import sys
import warnings
from pathlib import Path

import numpy as np

import kerntest


def rates(situation, trials):
    """Return the shares of the trials that reject, and that are refused."""
    rejected = refused = 0
    for seed in range(trials):
        try:
            rejected += situation(np.random.default_rng(seed)).pvalue <= 0.05
        except kerntest.InputError:
            refused += 1
    return rejected / trials, refused / trials


def report(situations, trials, pattern):
    print("| Situation | Rejects | Refused |\n|---|---|---|")
    for name in filter(re.compile(pattern).search, situations):
        rejected, refused = rates(situations[name], trials)
        print(f"| {name} | {rejected:.3f} | {f'{refused:.3f}' if refused else ''} |", flush=True)
    print()


warnings.simplefilter("ignore", kerntest.KerntestWarning)
trials, pattern = int(next(iter(sys.argv[1:]), 400)), next(iter(sys.argv[2:]), "")
files = sorted(Path(__file__).parent.glob("[a-z]*.py"), reverse=True)
modules = [importlib.import_module(each.stem) for each in files]
for table in ("NULLS", "DIFFERENCES"):
    report(
        {k: v for each in modules for k, v in vars(each).get(table, {}).items()}, trials, pattern
    )
