"""The default test of goodness of fit."""

import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import trapezoid
from scipy.stats import t

from kerntest import AggregatedResult, goodness_of_fit
from kerntest.arrays import Rows
from kerntest.auto.goodness_of_fit._stein import CoordinateFeatures, less_skewness, z_scores
from kerntest.auto.goodness_of_fit.moments import CovariancePairs
from kerntest.estimators.incomplete import signed_means
from kerntest.resampling.signs import Signs


def sign_matrix(signs):
    return (-1.0) ** np.bitwise_count(signs.chosen[:, None] & signs.codes)


def test_each_stein_feature_has_mean_zero_under_the_model():
    x = np.linspace(-400, 400, 200_001)[:, None]
    features = CoordinateFeatures(np.array([0.3]), np.array([1.7]))(x, -6 * x / (5 + x**2))
    means, squares = (trapezoid(f * t.pdf(x.T, 5), x.T) for f in (features, features**2))
    assert np.abs(means).max() < 1e-5 < 0.01 < squares.min()


def test_z_scores_are_the_plain_signed_sums(rng):
    x, scores = rng.exponential(size=(2, 700, 2))
    signs = Signs.draw(700, 30, rng)
    found = z_scores(Rows(x), Rows(scores), lambda a, b: (a * b - 1.1).T, signs, start=100)
    values = (x * scores - 1.1)[100:]
    norms = np.linalg.norm(values, axis=0)
    plain = sign_matrix(signs)[:, 100:] @ values / norms
    plain[0] = less_skewness(plain[0], np.sum((values - values.mean(0)) ** 3, axis=0) / norms**3)
    np.testing.assert_allclose(found, plain, atol=1e-4)


def test_the_correction_for_skewness_restores_a_tail(rng):
    values = 1 - rng.exponential(size=(40_000, 60))
    norms = np.linalg.norm(values, axis=1)
    z, third = values.sum(1) / norms, np.sum((values - values.mean(1)[:, None]) ** 3, axis=1)
    assert np.mean(less_skewness(z, third / norms**3) > 2.326) < 0.016 < np.mean(z > 2.326)


def test_the_covariance_statistic_is_its_plain_formula(rng):
    x, scores = rng.normal(size=(2, 9, 3))
    x -= x.mean(axis=0)
    signs = Signs.draw(9, 5, rng)
    terms = np.zeros((9, 9))
    for i, j in itertools.permutations(range(9), 2):
        centre = np.delete(x, [i, j], axis=0).mean(axis=0)
        first, second = (np.outer(scores[at], x[at] - centre) + np.eye(3) for at in (i, j))
        terms[i, j] = np.trace(first @ second)
    plain = [each @ terms @ each / 72 for each in sign_matrix(signs)]
    np.testing.assert_allclose(
        signed_means(CovariancePairs(Rows(x), Rows(scores)), 8, signs)[0], plain
    )


@given(st.lists(st.floats(-12, 12), min_size=4, max_size=4))
def test_units_change_no_pvalue(exponents):
    x, units = np.random.default_rng(0).normal(0.1, size=(80, 4)), 10 ** np.array(exponents)
    plain = goodness_of_fit(x, -x, resamples=199, rng=0)
    scaled = goodness_of_fit((x + 5) * units, -x / units, resamples=199, rng=0)
    assert scaled.pvalue == pytest.approx(plain.pvalue, abs=0.006)
    np.testing.assert_allclose(scaled.column_pvalues, plain.column_pvalues, atol=0.006)


@pytest.mark.parametrize(("shift", "deviation"), [(0.4, 1), (0, 1.4)])
def test_one_column_of_many_is_found_and_named(shift, deviation, rng):
    z, units = rng.normal(size=(300, 50)), np.geomspace(0.01, 100, 50)
    z[:, 7] = z[:, 7] * deviation + shift
    frame = pd.DataFrame(z * units).add_prefix("c")
    result = goodness_of_fit(frame, -z / units, alpha=0.01, rng=0)
    assert np.flatnonzero(result.column_pvalues <= 0.01).tolist() == [7]
    assert "significant in columns c7" in str(result)


@pytest.mark.parametrize("narrow", [1, 9])
def test_a_wrong_spread_in_a_narrow_direction_is_found(narrow, rng):
    axes = np.linalg.qr(rng.normal(size=(10, 10)))[0]
    widths, z = np.where(np.arange(10) < narrow, 0.02, 1), rng.normal(size=(400, 10))
    z[:, 0] *= 1.4
    assert goodness_of_fit(z * widths @ axes, -z / widths @ axes, alpha=0.01, rng=0).reject


@pytest.mark.parametrize("skewed", [False, True])
def test_level(skewed, rng):
    rejections = 0
    for _ in range(200):
        x = np.log(rng.exponential(size=(80, 15))) if skewed else rng.normal(size=(80, 15))
        scores = 1 - np.exp(x) if skewed else -x
        rejections += goodness_of_fit(x, scores, alpha=0.1, resamples=63, rng=rng).reject
    assert 7 <= rejections <= 33  # three standard errors


def test_it_takes_the_options_of_agginc(rng):
    x = rng.normal(0.5, size=(100, 2))
    for options in [{"collection": "minimax"}, {"two_pool": (199, 99, 9)}, {"weights": [1] * 10}]:
        result = goodness_of_fit(x, -x, rng=0, **options)
        assert isinstance(result, AggregatedResult)
        assert result.reject
        assert result.weights.shape == result.pvalues.shape == (len(result.kernels),)
    options = {"bandwidths": [0.5, 2], "superdiagonals": 99, "resamples": 499, "rng": 0}
    x -= 0.4
    ours, named = (goodness_of_fit(x, -x, method=m, **options) for m in ("auto", "agginc"))
    assert (ours.pvalues.tolist(), ours.bandwidths) == (named.pvalues.tolist(), named.bandwidths)
    assert ours.pvalues.min() <= ours.pvalue <= ours.pvalues.max()
