"""Measure how often each test rejects a true null hypothesis, on all cores.

./run python benchmarks/levels.py [--trials 2000] [TABLE...]
"""

import argparse
import os
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial

import numpy as np
from scipy.stats import norm
from threadpoolctl import threadpool_limits

import kerntest
from kerntest.study.datasets import r_tables

DATA = {
    "normal": lambda rng, n: rng.normal(size=(2, n, 3)),
    "Cauchy": lambda rng, n: rng.standard_cauchy(size=(2, n, 3)),
    "0/1": lambda rng, n: rng.random((2, n, 3)) < 0.2,
}
#: Each draws points, and gives their scores.
MODELS = {
    "normal": lambda rng, n: (x := rng.normal(size=(n, 3)), -x),
    "Cauchy": lambda rng, n: (x := rng.standard_cauchy((n, 3)), -2 * x / (1 + x**2)),
    "Gumbel": lambda rng, n: (x := rng.gumbel(size=(n, 1)), np.exp(-x) - 1),
}
ASYMPTOTIC = ["ost", "wald", "base", "split", "me", "scf", "cf", "block", "cross", "gamma"]
#: Learning is cut short. It sees other rows than the test, so the level does not depend on it.
LEARNING = [{"method": method, "steps": 3} for method in ("me_opt", "scf_opt")]
FIT = [
    *({"method": m, "resamples": 199} for m in ("agginc", "incomplete", "l1_imq", "cauchy_rff")),
    {"method": "fssd", "resamples": 199, "steps": 3},
]
AGGINC = {"method": "agginc", "superdiagonals": 100}
#: Each table's sample sizes, and its rows: a function, its options and the data.
TABLES = {
    "asymptotic": (
        (4, 20, 50, 250),
        [
            ("two_sample", options, data)
            for options in [{"method": method} for method in ASYMPTOTIC] + LEARNING
            for data in DATA
        ],
    ),
    "fit": ((6, 20, 100), [("goodness_of_fit", each, model) for each in FIT for model in MODELS]),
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
    return rows[labels < 10], rows[labels >= 10], {"groups": labels}


def repeated_measures(rng):
    labels = np.arange(15).repeat(2), np.arange(15).repeat(3)
    subjects = rng.normal(size=(15, 3))
    x, y = (subjects[each] + 0.5 * rng.normal(size=(len(each), 3)) for each in labels)
    return x, y, {"groups": labels}


def halves(rng, rows):
    table = load_table(str(rng.choice(list(r_tables.TABLES))))
    return *table[rng.choice(len(table), (2, rows), replace=False)], {}


def at_the_tolerance(rng, rows, shift):
    """No function of a row tells these samples apart better than its first column does."""
    x, y = rng.normal(size=(2, rows, 2))
    return x, y + np.array([shift, 0]), {"tolerance": 2 * norm.cdf(shift / np.sqrt(2)) - 1}


def copied(rng, rows, repeated):
    samples = rng.normal(size=(2, rows, 3))
    return *(np.vstack([each, each[: int(repeated * rows)]]) for each in samples), {}


load_table = cache(r_tables.load_table)
#: Null cases that are hard for other tests. Each draws x, y and the options.
AWKWARD = {
    "5 + 5 rows": lambda rng: (*rng.normal(size=(2, 5, 3)), {}),
    "20 against 5000": lambda rng: (rng.normal(size=(20, 3)), rng.normal(size=(5000, 3)), {}),
    "0/1 data": lambda rng: (*DATA["0/1"](rng, 50), {}),
    "Cauchy tails": lambda rng: (*DATA["Cauchy"](rng, 50), {}),
    "500 columns, 30 + 30 rows": lambda rng: (*rng.normal(size=(2, 30, 500)), {}),
    "sorted rows, 300 + 300": lambda rng: (*np.sort(rng.normal(size=(2, 300))), {}),
    "whole groups": clusters,
    "groups that span both samples": repeated_measures,
    "2% of 200 + 200 rows repeated": partial(copied, rows=200, repeated=0.02),
    "10% of 200 + 200 rows repeated": partial(copied, rows=200, repeated=0.1),
    "a shift of 0.7, at its `tolerance`": partial(at_the_tolerance, rows=200, shift=0.7),
}
#: These need the extra `peers`.
REAL = {f"real tables, {n} + {n} rows": partial(halves, rows=n) for n in (300, 3000)}


def normal_model(rng, rows, columns):
    x = rng.normal(size=(rows, columns))
    return x, -x, {"resamples": 199}


def students_model(rng, rows, columns):
    x = rng.standard_t(5, size=(rows, columns))
    return x, -6 * x / (5 + x**2), {"resamples": 199}


def related_rows(rng):
    groups = np.arange(24).repeat(np.arange(24) % 3 + 2)
    x, y = rng.normal(size=(2, 24, 2))[:, groups] + 0.5 * rng.normal(size=(2, len(groups), 2))
    return x, y, {"groups": groups}


#: The null cases of the other default tests.
OTHERS = {
    "goodness_of_fit": {
        f"{name}, {rows} × {columns}": partial(model, rows=rows, columns=columns)
        for rows in (100, 1000)
        for name, model in [("normal", normal_model), ("Student's t₅", students_model)]
        for columns in (2, 50)
    },
    "independence": {
        "10 rows": lambda rng: (*rng.normal(size=(2, 10, 2)), {}),
        "200 rows": lambda rng: (*rng.normal(size=(2, 200, 2)), {}),
        "0/1/2 data, 70 rows": lambda rng: (*rng.binomial(2, 0.15, size=(2, 70, 2)), {}),
        "24 groups of 2 to 4 rows": related_rows,
        "3000 rows": lambda rng: (rng.normal(size=(3000, 2)), rng.normal(size=3000), {}),
    },
}


def use_one_thread():
    threadpool_limits(1)
    os.environ["OMP_NUM_THREADS"] = "1"  # kerntest reads this where threadpoolctl finds no BLAS


def default_rejection_rate(function, case, trials):
    """An exact level does not depend on the number of resamples, so fewer save time."""
    warnings.simplefilter("ignore", UserWarning)  # of sorted and of related rows
    use_one_thread()
    rng, counts = np.random.default_rng(0), np.zeros(2)
    for _ in range(trials):
        x, y, options = OTHERS.get(function, AWKWARD | REAL)[case](rng)
        result = getattr(kerntest, function)(x, y, rng=rng, **{"resamples": 39} | options)
        named = result.reject and result.column_pvalues.min() <= result.alpha
        counts += result.reject, bool(getattr(result, "findings", named))
    return counts / trials


def print_default(function, cases, trials, pool):
    print(f"| `{function}` on | Rejects | Has a finding, or names a column |\n|---|---|---|")
    running = {case: pool.submit(default_rejection_rate, function, case, trials) for case in cases}
    for case, rates in running.items():
        print("| {} | {:.3f} | {:.3f} |".format(case, *rates.result()), flush=True)
    print()


def rejection_rate(function, options, data, n, trials):
    warnings.simplefilter("ignore", UserWarning)  # of columns whose spreads differ by chance
    use_one_thread()
    rng, test, rejections = np.random.default_rng(0), getattr(kerntest, function), 0
    for _ in range(trials):
        arrays = (MODELS if function == "goodness_of_fit" else DATA)[data](rng, n)
        try:
            rejections += test(*arrays, rng=rng, **options).reject
        except kerntest.InputError:
            return "refused"
    return f"{rejections / trials:.3f}"


def print_table(sizes, rows, trials, pool):
    print("| Function | Options | Data | " + " | ".join(f"n = {n}" for n in sizes) + " |")
    print("|---" * (3 + len(sizes)) + "|")
    running = [[pool.submit(rejection_rate, *row, n, trials) for n in sizes] for row in rows]
    for (function, options, data), cells in zip(rows, running, strict=True):
        described = ", ".join(v if k == "method" else f"{k}={v}" for k, v in options.items())
        rates = " | ".join(cell.result() for cell in cells)
        print(f"| {function} | {described} | {data} | {rates} |", flush=True)
    print()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=2000)
    names = ["default", "real", *OTHERS, *TABLES]
    parser.add_argument("tables", nargs="*", default=names, help=", ".join(names))
    arguments = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        for name in arguments.tables:
            if name in ("default", "real"):
                print_default(
                    "two_sample", AWKWARD if name == "default" else REAL, arguments.trials, pool
                )
            elif name in OTHERS:
                print_default(name, OTHERS[name], arguments.trials, pool)
            else:
                print_table(*TABLES[name], arguments.trials, pool)
