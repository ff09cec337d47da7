"""Time the tests against this machine's own limits, measured in the same run.

./run python benchmarks/speed.py
"""

import time
import tracemalloc
from functools import partial

import numpy as np

import kerntest


def best_time(call, repeats=5):
    """Return the shortest of several runs, the one least disturbed by other work."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        call()
        times.append(time.perf_counter() - started)
    return min(times)


def best_times(calls, rounds):
    """Return each call's shortest run. They take turns, so that other load falls on all."""
    return np.min([[best_time(call, 1) for call in calls] for _ in range(rounds)], axis=0)


def peak_megabytes(call):
    """Return the most memory that `call` holds at once, beyond its inputs."""
    tracemalloc.start()
    call()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def report(name, call, floor, repeats=5):
    seconds = best_time(call, repeats)
    ratio, peak = seconds / floor, peak_megabytes(call)
    print(f"| {name} | {seconds:.3f} s | {floor:.3f} s | {ratio:.2f} | {peak:.0f} MB |", flush=True)


def linear_time(rng):
    """The floor is shuffling both samples."""
    x, y = rng.normal(size=(2, 1_000_000, 10))
    shuffling = best_time(lambda: [rows.take(rng.permutation(len(rows)), 0) for rows in (x, y)])
    for method in ("ost", "me", "scf"):
        call = partial(kerntest.two_sample, x, y, method=method)
        report(f"{method}, 1,000,000 × 10", call, shuffling)
    call = partial(kerntest.two_sample, *map(np.asfortranarray, (x, y)), method="ost")
    report("ost, the same stored by column, as frames are", call, shuffling, repeats=3)


def aggregated(rng):
    """The floor is a product with a sign matrix, 2·kernels·pairs·B operations, in float32."""
    matrix = rng.random((2000, 2000), dtype=np.float32)
    rate = 2 * 2000**3 / best_time(lambda: matrix @ matrix)
    print(f"| sgemm: {rate / 1e9:.0f} GFLOP/s | | | | |")
    options = {"method": "agginc", "superdiagonals": 200, "resamples": 1000}
    for count in (5000, 20_000, 200_000):
        x, y = rng.normal(size=(2, count, 100))
        for name, test, second, kernels, items in [
            ("MMD", kerntest.two_sample, y, 10, count),
            ("HSIC", kerntest.independence, y, 25, count // 2),
            ("KSD", kerntest.goodness_of_fit, -x, 10, count),
        ]:
            floor = 2 * kernels * (200 * items - 200 * 201 // 2) * 1000 / rate
            call = partial(test, x, second, **options)
            report(f"{name}AggInc, {count:,} × 100", call, floor, 9 if count == 5000 else 2)


def selection(rng):
    """The floor is one float32 exponential per kernel value."""
    values = rng.random(100_000, dtype=np.float32)
    each = best_time(lambda: np.exp(values, out=np.empty_like(values)), repeats=50) / len(values)
    x, y = rng.normal(size=(2, 10_000, 1000))
    call = partial(kerntest.select_features, x, y, k=30)
    report("select_features, 10,000 × 1000", call, each * 4 * 1000 * (66_670 + 5000), repeats=2)
    data, *samples = rng.normal(size=(11, 10_000, 50))
    call = partial(kerntest.compare_models, data, dict(enumerate(samples)))
    report("compare_models, 10 × 10,000 × 50", call, each * (10 * 1.5 + 0.5) * 10_000**2, repeats=1)


def first_call():
    """Run before anything else has loaded what a call needs."""
    x, y = np.random.default_rng(0).normal(size=(2, 5000, 100))
    call = partial(kerntest.two_sample, x, y, method="agginc")
    first, second = (best_time(call, repeats=1) for _ in range(2))
    print(f"The first call of `agginc` takes {first - second:.3f} s more than the second.\n")


if __name__ == "__main__":
    first_call()
    print("| Test | Time | Floor | Ratio | Peak memory |\n|---|---|---|---|---|")
    linear_time(np.random.default_rng(0))
    aggregated(np.random.default_rng(0))
    selection(np.random.default_rng(0))
