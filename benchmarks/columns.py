"""Measure how many shifted columns `select_features` and the default two-sample test find.

./run python benchmarks/columns.py
"""

from collections import defaultdict

import numpy as np

import kerntest
from kerntest.study.problems import changed_features

TRIALS, ALPHA = 100, 0.05
PROBLEM = {"n": 500, "d": 50, "changed": 5, "mean": 0.3, "variance": 1}


def named_columns(x, y, rng):
    result = kerntest.two_sample(x, y, alpha=ALPHA, rng=rng)
    yield "`column_pvalues` of `auto`", np.flatnonzero(result.column_pvalues <= ALPHA)
    for k in (5, 10):
        selection = kerntest.select_features(x, y, k=k, alpha=ALPHA, rng=rng)
        yield f"`select_features`, k = {k}", selection.selected[selection.significant]


def main():
    rng, changed, outcomes = np.random.default_rng(0), PROBLEM["changed"], defaultdict(list)
    for _ in range(TRIALS):
        draw = changed_features.draw(rng, **PROBLEM)
        for tool, columns in named_columns(draw["x"], draw["y"], rng):
            outcomes[tool].append([np.sum(columns < changed) / changed, np.any(columns >= changed)])
    print("| Tool | Share of the shifted columns found | Trials that name an unchanged one |")
    print("|---|---|---|")
    for tool, rows in outcomes.items():
        means, errors = np.mean(rows, axis=0), np.std(rows, axis=0, ddof=1) / np.sqrt(TRIALS)
        print(f"| {tool} | {means[0]:.2f} ± {errors[0]:.2f} | {means[1]:.2f} ± {errors[1]:.2f} |")


if __name__ == "__main__":
    main()
