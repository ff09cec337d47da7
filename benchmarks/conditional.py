"""Measure the level and the speed of the tests given other columns. It needs the extra `peers`.

./run python benchmarks/conditional.py speed
./run python benchmarks/conditional.py {level,held-out,tables,limits} [--trials 1000] [--rows 500]
"""

import argparse
import resource
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial

import numpy as np
import polars as pl
from levels import use_one_thread
from scipy.special import expit
from speed import best_time

import kerntest
from kerntest.study.papers.benchmarks.datasets import given_tables
from kerntest.study.papers.benchmarks.problems import conditional_held_out, confounded

read_tables = cache(lambda: given_tables.read([]))


def draw_confounded(rng, rows, given):
    dataset = read_tables() if isinstance(given, str) else None
    return confounded.draw(rng, n=rows, given=given, hypothesis="null", dataset=dataset)


def draw_held_out(rng, rows, number):
    return conditional_held_out.draw(rng, n=rows, number=number, hypothesis="null")


def two_samples(rng, rows):
    """The samples differ in three given columns, and through them in two tested ones."""
    draw = draw_confounded(rng, rows, 3)
    z, tested = draw["given"], np.hstack([draw["x"], draw["y"]])
    in_y = rng.random(rows) < expit(z.sum(axis=1) / np.sqrt(3))
    return {"x": tested[~in_y], "y": tested[in_y], "given": (z[~in_y], z[in_y])}


def shared_effect(rng, rows, draw):
    """x and y share the effect that `draw` returns with its columns, so their misfits coincide."""
    given, effect = draw(rng, rows)
    x, y = effect + 0.5 * rng.normal(size=(2, rows))
    return {"x": x, "y": y, "given": given}


def of_three_uniform(rng, rows, effect):
    z = rng.uniform(-1, 1, size=(rows, 3))
    return z, effect(*z.T)


def curve_by_site(rng, rows, sites):
    age, site = rng.normal(size=rows), rng.integers(sites, size=rows)
    level, slope, phase = rng.normal(size=(3, sites))[:, site]
    given = pl.DataFrame({"age": age, "site": np.char.add("site ", site.astype(str))})
    return given, level + np.sin(slope * age + phase)


def logarithms(rng, rows):
    logs = 1.5 * rng.normal(size=(rows, 2))
    return np.exp(logs), logs.sum(axis=1)


def time_between(rng, rows):
    start, days = rng.uniform(0, 1000, rows), rng.uniform(0, 10, rows)
    return np.column_stack([start, start + days]), np.abs(days - 5) / 2


def weekends(rng, rows):
    days = rng.integers(1500, size=rows)
    return pl.Series(days).cast(pl.Date), np.sin(2 * np.pi * days / 365) + (days % 7 > 4)


#: Each case's function, and its draw.
CASES = {
    **{
        name: (kerntest.independence, partial(draw_confounded, given=given))
        for name, given in [
            ("1 normal column", 1),
            ("5 normal columns", 5),
            ("4 columns of `weather`", "weather"),
            ("4 columns of `diamonds`", "diamonds"),
            ("10 normal columns", 10),
        ]
    },
    "two samples, 3 normal columns": (kerntest.two_sample, two_samples),
}
HELD_OUT = {
    f"held-out problem {number}": (kerntest.independence, partial(draw_held_out, number=number))
    for number in range(1, 1 + len(conditional_held_out.PROBLEMS))
}
#: Effects that real tables often have.
IN_TABLES = {
    name: (kerntest.independence, partial(shared_effect, draw=draw))
    for name, draw in {
        "a curve for each of 12 categories": partial(curve_by_site, sites=12),
        "a curve for each of 40 categories": partial(curve_by_site, sites=40),
        "the logarithms of two skewed columns": logarithms,
        "the gap between two collinear columns": time_between,
        "seasons and weekends": weekends,
    }.items()
}
#: Effects that are hard to learn.
LIMITS = {
    name: (
        kerntest.independence,
        partial(shared_effect, draw=partial(of_three_uniform, effect=effect)),
    )
    for name, effect in {
        "a jump along z₁ + z₂ + z₃ = 0": lambda a, b, c: np.sign(a + b + c),
        "the sign of z₁·z₂·z₃": lambda a, b, c: np.sign(a * b * c),
        "sin(12·z₁)": lambda a, b, c: np.sin(12 * a),
        "sin(60·z₁)": lambda a, b, c: np.sin(60 * a),
    }.items()
}
TABLES = {"level": CASES, "held-out": HELD_OUT, "tables": IN_TABLES, "limits": LIMITS}


def rejection_rate(case, rows, trials):
    """Return the shares of the trials that reject, and that are refused."""
    use_one_thread()
    rng, (test, draw) = np.random.default_rng(0), (CASES | HELD_OUT | IN_TABLES | LIMITS)[case]
    rejected = refused = 0
    for _ in range(trials):
        try:
            rejected += test(**draw(rng, rows), resamples=199, rng=rng).reject
        except kerntest.InputError:
            refused += 1
    return rejected / trials, refused / trials


def print_levels(cases, sizes, trials):
    print("| Given | Rows | Rejects | Refused |\n|---|---|---|---|")
    with ProcessPoolExecutor() as pool:
        cells = [(case, rows) for rows in sizes for case in cases]
        running = {cell: pool.submit(rejection_rate, *cell, trials) for cell in cells}
        for cell, rates in running.items():
            print("| {} | {} | {:.3f} | {:.3f} |".format(*cell, *rates.result()), flush=True)


def print_speed():
    from causallearn.utils.cit import CIT

    rng, before = np.random.default_rng(0), peak_megabytes()
    print("| Rows | Time | Memory |\n|---|---|---|")
    for rows, repeats in [(2000, 5), (100_000, 2), (1_000_000, 1)]:
        draw = draw_confounded(rng, rows, 5)
        seconds = best_time(partial(kerntest.independence, **draw, rng=0), repeats)
        print(f"| {rows:,} | {seconds:.3g} s | {peak_megabytes() - before:.0f} MB |", flush=True)
    table = np.hstack(list(draw_confounded(rng, 2000, 5).values()))
    seconds = best_time(lambda: CIT(table, "kci")(0, 1, range(2, 7)), 1)
    print(f"\nKCI takes {seconds:.3g} s on 2000 rows.")


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000  # kB on Linux


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["speed", *TABLES])
    parser.add_argument("--trials", type=int, default=1000)
    parser.add_argument("--rows", type=int, nargs="+", default=[500, 5000])
    arguments = parser.parse_args()
    if arguments.what == "speed":
        print_speed()
    else:
        print_levels(TABLES[arguments.what], arguments.rows, arguments.trials)
