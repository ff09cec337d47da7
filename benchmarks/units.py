"""Measure the level and the power of `compare_models`, with one column in far larger units.

./run python benchmarks/units.py
"""

import warnings
from functools import partial

import numpy as np

import kerntest

LEVEL_TRIALS, POWER_TRIALS, ROWS = 400, 100, 200
UNITS = np.array([1, 1, 1000])
FIRST, _, LAST = np.eye(3)
#: Two models' shifts and scales. Those of `EQUAL` are equally good, by symmetry.
EQUAL = [(FIRST, 1), (LAST, 1)], [(0, 1 + FIRST), (0, 1 + LAST)]
UNEQUAL = {
    "Samples": [(FIRST / 4 + LAST / 4, 1), (FIRST - LAST / 4, 1)],
    "Scores": [(LAST / 4 + FIRST / 4, 1), (LAST - FIRST / 4, 1)],
}


def score(x, shift, scale, degrees):
    z = (x / UNITS - shift) / scale
    return -z * (1 + 1 / degrees) / (1 + z**2 / degrees) / scale / UNITS


def share_with_a_worse_model(form, degrees, settings, trials, standardise):
    rng, count = np.random.default_rng(0), 0
    for _ in range(trials):
        size = (3, ROWS, 3)
        data, *noise = rng.normal(size=size) if np.isinf(degrees) else rng.standard_t(degrees, size)
        models = {
            at: partial(score, shift=shift, scale=scale, degrees=degrees)
            if form == "Scores"
            else (shift + scale * noise[at]) * UNITS
            for at, (shift, scale) in enumerate(settings)
        }
        result = kerntest.compare_models(data * UNITS, models, standardise=standardise, rng=rng)
        count += bool(result.worse)
    return count / trials


def main():
    warnings.simplefilter("ignore", UserWarning)  # of the units, with standardise=False
    print("| Models | Columns | Power without | Power with | Level, shifts | Level, scales |")
    print("|---|---|---|---|---|---|")
    for form, unequal in UNEQUAL.items():
        for label, degrees in (("Normal", np.inf), ("Cauchy", 1)):
            rate = partial(share_with_a_worse_model, form, degrees)
            cells = [f"{rate(unequal, POWER_TRIALS, flag):.2f}" for flag in (False, True)]
            cells += [f"{rate(equal, LEVEL_TRIALS, True):.3f}" for equal in EQUAL]
            print(f"| {form} | {label} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
