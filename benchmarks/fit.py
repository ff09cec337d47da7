"""Measure what `auto` gains and loses against `agginc` on all pairs of rows, on the same draws.

./run python benchmarks/fit.py [--trials 300] [tuning | published]
"""

import argparse
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from levels import use_one_thread

import kerntest
from kerntest.study.papers.benchmarks.problems import normal_misfit
from kerntest.study.problems import rbm


def machine(rng, **point):
    seed = rng.integers(2**63)
    prepared = rbm.prepare(np.random.default_rng(seed), **point)
    return rbm.draw(np.random.default_rng(seed), prepared=prepared, **point)


#: The tuning problems of figures/benchmarks/fit.pdf.
TUNING = [
    partial(normal_misfit.draw, n=300, d=5, shift=0.3),
    partial(normal_misfit.draw, n=300, d=5, shift=0.3, unit=100),
    partial(normal_misfit.draw, n=300, d=50, shift=0.3),
    partial(normal_misfit.draw, n=300, d=50, deviation=1.3),
    partial(machine, n=200, d=50, hidden=40, noise=0.03),
    partial(machine, n=400, d=50, hidden=40, noise=0.02),
    partial(machine, n=300, d=20, hidden=10, noise=0.03),
]
#: The distinct Boltzmann machines of figures/schrab2022/fig1.pdf.
PUBLISHED = [
    *(partial(machine, n=n, d=50, hidden=40, noise=0.02) for n in range(200, 1001, 200)),
    *(partial(machine, n=1000, d=100, hidden=hidden, noise=0.03) for hidden in (20, 40, 60, 80)),
    *(partial(machine, n=1000, d=50, hidden=40, noise=noise) for noise in (0.01, 0.03, 0.04)),
]
PROBLEMS = {"tuning": TUNING, "published": PUBLISHED}
METHODS = [{}, {"method": "agginc", "superdiagonals": 1000}]


def rejections(problem, seed, trials):
    """Return a (trials, methods) array."""
    warnings.simplefilter("ignore", UserWarning)  # `agginc` warns of the unequal units
    use_one_thread()
    rng = np.random.default_rng(seed)
    draws = (problem(rng) for _ in range(trials))
    test = partial(kerntest.goodness_of_fit, rng=rng)
    return np.array([[test(d["x"], d["score"], **m).reject for m in METHODS] for d in draws], float)


def print_row(name, rejected):
    """The (problems, trials, methods) array `rejected` is averaged over its problems."""
    gaps = rejected[..., 0] - rejected[..., 1]
    error = np.sqrt(gaps.var(axis=1).mean() / gaps.size)
    print("| {} | {:.3f} | {:.3f} | {:.3f} |".format(name, *rejected.mean(axis=(0, 1)), error))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="?", default="tuning", choices=PROBLEMS)
    parser.add_argument("--trials", type=int, default=300)
    arguments = parser.parse_args()
    problems, run = PROBLEMS[arguments.problems], partial(rejections, trials=arguments.trials)
    with ProcessPoolExecutor() as pool:
        found = np.array(list(pool.map(run, problems, range(len(problems)))))
    print("| Problem | `auto` | `agginc` | Standard error of the gap |\n|---|---|---|---|")
    for problem, rejected in zip(problems, found, strict=True):
        print_row(problem.keywords, rejected[None])
    print_row("The Boltzmann machines' mean", found[[each.func is machine for each in problems]])
