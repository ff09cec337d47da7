"""Measure what `auto` gains and loses against `agginc` on all pairs of rows, on the same draws.

./run python benchmarks/fit.py [--trials 300]
"""

import argparse
from functools import partial

import numpy as np

import kerntest
from kerntest.study.papers.benchmarks.problems import normal_misfit
from kerntest.study.problems import rbm


def machine(rng, **point):
    seed = rng.integers(2**63)
    prepared = rbm.prepare(np.random.default_rng(seed), **point)
    return rbm.draw(np.random.default_rng(seed), prepared=prepared, **point)


#: The tuning problems of figures/benchmarks/fit.pdf.
PROBLEMS = [
    partial(normal_misfit.draw, n=300, d=5, shift=0.3),
    partial(normal_misfit.draw, n=300, d=5, shift=0.3, unit=100),
    partial(normal_misfit.draw, n=300, d=50, shift=0.3),
    partial(normal_misfit.draw, n=300, d=50, deviation=1.3),
    partial(machine, n=200, d=50, hidden=40, noise=0.03),
    partial(machine, n=400, d=50, hidden=40, noise=0.02),
    partial(machine, n=300, d=20, hidden=10, noise=0.03),
]
METHODS = [{}, {"method": "agginc", "superdiagonals": 1000}]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=300)
    trials, rng = parser.parse_args().trials, np.random.default_rng(0)
    print("| Problem | `auto` | `agginc` | Standard error of the gap |\n|---|---|---|---|")
    for problem in PROBLEMS:
        draws = (problem(rng) for _ in range(trials))
        ours, theirs = np.array(
            [
                [kerntest.goodness_of_fit(d["x"], d["score"], rng=rng, **m).reject for m in METHODS]
                for d in draws
            ],
            float,
        ).T
        error = np.std(ours - theirs) / np.sqrt(trials)
        cells = f"{ours.mean():.3f} | {theirs.mean():.3f} | {error:.3f}"
        print(f"| {problem.keywords} | {cells} |", flush=True)
