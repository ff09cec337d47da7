"""The tests on analytic features, and the MMD tests that they are compared with."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.spatial.distance import cdist

from kerntest import two_sample
from kerntest.estimators import block, complete_mmd
from kerntest.selective.tails import log_gamma_tail

FIXED = {"bandwidths": 1.5, "shuffle": False}


def gaussian(a, b):
    return np.exp(-cdist(a, b, "sqeuclidean") / (2 * 1.5**2))


def plain_h(x, y):
    return gaussian(x, x) + gaussian(y, y) - gaussian(x, y) - gaussian(y, x)


def off_diagonal(matrix):
    return matrix[~np.eye(len(matrix), dtype=bool)]


def plain_mmd(x, y):
    within = off_diagonal(gaussian(x, x)).mean() + off_diagonal(gaussian(y, y)).mean()
    return within - 2 * gaussian(x, y).mean()


def test_me_matches_the_plain_formula(rng):
    (x, y), locations = rng.normal(size=(2, 300, 2)), rng.normal(size=(3, 2))
    z = gaussian(x, locations) - gaussian(y, locations)
    statistic = z.sum(axis=0) @ np.linalg.solve(z.T @ z, z.sum(axis=0))
    result = two_sample(x, y, method="me", locations=locations, **FIXED)
    assert (result.statistic, result.pvalue) == pytest.approx(
        (statistic, stats.chi2.sf(statistic, 3))
    )
    np.testing.assert_allclose(result.locations, locations)
    np.testing.assert_allclose(result.scores, z.sum(axis=0) / np.linalg.norm(z, axis=0))
    assert result.n_used == 600


def test_cf_matches_the_plain_formula(rng):
    (x, y), frequencies = rng.normal(size=(2, 300, 2)), rng.normal(size=(3, 2))
    waves = np.exp(1j * x @ frequencies.T / 1.5) - np.exp(1j * y @ frequencies.T / 1.5)
    z = np.hstack([waves.real, waves.imag])
    expected = stats.chi2.sf(z.sum(axis=0) @ np.linalg.solve(z.T @ z, z.sum(axis=0)), 6)
    assert two_sample(x, y, method="cf", locations=frequencies, **FIXED).pvalue == pytest.approx(
        expected
    )


def test_me_tells_which_locations_differ(rng):
    x, y = rng.choice([-20, 0, 20], size=(2, 3000)) + rng.normal(size=(2, 3000))
    y[y > 10] += 3
    result = two_sample(x, y, method="me", locations=[-20, 0, 19, 24], bandwidths=1, rng=0)
    assert result.significant.tolist() == [False, False, True, True]
    assert "x is denser near [19.]" in str(result)
    assert "y is denser near [24.]" in str(result)


# SCF's ten features resolve three clusters even at the median bandwidth, so it gets more.
@pytest.mark.parametrize(
    ("method", "clusters"), [("me", 3), ("scf", 12), ("block", 3), ("gamma", 3)]
)
def test_tuning_beats_the_median_on_fine_structure(method, clusters, rng):
    x, y = 40 * rng.integers(clusters, size=(2, 4000, 1)) + rng.normal(
        scale=[[[1]], [[2.5]]], size=(2, 4000, 1)
    )
    result = two_sample(x, y, method=method, rng=0)
    assert result.reject
    at_median = two_sample(x, y, method=method, bandwidths=40 * clusters / 3, rng=0)
    assert result.log_pvalue < at_median.log_pvalue
    assert result.n_used == 2 * 3200


@pytest.mark.parametrize("method", ["me", "scf", "cf"])
def test_a_singular_covariance_counts_its_rank(method, rng):
    (x, y), points = rng.normal(size=(2, 300, 2)), rng.normal(size=(2, 2))
    once = two_sample(x, y, method=method, locations=points, **FIXED)
    twice = two_sample(x, y, method=method, locations=np.vstack([points, points]), **FIXED)
    assert twice.pvalue == pytest.approx(once.pvalue)


@pytest.mark.parametrize("method", ["me", "scf", "cf", "block", "gamma", "permutation"])
def test_a_constant_column_changes_nothing(method, rng):
    x, y = rng.normal(size=(2, 300, 2))
    points = np.array([[0.5, 1, 7], [-1, 0, 7]])
    extra = method in ("me", "scf", "cf")
    narrow, wide = ({"locations": each} if extra else {} for each in (points[:, :2], points))
    padded = (np.insert(rows, 2, 7, axis=1) for rows in (x, y))
    expected = two_sample(x, y, method=method, rng=0, **FIXED, **narrow).pvalue
    assert two_sample(*padded, method=method, rng=0, **FIXED, **wide).pvalue == pytest.approx(
        expected
    )


@pytest.mark.parametrize("method", ["me", "scf"])
def test_more_features_than_rows_raise_no_false_alarm(method, rng):
    draws = (rng.normal(size=(2, 30, 50)) for _ in range(20))
    assert min(two_sample(*d, method=method, features=60, rng=rng).pvalue for d in draws) > 0.05


def test_block_matches_the_plain_formula(rng, monkeypatch):
    monkeypatch.setattr(block, "VALUES_AT_ONCE", 300)
    x, y = 1e5 + rng.normal(size=(2, 103, 3))
    means = [off_diagonal(plain_h(x[i : i + 5], y[i : i + 5])).mean() for i in range(0, 100, 5)]
    result = two_sample(x, y, method="block", block_size=5, **FIXED)
    assert result.pvalue == pytest.approx(stats.norm.sf(sum(means) / np.linalg.norm(means)))
    assert result.n_used == 200


def test_gamma_matches_the_plain_formula(rng, monkeypatch):
    monkeypatch.setattr(complete_mmd, "STRIP_VALUES", 1)
    n = 70
    x, y = rng.normal(size=(2, n, 3))
    h = plain_h(x, y)
    mean, variance = (
        2 / n * (1 - gaussian(x, y).mean()),
        2 / (n * (n - 1)) * off_diagonal(h**2).mean(),
    )
    expected = stats.gamma.sf(h.sum() / n, mean**2 / variance, scale=n * variance / mean)
    assert two_sample(x, y, method="gamma", **FIXED).pvalue == pytest.approx(expected)


@pytest.mark.parametrize(
    ("shape", "value"), [(0.3, 900.0), (7.7, 900.0), (1e4, 1.5e4), (1e6, 1.04e6)]
)
def test_the_far_gamma_tail_matches_quadrature(shape, value):
    anchor, span = stats.gamma.logpdf(value, shape), 50 / (1 - shape / value)
    area, _ = integrate.quad(
        lambda t: math.exp(stats.gamma.logpdf(t, shape) - anchor), value, value + span
    )
    found = log_gamma_tail(np.array([value]), np.array([shape])).item()
    assert found == pytest.approx(anchor + math.log(area), abs=1e-6)


def test_permutation_matches_full_enumeration_at_unequal_sizes(rng, monkeypatch):
    monkeypatch.setattr(complete_mmd, "STRIP_ROWS", 4)
    x, y = rng.normal(size=(7, 2)), rng.normal(1, size=(3, 2))
    pooled = np.vstack([x, y])
    splits = map(list, itertools.combinations(range(10), 3))
    null = np.array([plain_mmd(pooled[rows], np.delete(pooled, rows, axis=0)) for rows in splits])
    exact = np.mean(null >= plain_mmd(x, y) - 1e-12)
    result = two_sample(x, y, method="permutation", resamples=9999, rng=0, **FIXED)
    assert result.statistics.item() == pytest.approx(plain_mmd(x, y))
    assert result.pvalue == pytest.approx(exact, abs=4 * math.sqrt(exact / 9999))
    assert result.n_used == 10


def test_permutation_is_exact_at_very_unequal_sizes(rng):
    draws = ((rng.standard_cauchy(3), rng.standard_cauchy(60)) for _ in range(500))
    pvalues = [two_sample(*d, method="permutation", resamples=49, rng=rng).pvalue for d in draws]
    assert np.mean(np.array(pvalues) <= 0.2) == pytest.approx(0.2, abs=3 * math.sqrt(0.16 / 500))


def test_subsampled_keeps_the_square_root_of_each_sample(rng):
    x, y = rng.normal(size=(400, 2)), rng.normal(size=(99, 2))
    result = two_sample(x, y, method="subsampled", rng=0, **FIXED)
    assert result.statistics.item() == pytest.approx(plain_mmd(x[:20], y[:9]))
    assert result.n_used == 29


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "me", "locations": [[1, 2, 3]]}, "rows of 2 columns"),
        ({"method": "scf", "locations": [[1, np.nan]]}, "`locations` holds NaN"),
        ({"method": "me", "features": 0}, "`features`"),
        ({"method": "block", "block_size": 1}, "`block_size`"),
        ({"method": "block", "block_size": 50}, "fewer than two blocks"),
    ],
)
def test_bad_options_name_their_cause(options, message, rng):
    with pytest.raises(ValueError, match=message):
        two_sample(*rng.normal(size=(2, 100, 2)), **options)
