"""Measure how uniform the p-values of selected, unchanged features are.

./run python benchmarks/selection.py
"""

import numpy as np
from scipy import stats

from kerntest.arrays import Rows
from kerntest.study.problems import changed_features
from kerntest.study.questions import create_method

TRIALS = 2000
PROBLEM = {"n": 1500, "d": 50, "changed": 10, "mean": 1, "variance": 1}


def main():
    print("| Method | Kolmogorov distance from uniform | Share below 0.05 |\n|---|---|---|")
    for name in ("mmdinf", "naive"):
        rng, method, pvalues = (
            np.random.default_rng(0),
            create_method("features", name, {"k": 30}),
            [],
        )
        for _ in range(TRIALS):
            draw = changed_features.draw(rng, **PROBLEM)
            result = method.run(Rows(draw["x"]), Rows(draw["y"]), alpha=0.05, rng=rng)
            pvalues.extend(result.pvalues[result.selected >= PROBLEM["changed"]])
        distance, share = (
            stats.kstest(pvalues, "uniform").statistic,
            np.mean(np.less(pvalues, 0.05)),
        )
        print(f"| {name} | {distance:.3f} | {share:.3f} |", flush=True)


if __name__ == "__main__":
    main()
