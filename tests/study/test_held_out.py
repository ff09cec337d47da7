"""The held-out problems. This file gives them away, so do not read it before tuning `auto`."""

import numpy as np
import pytest
from scipy import stats

from kerntest.study.papers.benchmarks.problems import (
    conditional_held_out,
    fit_held_out,
    independence_held_out,
)

ROWS = 20_000


def numbers(module):
    return range(1, len(module.PROBLEMS) + 1)


@pytest.mark.parametrize("module", [independence_held_out, fit_held_out, conditional_held_out])
def test_the_draws_are_seeded_tables(module):
    for number in numbers(module):
        first, again, other, null = (
            module.draw(np.random.default_rng(seed), n=200, number=number, hypothesis=hypothesis)
            for seed, hypothesis in zip((0, 0, 1, 0), [*["alternative"] * 3, "null"], strict=True)
        )
        for array in first.values():
            assert (array.ndim, len(array), array.dtype) == (2, 200, np.float64)
            assert np.isfinite(array).all()
        np.testing.assert_equal(first, again)
        for differing in (other, null):
            assert not all(np.array_equal(first[key], differing[key]) for key in first)
    with pytest.raises(ValueError, match="`number` must be from 1 to"):
        module.draw(np.random.default_rng(0), n=200, number=0)


def standardised(columns):
    return (columns - columns.mean(axis=0)) / columns.std(axis=0)


@pytest.mark.parametrize("number", numbers(independence_held_out))
def test_without_strength_x_and_y_are_independent(number, rng):
    draw = independence_held_out.draw(rng, n=5000, number=number, hypothesis="null")
    ranks = (standardised(stats.rankdata(each, axis=0)) for each in draw.values())
    x, y = (standardised(np.hstack([each, each**2])) for each in ranks)
    assert np.abs(x.T @ y).max() < 4.5 * np.sqrt(len(x))


LOG_DENSITIES = {
    1: lambda x: stats.multivariate_normal.logpdf(x, cov=fit_held_out.COVARIANCE),
    2: lambda x: stats.logistic.logpdf(x, scale=fit_held_out.UNITS).sum(axis=1),
    3: lambda x: stats.loggamma.logpdf(x, 2).sum(axis=1),
    4: lambda x: stats.multivariate_t.logpdf(x, np.zeros(3), df=4),
    5: lambda x: np.logaddexp(
        *(stats.multivariate_normal.logpdf(x, m) for m in fit_held_out.MODES)
    ),
    6: lambda x: (
        stats.norm.logpdf(x[:, [0, 2, 3]]).sum(axis=1)
        + stats.norm.logpdf(x[:, 1], x[:, 0] ** 2 - 1, 0.5)
    ),
}


@pytest.mark.parametrize("number", numbers(fit_held_out))
def test_a_score_is_the_gradient_of_its_log_density(number, rng):
    x, score = fit_held_out.draw(rng, n=20, number=number).values()
    log_density, steps = LOG_DENSITIES[number], 1e-5 * x.std(axis=0)
    rises = np.column_stack([log_density(x + h) - log_density(x - h) for h in np.diag(steps)])
    np.testing.assert_allclose(2 * steps * score, rises, rtol=1e-5, atol=1e-11)


@pytest.mark.parametrize("number", numbers(fit_held_out))
@pytest.mark.parametrize("hypothesis", ["null", "alternative"])
def test_steins_identity_holds_only_without_strength(number, hypothesis, rng):
    x, score = fit_held_out.draw(rng, n=20_000, number=number, hypothesis=hypothesis).values()
    products = x[:, :, None] * score[:, None, :] + np.eye(x.shape[1])
    terms = np.hstack([score, products.reshape(len(x), -1)])
    assert (stats.ttest_1samp(terms, 0).pvalue.min() > 1e-5) == (hypothesis == "null")


class FixedGiven:
    """A generator that gives every row the first row's z, but noise of its own."""

    def __init__(self, rng):
        self.rng = rng

    def __getattr__(self, name):
        def draw(*arguments, **options):
            values = getattr(self.rng, name)(*arguments, **options)
            is_noise = name in ("logistic", "poisson") or values.shape == (2, ROWS)
            return values if is_noise or len(values) != ROWS else values[[0] * ROWS]

        return draw


@pytest.mark.parametrize("number", numbers(conditional_held_out))
@pytest.mark.parametrize("hypothesis", ["null", "alternative"])
def test_at_one_value_of_z_only_the_alternative_is_dependent(number, hypothesis, rng):
    draw = conditional_held_out.draw(FixedGiven(rng), n=ROWS, number=number, hypothesis=hypothesis)
    assert not np.ptp(draw["given"], axis=0).any()
    pvalue = stats.spearmanr(draw["x"][:, 0], draw["y"][:, 0]).pvalue
    assert (pvalue > 1e-4) == (hypothesis == "null")
