"""Tests given other columns, on gaps, coarse values, many categories and close fits."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.special import expit

import kerntest

RESAMPLES = 99


def names(codes):
    return np.char.add("c", codes.astype(str))


def normal(rng, rows, columns=1, effect=lambda z: z.sum(axis=1)):
    z = rng.normal(size=(rows, columns))
    return z, effect(z)


def curved(z):
    return z[:, 0] + z[:, 1] ** 2


def wavy(z):
    return np.sin(z[:, 0] + z[:, 1]) + np.tanh(z[:, -1]) * z[:, 0]


def skewed(rng, rows):
    z = rng.lognormal(size=(rows, 2))
    return z, z.sum(axis=1)


def with_gaps(rng, rows, column):
    age, site = rng.normal(size=rows), rng.integers(4, size=rows)
    given = pd.DataFrame({"age": age, "site": names(site)})
    given[column] = given[column].mask(rng.random(rows) < 0.15)
    return given, age + site


def categories(rng, rows, counts, spread=1.0):
    """A number, and columns of categories of which some are far more common than others."""
    given = pd.DataFrame({"age": rng.normal(size=rows)})
    effect = np.sin(given["age"].to_numpy())
    for at, count in enumerate(counts):
        codes = (count * rng.random(rows) ** 2).astype(int)
        given[f"site {at}"] = names(codes)
        effect = effect + spread * rng.normal(size=count)[codes]
    return given, effect


def sparse_cells(rng, rows):
    codes = rng.integers(30, size=(rows, 2))
    given = pd.DataFrame(names(codes), columns=["shop", "product"])
    return given, rng.normal(size=(30, 30))[*codes.T]


def whole(values, rng):
    return np.round(values)


def counts(values, rng):
    return rng.poisson(np.exp(1 + values))


def ordinal(values, rng):
    return np.digitize(values, [-1.5, -0.5, 0.5, 1.5])


def binary(values, rng):
    return values > 0


def labels(values, rng):
    return pd.Series(names(np.round(60 * values).astype(int)))


def independence(rng, draw, rows=500, noise=0.5, seen=lambda values, rng: values, shared=0.0):
    """x and y have one effect of the given columns, and their noises correlate by `shared`."""
    given, effect = draw(rng, rows)
    first, own = rng.normal(size=(2, rows))
    second = shared * first + np.sqrt(1 - shared**2) * own
    x, y = (seen(effect + noise * each, rng) for each in (first, second))
    return kerntest.independence(x, y, given=given, resamples=RESAMPLES, rng=rng)


def two_sample(rng, draw, rows=800, noise=0.5, seen=lambda values, rng: values, slope=1.5, shift=0):
    """The effect of the given columns decides a row's sample too."""
    given, effect = draw(rng, rows)
    in_y = rng.random(rows) < expit(slope * (effect - effect.mean()) / effect.std())
    values = seen(effect + noise * (rng.normal(size=rows) + shift * in_y), rng)
    pair = given[~in_y], given[in_y]
    return kerntest.two_sample(
        values[~in_y], values[in_y], given=pair, resamples=RESAMPLES, rng=rng
    )


def case(test, draw, *arguments, **options):
    return partial(test, draw=lambda rng, rows: draw(rng, rows, *arguments), **options)


def steep(z):
    return 3 * z.sum(axis=1) / np.sqrt(z.shape[1])


SITUATIONS = {
    "gaps in a given number": case(independence, with_gaps, "age"),
    "gaps in a given category": case(independence, with_gaps, "site"),
    "whole numbers": case(independence, normal, 1, steep, rows=1000, noise=0.6, seen=whole),
    "whole numbers, coarser than their noise": case(
        independence, normal, 2, steep, rows=1000, noise=0.2, seen=whole
    ),
    "counts": case(independence, normal, 2, noise=0.3, seen=counts),
    "ordinal x and y": case(independence, normal, 2, noise=0.3, seen=ordinal),
    "binary x and y": case(independence, normal, 3, rows=1000, noise=0.3, seen=binary),
    "600 given categories and a number": case(independence, categories, [600], 3.0, rows=1500),
    "300 and 100 given categories": case(independence, categories, [300, 100], rows=1000),
    "sparse combinations of categories": case(independence, sparse_cells, rows=800),
    "x and y nearly linear in z": case(independence, normal, 2, noise=0.03),
    "x and y nearly linear in skewed z": case(independence, skewed, noise=0.03),
    "x and y nearly quadratic in z": case(independence, normal, 2, curved, noise=0.03),
    "x and y nearly a wave in 3 columns": case(independence, normal, 3, wavy, noise=0.1),
    "50 rows for 2 columns": case(independence, normal, 2, curved, rows=50),
}
OF_TWO_SAMPLES = {
    "gaps in a given number": case(two_sample, with_gaps, "age"),
    "gaps in a given category": case(two_sample, with_gaps, "site"),
    "whole numbers": case(two_sample, normal, 1, steep, noise=0.3, seen=whole),
    "600 given categories and a number": case(two_sample, categories, [600], rows=1500),
    "hundreds of tested categories": case(two_sample, normal, 2, noise=0.02, seen=labels),
    "little overlap": case(two_sample, normal, 2, curved, slope=8),
}
NULLS = {f"`given`: {name}": each for name, each in SITUATIONS.items()} | {
    f"Two samples, `given`: {name}": each for name, each in OF_TWO_SAMPLES.items()
}
DIFFERENCES = {
    f"`given`: {name}; the noises correlate by 0.4": partial(each, shared=0.4)
    for name, each in SITUATIONS.items()
} | {
    f"Two samples, `given`: {name}; shifted by half the noise": partial(each, shift=0.5)
    for name, each in OF_TWO_SAMPLES.items()
}
