"""The linear-time MMD, its kernels, and the four tests on it."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.spatial.distance import pdist

from kerntest import Gaussian, Laplace, Linear, Polynomial, selective_test, two_sample
from kerntest.arrays import Rows
from kerntest.estimators import linear
from kerntest.kernels.bandwidths import median_distance
from kerntest.kernels.order_statistics import SAMPLE_STRIDE, sorted_pair
from kerntest.selective import flips
from kerntest.study.problems import blobs

PLAIN_KERNELS = {
    Gaussian(1.5): lambda a, b: math.exp(-(math.dist(a, b) ** 2) / (2 * 1.5**2)),
    Laplace(2.0): lambda a, b: math.exp(-math.dist(a, b) / 2.0),
    Linear(): lambda a, b: a @ b,
    Polynomial(3, offset=1.0): lambda a, b: (a @ b + 1) ** 3,
}
KERNELS = list(PLAIN_KERNELS)


def plain_h(x, y):
    m = len(x) // 2
    return np.array(
        [
            [
                k(x[i], x[i + m]) + k(y[i], y[i + m]) - k(x[i], y[i + m]) - k(y[i], x[i + m])
                for k in PLAIN_KERNELS.values()
            ]
            for i in range(m)
        ]
    )


def plain_tau(x, y):
    h = plain_h(x, y)
    return math.sqrt(len(h)) * h.mean(axis=0)


@pytest.mark.parametrize("width", [1, 2, 20])
def test_statistics_match_the_plain_formula(width, rng, monkeypatch):
    monkeypatch.setattr(linear, "BLOCK_ROWS", 7)
    x, y = rng.normal(size=(2, 101, width)) / math.sqrt(width)
    found = linear.linear_statistics(Rows(x), Rows(y), KERNELS, shares=[0.3])
    np.testing.assert_allclose(found.tau[0], plain_tau(x, y))
    np.testing.assert_allclose(found.covariance[0], np.cov(plain_h(x, y).T, bias=True))
    np.testing.assert_allclose(found.train[0, 0], plain_tau(x[:28], y[:28]))
    np.testing.assert_allclose(found.test[0, 0], plain_tau(x[28:], y[28:]))


@pytest.mark.parametrize("method", ["ost", "wald", "base"])
def test_two_sample_is_the_selective_test_of_its_statistics(method, rng):
    x, y = rng.normal(size=(400, 2)), rng.normal(size=(289, 2))
    h = plain_h(x[:289], y)
    result = two_sample(x, y, method=method, kernels=KERNELS, shuffle=False)
    expected = selective_test(12 * h.mean(axis=0), h.T @ h / 144, method=method)
    assert result.pvalue == pytest.approx(expected.pvalue)
    np.testing.assert_allclose(result.statistics, h.mean(axis=0))
    assert result.n_used == 576


@pytest.mark.parametrize("method", ["ost", "wald", "base"])
def test_few_rows_are_ranked_among_all_flips_of_signs(method, rng):
    x, y = rng.normal(size=(16, 2)), rng.normal(0.5, size=(16, 2))
    h = plain_h(x, y)
    every = np.array(list(itertools.product([1, -1], repeat=8))) @ h
    pvalues = np.array([selective_test(tau, h.T @ h, method=method).pvalue for tau in every])
    exact = np.mean(pvalues <= pvalues[0] * (1 + 1e-9))
    found = two_sample(x, y, method=method, kernels=KERNELS, shuffle=False, rng=0).pvalue
    assert found == pytest.approx(exact, abs=0.002 + 3 * math.sqrt(exact * (1 - exact) / 499))


@pytest.mark.parametrize("method", ["ost", "wald", "base", "split"])
def test_few_rows_keep_the_level_and_have_power(method, rng, monkeypatch):
    def pvalue(count, shift):
        x, y = rng.normal(size=(2, count, 2))
        return two_sample(x, y + shift, method=method, rng=rng).pvalue

    assert pvalue(150, shift=3) < 1e-4  # beyond what the flips resolve
    monkeypatch.setattr(flips, "FLIPS", 39)
    assert np.mean([pvalue(20, shift=0) <= 0.05 for _ in range(200)]) <= 0.096
    assert np.mean([pvalue(100, shift=2) <= 0.05 for _ in range(20)]) >= 0.5


def test_split_tests_the_kernel_that_its_first_part_picks(rng):
    x, y = rng.normal(size=(2, 440, 2))
    train, test = plain_h(x[:220], y[:220]), plain_h(x[220:], y[220:])

    def standardised(h):
        return h.sum(axis=0) / np.linalg.norm(h, axis=0)

    options = {"share": 0.5, "mix": False, "kernels": KERNELS}
    result = two_sample(x, y, method="split", shuffle=False, **options)
    assert result.statistic == pytest.approx(standardised(test)[standardised(train).argmax()])
    assert result.pvalue == pytest.approx(stats.norm.sf(result.statistic))
    np.testing.assert_allclose(result.statistics, np.vstack([train, test]).mean(axis=0))


def test_a_share_is_not_lost_to_rounding():
    assert linear.training_rows(200, 0.58) == 116


@given(st.integers(0, 2**32), st.integers(2, 130), st.integers(1, 8), st.booleans())
def test_median_distance_skips_repeated_rows(seed, count, width, repeats):
    rng = np.random.default_rng(seed)
    points = 1e4 + rng.normal(size=(count, width))
    if repeats:
        points = np.vstack([points[:2], points[rng.integers(1 + count // 10, size=count)]])
    distances = pdist(points)
    assert median_distance(points) == pytest.approx(np.median(distances[distances > 0]), rel=1e-5)


@given(
    st.integers(0, 2**32), st.integers(2, 20_000), st.sampled_from([2, 50, 10**9]), st.booleans()
)
def test_a_sorted_pair_is_exact_even_where_its_sample_misleads(seed, count, distinct, periodic):
    rng = np.random.default_rng(seed)
    values, upper = rng.integers(distinct, size=count).astype(float), int(rng.integers(1, count))
    if periodic:
        values[::SAMPLE_STRIDE] = -1
    assert list(sorted_pair(values, upper)) == list(np.sort(values)[upper - 1 : upper + 1])


def test_an_outlier_leaves_the_median_distance_accurate(rng):
    points = rng.normal(size=(100, 3))
    points[0] = 1e12
    assert median_distance(points) == pytest.approx(np.median(pdist(points)))


def test_names_objects_and_functions_give_the_same_kernels(rng):
    def laplace(a, b):
        a -= b  # must not reach the caller's sample
        return np.exp(-np.linalg.norm(a, axis=1) / 2)

    x, y = rng.normal(size=(2, 200, 3))
    kernels = ["laplace", Laplace(2), laplace]
    result = two_sample(x, y, method="ost", kernels=kernels, bandwidths=2, shuffle=False)
    np.testing.assert_allclose(result.statistics, result.statistics[0])
    assert result.kernels == ("Laplace(2)", "Laplace(2)", "laplace")


def test_default_cutoff_has_power_on_ill_conditioned_blobs(rng):
    draws = (blobs.draw(rng, n=4000, angle=1.57) for _ in range(300))
    power = np.mean([two_sample(**draw, method="ost", rng=rng).reject for draw in draws])
    assert power >= 0.87 - 3 * math.sqrt(0.87 * 0.13 / 300)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kernels": "gausian"}, "Did you mean 'gaussian'"),
        ({"kernels": []}, "`kernels` is empty"),
        ({"kernels": [Polynomial]}, "Unknown kernel"),
        ({"kernels": lambda a, b: a @ b.T}, r"must return k\(a\[i\], b\[i\]\)"),
        ({"kernels": lambda a, b: np.log(a[:, 0])}, "gives NaN"),
        ({"kernels": "linear", "bandwidths": 1}, "`bandwidths` applies to"),
        ({"bandwidths": [1, -1]}, "`bandwidths` must be one or more positive"),
        ({"share": 1}, "`share` must be"),
        ({"share": 0.001}, "leaves 0 to train on"),
    ],
)
def test_bad_options_name_their_cause(options, message, rng):
    with pytest.raises(ValueError, match=message):
        two_sample(*rng.normal(size=(2, 200)), method="split", **options)
