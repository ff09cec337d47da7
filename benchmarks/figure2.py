"""Compare the CPU time of Figure 2's statistics with that of another checkout, side by side.

./run python benchmarks/figure2.py PATH

A trial is one draw and its `linear_mmd` statistics. Each checkout runs in a process of its own,
on one thread and on the same seeds, and the two take turns so that other load falls on both.
"""

import argparse
import importlib
import multiprocessing
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

import h5py
import numpy as np
import yaml

ROOT = Path(__file__).resolve().parents[1]
# As in the pipeline's jobs.
ENVIRONMENT = {
    "MALLOC_MMAP_THRESHOLD_": "32000000",
    "MALLOC_TRIM_THRESHOLD_": "128000000",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
}


def figure_grid():
    """Yield the problem, its parameters and the statistic's options at each grid point."""
    paper = yaml.safe_load((ROOT / "config/papers/kubler2020.yaml").read_text(encoding="utf-8"))
    figure = paper["figures"]["fig2"]
    methods = [paper["methods"][name]["options"] for name in figure["methods"]]
    shares = sorted({options["share"] for options in methods if "share" in options})
    for name in dict.fromkeys(panel["experiment"] for panel in figure["panels"]):
        experiment = paper["experiments"][name]
        options = {**experiment["statistics"]["linear_mmd"], "shares": shares}
        for n in experiment["grid"]["n"]:
            yield experiment["problem"], {**experiment.get("parameters", {}), "n": n}, options


def use_checkout(checkout):
    """Make this process import kerntest from `checkout`."""
    sys.path.insert(0, str(checkout / "src"))


@cache
def mnist():
    """Read the shipped digits directly, since the checkouts may lay out their loaders apart."""
    with h5py.File(ROOT / "data/mnist_7x7.h5", "r", locking=False) as file:
        sums, labels = file["block_sums"][()], file["labels"][()]
    return {"images": sums / (255 * 16), "odd_rows": np.flatnonzero(labels % 2)}


def run_trials(name, parameters, options, seeds):
    """Return the CPU seconds per trial, and each trial's z-scores."""
    problem = importlib.import_module(f"kerntest.study.problems.{name}")
    linear_mmd = importlib.import_module("kerntest.study.statistics.linear_mmd")
    given = {"dataset": mnist()} if hasattr(problem, "DATASET") else {}
    started = time.process_time()
    trials = [
        linear_mmd.compute(problem.draw(rng, **given, **parameters), rng, **options)
        for rng in map(np.random.default_rng, seeds)
    ]
    seconds = (time.process_time() - started) / len(seeds)
    return seconds, [
        np.vstack([trial.tau, *trial.train, *trial.test]) / np.sqrt(np.diag(trial.covariance[0]))
        for trial in trials
    ]


def compare(workers, point, rounds, trials):
    """Return each checkout's median seconds per trial, and the largest change of a z-score."""
    times, change = [], 0.0
    for start in range(0, rounds * trials, trials):
        seeds = range(start, start + trials)
        runs = [worker.submit(run_trials, *point, seeds).result() for worker in workers]
        seconds, scores = zip(*runs, strict=True)
        times.append(seconds)
        change = max(change, np.abs(np.subtract(*scores)).max())
    return np.median(times, axis=0), change


def report(name, n, seconds, change):
    other, this = 1000 * seconds
    print(f"| {name} | {n} | {other:.2f} ms | {this:.2f} ms | {this / other:.2f} | {change:.0e} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("other", type=Path, help="the checkout to compare with")
    parser.add_argument("--rounds", type=int, default=15, help="turns at each grid point")
    parser.add_argument("--trials", type=int, default=10, help="trials in a turn")
    arguments = parser.parse_args()
    if not (arguments.other / "src/kerntest").is_dir():
        parser.error(f"{arguments.other} has no src/kerntest. Give the root of a checkout.")
    os.environ.update(ENVIRONMENT)
    context = multiprocessing.get_context("spawn")  # malloc reads its settings at start-up
    with (
        ProcessPoolExecutor(1, context, use_checkout, (arguments.other,)) as other,
        ProcessPoolExecutor(1, context, use_checkout, (ROOT,)) as this,
    ):
        print("| Problem | n | Other checkout | This one | Ratio | Largest change of a z-score |")
        print("|---|---|---|---|---|---|")
        results = []
        for point in figure_grid():
            results.append(compare([other, this], point, arguments.rounds, arguments.trials))
            report(point[0], point[1]["n"], *results[-1])
    seconds, changes = zip(*results, strict=True)
    report("all", "", np.mean(seconds, axis=0), max(changes))


if __name__ == "__main__":
    main()
