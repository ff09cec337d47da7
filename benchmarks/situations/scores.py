"""True models with a bounded support or rounded values; and models with twins or short samples."""

from functools import partial
from types import SimpleNamespace

import numpy as np
from scipy.signal import lfilter
from scipy.special import digamma

import kerntest

ROWS = 300


def fit(rng, draw, score, method="auto"):
    return kerntest.goodness_of_fit(draw(rng), score, method=method, resamples=99, rng=rng)


def of(draw, score, **options):
    return partial(fit, draw=draw, score=score, **options)


def gamma(shape, rate=1, **options):
    return of(lambda rng: rng.gamma(shape, size=ROWS), lambda x: (shape - 1) / x - rate, **options)


def beta(a, b):
    return of(lambda rng: rng.beta(a, b, ROWS), lambda x: (a - 1) / x - (b - 1) / (1 - x))


def log_normal(sigma, mean=0):
    return of(
        lambda rng: rng.lognormal(0, sigma, ROWS),
        lambda x: -(1 + (np.log(x) - mean) / sigma**2) / x,
    )


def poisson(mean):
    return of(lambda rng: rng.poisson(mean, ROWS), lambda k: np.log(mean) - digamma(k + 1))


def one_bounded_column(rng):
    x = np.column_stack([rng.normal(size=(ROWS, 4)), rng.exponential(size=ROWS)])
    return fit(rng, lambda _: x, lambda rows: np.where(np.arange(5) < 4, -rows, -1))


def rounded(rng, step, mean=0.0, rows=500, as_array=False):
    x = step * np.round(rng.normal(mean, size=rows) / step)
    return fit(rng, lambda _: x, -x if as_array else np.negative)


def third_model(rng, shift, twin=False, sizes=(ROWS, ROWS), units=(1, 1)):
    """Test a model that errs by `shift` in one column, where two err by 0.5 in the other."""
    data, models = rng.normal(size=(ROWS, 2)), {}
    models["fair"] = rng.normal([0.5, 0], size=(sizes[0], 2))
    models["other"] = models["fair"].round(2) if twin else rng.normal([-0.5, 0], size=(ROWS, 2))
    models["third"] = rng.normal([0, shift], size=(sizes[1], 2))
    scaled = {name: rows * units for name, rows in models.items()}
    result = kerntest.compare_models(data * units, scaled, rng=rng)
    return SimpleNamespace(pvalue=result.pvalues["third"])


def true_among_scores(rng, shape):
    models = {"true": lambda x: (shape - 1) / x - 1, "normal": lambda x: (shape - x) / shape}
    result = kerntest.compare_models(rng.gamma(shape, size=ROWS), models, rng=rng)
    return SimpleNamespace(pvalue=result.pvalues["true"])


def series(rng, count, phi):
    """Three samples of standard normal columns, whose rows follow each other by `phi`."""
    noise = rng.normal(size=(3, count + 100, 4))
    return lfilter([np.sqrt(1 - phi**2)], [1, -phi], noise, axis=1)[:, 100:]


def features(rng, count, phi=0):
    result = kerntest.select_features(*series(rng, count, phi)[:2], k=2, rng=rng)
    return SimpleNamespace(pvalue=result.adjusted_pvalues.min())


def models_of_series(rng):
    data, first, second = series(rng, 1000, 0.9) + np.eye(4, k=-1)[:3, None]
    result = kerntest.compare_models(data, {"first": first, "second": second}, rng=rng)
    return SimpleNamespace(pvalue=result.pvalues["first"])


NULLS = {
    "Fit of an exponential": gamma(1),
    "Fit of a gamma of shape 1.2": gamma(1.2),
    "Fit of a gamma of shape 2": gamma(2),
    "Fit of a gamma of shape 2, by `agginc`": gamma(2, method="agginc"),
    "Fit of a gamma of shape 5": gamma(5),
    "Fit of a beta(2, 3)": beta(2, 3),
    "Fit of a uniform": beta(1, 1),
    "Fit of a half-normal, whose score is NaN below 0": of(
        lambda rng: np.abs(rng.normal(size=ROWS)), lambda x: np.where(x >= 0, -x, np.nan)
    ),
    "Fit of a log-normal": log_normal(1),
    "Fit of a Cauchy": of(lambda rng: rng.standard_cauchy(ROWS), lambda x: -2 * x / (1 + x**2)),
    "Fit of a Poisson of mean 2": poisson(2),
    "Fit of a Poisson of mean 30": poisson(30),
    "Fit, with the log density for the score": of(
        lambda rng: rng.normal(size=ROWS), lambda x: -(x**2) / 2
    ),
    "Fit, with one exponential column among five": one_bounded_column,
    "Fit, rounded to 1/7 of a deviation": partial(rounded, step=1 / 7),
    "Fit, rounded to a whole deviation": partial(rounded, step=1),
    "Fit, rounded to half a deviation, with an array of scores": partial(
        rounded, step=0.5, as_array=True
    ),
    "Equally good models, with a column in thousands": partial(
        third_model, shift=0.5, units=(1000, 1)
    ),
    "Equally good models, of which two are twins": partial(third_model, shift=0.5, twin=True),
    "Equally good models, of which one has 30 rows": partial(
        third_model, shift=0.5, sizes=(ROWS, 30)
    ),
    "Equally good models, of which a rival has 30 rows": partial(
        third_model, shift=0.5, sizes=(30, ROWS)
    ),
    "A true gamma of shape 2 against a normal, by their scores": partial(
        true_among_scores, shape=2
    ),
    "Equally good models, all AR(0.9) series": models_of_series,
    "Selected features of 30 rows": partial(features, count=30),
    "Selected features of 200 rows": partial(features, count=200),
    "Selected features of two AR(0.9) series": partial(features, count=1000, phi=0.9),
}
DIFFERENCES = {
    "A gamma of shape 5, whose rate is 15% off": gamma(5, rate=1.15),
    "A log-normal, whose logarithm is 0.3 off": log_normal(1, mean=0.3),
    "A normal, 0.2 off": partial(rounded, step=1e-9, mean=0.2),
    "The same, rounded to half a deviation": partial(rounded, step=0.5, mean=0.2),
    "A model that is 1 off, where two are 0.5 off": partial(third_model, shift=1),
    "The same, with a column in thousands": partial(third_model, shift=1, units=(1000, 1)),
    "The same, where those two are twins": partial(third_model, shift=1, twin=True),
    "The same, where one of those has 30 rows": partial(third_model, shift=1, sizes=(30, ROWS)),
}
