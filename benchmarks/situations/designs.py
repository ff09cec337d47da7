"""Pairs, several samples, and models that can be sampled."""

from functools import partial

import numpy as np
import pandas as pd
from scipy import stats
from units import RESAMPLES, series, two_sample, with_copies

import kerntest

k_sample = partial(kerntest.k_sample, resamples=RESAMPLES)


def paired_series(rng):
    level, x, y = series(rng, 0.8, 600).T
    return two_sample(5 * level + x, 5 * level + y, paired=True, rng=rng)


def pairs_in_groups(rng):
    groups = np.arange(20).repeat(8)
    x, y = rng.normal(size=160) + rng.normal(size=(2, 20))[:, groups] + rng.normal(size=(2, 160))
    return two_sample(x, y, paired=True, groups=groups, rng=rng)


def of_sizes(rng, sizes, shifts=0):
    shifts = np.broadcast_to(shifts, len(sizes))
    return k_sample(
        [rng.normal([s, 0], size=(n, 2)) for n, s in zip(sizes, shifts, strict=True)], rng=rng
    )


def in_groups(rng, sizes=(2, 4, 8, 4)):
    groups = [100 * at + np.arange(160 // size).repeat(size) for at, size in enumerate(sizes)]
    effects = rng.normal(size=(400, 2))
    return k_sample(
        [effects[e] + rng.normal(size=(160, 2)) for e in groups], groups=groups, rng=rng
    )


def visits(rng, shift=0.0):
    level, seen = rng.normal(0, 5, 40), [np.flatnonzero(rng.random(40) < 0.9) for _ in range(4)]
    values = [rng.normal(level[each] + shift * (at == 3)) for at, each in enumerate(seen)]
    return k_sample(values, groups=seen, rng=rng)


def confounded(rng, categories):
    ages = [rng.normal(mean, 1, 150) for mean in (0, 0.5, 1)]
    ages = [each.round().clip(-1, 2) if categories else each for each in ages]
    return k_sample(
        [pd.DataFrame({"age": e, "y": rng.normal(e)}) for e in ages], given="age", rng=rng
    )


def fitted(rng, source, family=None, step=None, rows=200, **options):
    x = source.rvs(rows, random_state=rng)
    x = x if step is None else (x / step).round() * step
    return kerntest.goodness_of_fit(
        x, model=family or source, resamples=RESAMPLES, rng=rng, **options
    )


def three_digits(rng):
    x = [float(f"{each:.2g}") for each in rng.lognormal(2, 1, 500)]
    return kerntest.goodness_of_fit(
        x, model=stats.lognorm(1, 0, np.e**2), resamples=RESAMPLES, rng=rng
    )


def normal_series(rng):
    return kerntest.goodness_of_fit(
        series(rng, 0.8, 2000, 1), model="norm", resamples=RESAMPLES, rng=rng
    )


CORRELATED = stats.multivariate_normal([0, 0, 0], 0.3 * np.eye(3) + 0.7)
NULLS = {
    "Pairs whose changes are an AR(0.8) series": paired_series,
    "Pairs in 20 `groups`": pairs_in_groups,
    "Several samples, of 5, 40, 300 and 3000 rows": partial(of_sizes, sizes=[5, 40, 300, 3000]),
    "Several samples, in `groups` of 2, 4 and 8 rows": in_groups,
    "Several samples of the same people, some absent": visits,
    "Several samples that are AR(0.8) series": lambda rng: k_sample(
        [series(rng, 0.8, 500, 2) for _ in range(4)], rng=rng
    ),
    "Several samples, one with copies": lambda rng: k_sample(
        [with_copies(rng, rng.normal(size=(100, 2)), n, 3) for n in (0, 0, 50)], rng=rng
    ),
    "Several samples, `given` a number": partial(confounded, categories=False),
    "Several samples, `given` four categories": partial(confounded, categories=True),
    "Model: a fitted normal, on 10 rows": partial(
        fitted, source=stats.norm(), family="norm", rows=10
    ),
    "Model: a fitted normal, rounded to a deviation, 5000 rows": partial(
        fitted, source=stats.norm(0.3), family="norm", step=1, rows=5000
    ),
    "Model: an exponential, rounded to half its mean": partial(
        fitted, source=stats.expon(), step=0.5
    ),
    "Model: a fitted exponential, so rounded": partial(
        fitted, source=stats.expon(), family="expon", step=0.5
    ),
    "Model: a log-normal, to two significant digits": three_digits,
    "Model: a fitted exponential": partial(fitted, source=stats.expon(), family="expon"),
    "Model: a fitted uniform": partial(fitted, source=stats.uniform(), family="uniform"),
    "Model: a fitted gamma of shape 0.5": partial(fitted, source=stats.gamma(0.5), family="gamma"),
    "Model: a fitted gamma of shape 5": partial(fitted, source=stats.gamma(5), family="gamma"),
    "Model: a fitted log-normal": partial(fitted, source=stats.lognorm(1.5), family="lognorm"),
    "Model: a fitted Weibull": partial(fitted, source=stats.weibull_min(1.5), family="weibull"),
    "Model: a fitted t": partial(fitted, source=stats.t(3), family="t"),
    "Model: a fitted Pareto": partial(fitted, source=stats.pareto(2), family="pareto"),
    "Model: a beta, fitted on [0, 1]": partial(
        fitted, source=stats.beta(0.6, 2), family="beta", known_params={"loc": 0, "scale": 1}
    ),
    "Model: a fitted negative binomial": partial(
        fitted, source=stats.nbinom(2, 0.1), family="nbinom"
    ),
    "Model: a fitted normal in 3 columns, rounded to half a deviation": partial(
        fitted, source=CORRELATED, family="multivariate_normal", step=0.5
    ),
    "Model: a fitted normal, in an AR(0.8) series": normal_series,
}
DIFFERENCES = {
    "Several samples, of 5, 40, 3000 and 3000 rows; the last shifted by 0.1": partial(
        of_sizes, sizes=[5, 40, 3000, 3000], shifts=[0, 0, 0, 0.1]
    ),
    "Several samples of the same people; the last shifted by 0.8": partial(visits, shift=0.8),
}
