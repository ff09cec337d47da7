"""Time the default tests, and importing the package, against others' in the same run.

./run python benchmarks/default.py [CHECKOUT [FUNCTION...]]

Given another checkout, it times the default tests beside that one's instead.
"""

import importlib.util
import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
from speed import best_time, report

import kerntest

HYPPO_PERMUTATIONS = 20
#: For each function, its shapes with how often to time them, and its second argument.
CASES = {
    "two_sample": ({(500, 10): 5, (10_000, 10): 3, (1_000_000, 10): 1, (1000, 5000): 1}, "y"),
    "independence": ({(500, 3): 7, (500, 10): 7, (100_000, 10): 2}, "y"),
    "goodness_of_fit": ({(500, 10): 15, (500, 50): 15, (100_000, 10): 2}, "-x"),
}
TIMING = """
import numpy as np, kerntest, resource
from speed import best_time
x, y = np.random.default_rng(0).normal(size=(2, {rows}, {columns}))
y[:, 0] += {shift}
y = {second}
kerntest.{function}(x[:600, :10], y[:600, :10])
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(best_time(lambda: kerntest.{function}(x, y, rng=0), {repeats}))
print((resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1000)  # kB on Linux
"""


def against_kolmogorov_smirnov(rng):
    """The yardstick is SciPy's test on each column, which is what most analysts run."""
    for count in (500, 10_000, 1_000_000):
        x, y = rng.normal(size=(2, count, 10))
        repeats = 1 if count > 10_000 else 5
        yardstick = best_time(partial(kerntest.two_sample, x, y, method="ks"), repeats)
        call = partial(kerntest.two_sample, x, y)
        report(f"two_sample, {count:,} + {count:,}", call, yardstick, repeats)
    yardstick = best_time(partial(kerntest.two_sample, x[:20], y, method="ks"), 1)
    report("two_sample, 20 + 1,000,000", partial(kerntest.two_sample, x[:20], y), yardstick, 1)
    x, y = x[:100_000], y[:100_000]
    yardstick = best_time(partial(kerntest.two_sample, x, y, method="ks"), 1)
    report("independence, 100,000", partial(kerntest.independence, x, y), yardstick, 2)


def against_hyppo(rng):
    from hyppo.ksample import MMD

    x, y = rng.normal(size=(2, 2000, 10))
    ours = best_time(partial(kerntest.two_sample, x, y))
    MMD().test(x[:30], y[:30], reps=2, auto=False)  # compiles
    few = best_time(partial(MMD().test, x, y, reps=HYPPO_PERMUTATIONS, auto=False), 1)
    theirs = few * 1001 / (1 + HYPPO_PERMUTATIONS)
    bound = best_time(partial(MMD().test, x, y), 1)
    print(
        f"\n2000 + 2000 rows take {ours:.3f} s. hyppo's MMD takes {theirs / ours:,.0f} times as "
        f"long for 1000 permutations, scaled up from {HYPPO_PERMUTATIONS}, and "
        f"{bound / ours:.0f} times as long with its χ² bound."
    )


def against_checkout(other, function):
    """Samples that differ cost more, as they have findings to count and witnesses to compare."""
    here = Path(__file__).resolve().parent

    def measure(root, code):
        environment = os.environ | {"PYTHONPATH": f"{root / 'src'}{os.pathsep}{here}"}
        printed = subprocess.check_output([sys.executable, "-c", code], env=environment)
        return list(map(float, printed.split()))

    print(f"| `{function}` | Shift | Time | Other | Ratio | Memory |\n|---|---|---|---|---|---|")
    shapes, second = CASES[function]
    for (rows, columns), repeats in shapes.items():
        for shift in (0, 0.3) if function == "two_sample" else (0,):
            settings = {"shift": shift, "repeats": repeats, "function": function, "second": second}
            code = TIMING.format(rows=rows, columns=columns, **settings)
            # Taking turns evens out changes in the machine's load, which short runs feel most.
            rounds = range(4 if rows <= 500 else 1)
            runs = [[measure(root, code) for root in (here.parent, other)] for _ in rounds]
            (ours, memory), (theirs, _) = np.min(runs, axis=0)
            cells = f"{ours:.3g} s | {theirs:.3g} s | {ours / theirs:.2f} | {memory:.0f} MB"
            print(f"| {rows:,} × {columns} | {shift} | {cells} |", flush=True)


def importing():
    ours, theirs = (
        best_time(partial(subprocess.run, [sys.executable, "-c", f"import {name}"], check=True))
        for name in ("kerntest", "scipy.stats")
    )
    print(f"Importing kerntest takes {ours:.2f} s: {ours / theirs:.2f} of scipy.stats.\n")


if __name__ == "__main__":
    if sys.argv[1:]:
        for function in sys.argv[2:] or CASES:
            against_checkout(Path(sys.argv[1]).resolve(), function)
        sys.exit()
    importing()
    print("| Test, on 10 columns | Time | `ks` | Ratio | Peak memory |\n|---|---|---|---|---|")
    against_kolmogorov_smirnov(np.random.default_rng(0))
    if importlib.util.find_spec("hyppo"):
        against_hyppo(np.random.default_rng(0))
