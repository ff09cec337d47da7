"""Measure how often each test rejects a true null hypothesis, on all cores.

./run python benchmarks/levels.py [--trials 2000] [TABLE...]
"""

import argparse
import os
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from threadpoolctl import threadpool_limits

import kerntest

DATA = {
    "normal": lambda rng, n: rng.normal(size=(2, n, 3)),
    "Cauchy": lambda rng, n: rng.standard_cauchy(size=(2, n, 3)),
    "0/1": lambda rng, n: rng.random((2, n, 3)) < 0.2,
}
ASYMPTOTIC = ["ost", "wald", "base", "split", "me", "scf", "cf", "block", "gamma"]
AGGINC = {"method": "agginc", "superdiagonals": 100}
#: Each table's sample sizes, and its rows: a function, its options and the data.
TABLES = {
    "asymptotic": (
        (20, 50, 200, 1000),
        [("two_sample", {"method": m}, data) for m in ASYMPTOTIC for data in ("normal", "Cauchy")]
        + [("two_sample", {"method": "split", "pooled": True}, "normal")],
    ),
    "aggregated": (
        (500,),
        [
            (test, AGGINC, data)
            for test in ("two_sample", "independence")
            for data in ("normal", "0/1")
        ]
        + [("goodness_of_fit", AGGINC, "normal")],
    ),
    "permutation": (
        (1000,),
        [
            ("two_sample", {"method": "subsampled"}, "normal"),
            (
                "two_sample",
                {"method": "permutation", "collection": "median", "resamples": 99},
                "normal",
            ),
        ],
    ),
}


def clusters(rng):
    labels = np.arange(24).repeat(np.arange(24) % 5 + 2)
    rows = rng.normal(size=(24, 3))[labels] + 0.5 * rng.normal(size=(len(labels), 3))
    return rows[labels < 10], rows[labels >= 10], labels


def repeated_measures(rng):
    labels = np.arange(15).repeat(2), np.arange(15).repeat(3)
    subjects = rng.normal(size=(15, 3))
    return *(subjects[each] + 0.5 * rng.normal(size=(len(each), 3)) for each in labels), labels


#: Null cases that are hard for other tests. Each draws x, y and the option `groups`.
AWKWARD = {
    "5 + 5 rows": lambda rng: (*rng.normal(size=(2, 5, 3)), None),
    "20 against 5000": lambda rng: (rng.normal(size=(20, 3)), rng.normal(size=(5000, 3)), None),
    "0/1 data": lambda rng: (*DATA["0/1"](rng, 50), None),
    "Cauchy tails": lambda rng: (*DATA["Cauchy"](rng, 50), None),
    "500 columns, 30 + 30 rows": lambda rng: (*rng.normal(size=(2, 30, 500)), None),
    "sorted rows, 300 + 300": lambda rng: (*np.sort(rng.normal(size=(2, 300))), None),
    "whole groups": clusters,
    "groups that span both samples": repeated_measures,
}


def use_one_thread():
    threadpool_limits(1)
    os.environ["OMP_NUM_THREADS"] = "1"  # kerntest reads this where threadpoolctl finds no BLAS


def default_rejection_rate(case, trials):
    """An exact level does not depend on the number of resamples, so fewer save time."""
    use_one_thread()
    rng = np.random.default_rng(0)
    draws = (AWKWARD[case](rng) for _ in range(trials))
    results = (kerntest.two_sample(x, y, groups=g, resamples=99, rng=rng) for x, y, g in draws)
    return sum(result.reject for result in results) / trials


def print_default(trials, pool):
    print("| `two_sample(x, y)` on | Rejects |\n|---|---|")
    running = {case: pool.submit(default_rejection_rate, case, trials) for case in AWKWARD}
    for case, rate in running.items():
        print(f"| {case} | {rate.result():.3f} |", flush=True)
    print()


def rejection_rate(function, options, data, n, trials):
    warnings.simplefilter("ignore", UserWarning)  # small samples are the point here
    use_one_thread()
    rng, test, rejections = np.random.default_rng(0), getattr(kerntest, function), 0
    for _ in range(trials):
        x, y = DATA[data](rng, n)
        rejections += test(x, -x if function == "goodness_of_fit" else y, rng=rng, **options).reject
    return rejections / trials


def print_table(sizes, rows, trials, pool):
    print("| Function | Options | Data | " + " | ".join(f"n = {n}" for n in sizes) + " |")
    print("|---" * (3 + len(sizes)) + "|")
    running = [[pool.submit(rejection_rate, *row, n, trials) for n in sizes] for row in rows]
    for (function, options, data), cells in zip(rows, running, strict=True):
        described = ", ".join(v if k == "method" else f"{k}={v}" for k, v in options.items())
        rates = " | ".join(f"{cell.result():.3f}" for cell in cells)
        print(f"| {function} | {described} | {data} | {rates} |", flush=True)
    print()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=2000)
    names = ["default", *TABLES]
    parser.add_argument("tables", nargs="*", default=names, help=", ".join(names))
    arguments = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        for name in arguments.tables:
            if name == "default":
                print_default(arguments.trials, pool)
            else:
                print_table(*TABLES[name], arguments.trials, pool)
