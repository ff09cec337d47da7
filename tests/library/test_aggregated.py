"""The tiled engine, the wild bootstrap, and the aggregated tests on them."""

import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.spatial.distance import cdist
from threadpoolctl import threadpool_info, threadpool_limits

from kerntest import goodness_of_fit, independence, two_sample
from kerntest.arrays import Rows
from kerntest.estimators import tiles
from kerntest.estimators.incomplete import wild_bootstrap
from kerntest.estimators.pairs import HsicPairs, KsdPairs, MmdPairs
from kerntest.kernels.exponential import decay_less_one
from kerntest.resampling.pvalues import aggregate, resampling_pvalues, two_pool_rejects
from kerntest.resampling.signs import Signs

CASES = json.loads((Path(__file__).parents[1] / "data" / "incomplete_cases.json").read_text())


def gaussian(a, b, bandwidth):
    return np.exp(-cdist(a, b, "sqeuclidean") / (2 * bandwidth**2))


def plain_mmd(x, y, bandwidth):
    across = gaussian(x, y, bandwidth)
    return gaussian(x, x, bandwidth) + gaussian(y, y, bandwidth) - across - across.T


def plain_hsic(x, y, x_bandwidth, y_bandwidth):
    n = len(x) // 2
    on_x = plain_mmd(x[:n], x[n : 2 * n], x_bandwidth)
    return on_x * plain_mmd(y[:n], y[n : 2 * n], y_bandwidth) / 4


def plain_ksd(x, s, bandwidth):
    r2 = cdist(x, x, "sqeuclidean")
    t = bandwidth**2 + r2
    drift = ((s[:, None] - s) * (x[:, None] - x)).sum(axis=-1) + x.shape[1]
    return s @ s.T * t**-0.5 + drift * t**-1.5 - 3 * r2 * t**-2.5


def plain_pool(matrices, superdiagonals, signs):
    design = np.tril(np.triu(np.ones_like(matrices[0]), 1), superdiagonals)
    return np.array([((signs @ (h * design)) * signs).sum(axis=1) for h in matrices]) / design.sum()


def assert_close(found, expected, tolerance=1e-5):
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * np.abs(expected).max())


@pytest.mark.parametrize("case", CASES)
def test_matches_the_authors_statistics(case):
    x, y, bandwidths = case["x"], case["y"], case["bandwidths"]
    options = {"method": "agginc", "superdiagonals": case["superdiagonals"], "shuffle": False}
    assert_close(two_sample(x, y, bandwidths=bandwidths, **options).statistics, case["mmd"])
    assert_close(
        independence(x, y, bandwidths=[bandwidths] * 2, **options).statistics, case["hsic"]
    )
    assert_close(
        goodness_of_fit(x, case["score"], bandwidths=bandwidths, **options).statistics, case["ksd"]
    )


@pytest.mark.parametrize(("count", "reach"), [(4, 1), (33, 5), (401, 200), (700, 10**6)])
def test_every_replicate_matches_the_plain_formula(count, reach, rng):
    x, y = rng.normal(size=(2, count, 3))
    widths = np.array([0.6, 2.0, 300.0])
    functions = [
        (MmdPairs(Rows(x), Rows(y), widths), [plain_mmd(x, y, w) for w in widths]),
        (KsdPairs(Rows(x), Rows(y), widths), [plain_ksd(x, y, w) for w in widths]),
        (
            HsicPairs(Rows(x), Rows(y), widths, widths[:2]),
            [plain_hsic(x, y, *pair) for pair in itertools.product(widths, widths[:2])],
        ),
    ]
    for pairs, matrices in functions:
        drawn = Signs.draw(pairs.items, 30, np.random.default_rng(1))
        signs = (-1.0) ** np.bitwise_count(drawn.chosen[:, None] & drawn.codes)
        found = wild_bootstrap(pairs, reach, 30, np.random.default_rng(1))
        for row, expected in zip(found, plain_pool(matrices, reach, signs), strict=True):
            assert_close(row, expected)


@pytest.mark.parametrize("outliers", [0, 1e4])
def test_many_columns_are_accurate(outliers, rng):
    x, y = rng.normal(size=(300, 60)), rng.normal(0.1, size=(300, 60))
    x[:20] += outliers
    result = two_sample(x, y, method="incomplete", bandwidths=4, shuffle=False)
    assert_close(result.statistics, plain_pool([plain_mmd(x, y, 4)], 200, np.ones((1, 300)))[0])


def test_a_narrow_bandwidth_far_from_the_origin_is_accurate(rng):
    x, y = 1e4 + rng.random((2, 300, 1))
    result = two_sample(
        x, y, method="incomplete", bandwidths=1e-3, superdiagonals=299, shuffle=False
    )
    assert_close(result.statistics, plain_pool([plain_mmd(x, y, 1e-3)], 299, np.ones((1, 300)))[0])


@given(st.integers(2, 900), st.integers(1, 1000))
def test_tiles_cover_each_pair_once(items, reach):
    seen = np.zeros((items, items), int)
    for tile in tiles.tiles(items, reach):
        first = np.arange(tile.firsts.start, tile.firsts.stop)[:, None]
        second = tile.partners(np.arange(tile.seconds.start, tile.seconds.stop))
        inside = second < items
        np.add.at(seen, (np.broadcast_to(first, second.shape)[inside], second[inside]), 1)
    np.testing.assert_array_equal(seen, np.tril(np.triu(np.ones_like(seen), 1), reach))
    assert seen.sum() == tiles.design_size(items, reach)


def test_pvalues_vary_as_they_would_with_independent_signs(rng):
    x, y = rng.normal(size=(60, 1)), rng.normal(0.35, size=(60, 1))
    pairs, h = MmdPairs(Rows(x), Rows(y), np.ones(1)), [plain_mmd(x, y, 1.0)]
    signs = np.vstack([np.ones(60), rng.choice([-1.0, 1.0], size=(50_000, 60))])
    exact = resampling_pvalues(plain_pool(h, 59, signs)).item()
    counts = [200 * resampling_pvalues(wild_bootstrap(pairs, 59, 199, rng)) - 1 for _ in range(600)]
    binomial = stats.binom(199, exact)
    assert np.mean(counts) == pytest.approx(binomial.mean(), abs=0.2 * binomial.std())
    assert np.std(counts) == pytest.approx(binomial.std(), rel=0.2)


def test_threads_change_no_digit_and_are_restored(rng):
    x, y = rng.normal(size=(2, 1500, 4))
    with threadpool_limits(1):
        serial = two_sample(x, y, method="agginc", rng=0)
    with threadpool_limits(2):
        before = threadpool_info()
        assert two_sample(x, y, method="agginc", rng=0) == serial
        assert threadpool_info() == before


@given(st.integers(0, 2**32), st.integers(1, 6), st.booleans())
def test_aggregation_is_exact_over_the_columns(seed, kernels, tied):
    rng = np.random.default_rng(seed)
    pool = rng.integers(3, size=(kernels, 40)) * 0.1 if tied else rng.normal(size=(kernels, 40))
    weights = rng.random(kernels)
    pvalues = np.sort([aggregate(np.roll(pool, shift, axis=1), weights)[1] for shift in range(40)])
    ranks = np.arange(1, 41) / 40
    assert (pvalues >= ranks).all()
    assert tied or (pvalues == ranks).all()


@given(st.integers(0, 2**32), st.integers(1, 5))
def test_two_pools_match_the_plain_procedure(seed, kernels):
    rng = np.random.default_rng(seed)
    pool, weight = rng.normal(size=(kernels, 201)), 1 / kernels
    pool[:, 0] += 1.5

    def exceeds(column, u):
        rank = max(math.ceil(101 * (1 - u * weight)), 1)
        return any(row[column] > sorted(row[:101])[rank - 1] for row in pool)

    low, high = 0, kernels
    for _ in range(12):
        middle = (low + high) / 2
        level = np.mean([exceeds(column, middle) for column in range(101, 201)])
        low, high = (middle, high) if level <= 0.05 else (low, middle)
    assert two_pool_rejects(pool, np.full(kernels, weight), 0.05, 100, 12) == exceeds(0, low)


def test_rounding_near_zero_is_a_tie():
    assert resampling_pvalues(np.array([1e-17, -1e-17, 1.0, -1.0])) == 0.75


@pytest.mark.parametrize("test", [two_sample, independence])
@pytest.mark.parametrize("data", ["normal", "binary"])
def test_the_level_is_exact_in_small_samples(test, data, rng):
    def draw():
        return rng.normal(size=(2, 24)) if data == "normal" else rng.random((2, 24)) < 0.3

    results = [test(*draw(), method="agginc", resamples=99, alpha=0.2, rng=rng) for _ in range(600)]
    excess = (np.mean([result.reject for result in results]) - 0.2) / math.sqrt(0.16 / 600)
    assert excess <= 3
    assert data == "binary" or excess >= -3


def test_results_per_kernel_and_weights(rng):
    x, y = rng.normal(size=300), rng.normal(scale=2, size=300)
    options = {"method": "agginc", "bandwidths": [1e-9, 1.0], "resamples": 499, "rng": 0}
    both, first = two_sample(x, y, **options), two_sample(x, y, weights=[1, 0], **options)
    assert both.pvalues.tolist() == [1, 1 / 500]
    assert (both.pvalue, first.pvalue) == (1 / 500, 1)
    assert both.bandwidths == (1e-9, 1.0)
    assert "at Gaussian(1)" in str(both)


def test_two_pools_say_that_they_decide(rng):
    x, y = rng.normal(size=200), rng.normal(1, size=200)
    result = two_sample(x, y, method="agginc", two_pool=(500, 500, 50), rng=0)
    assert result.reject
    assert "two-pool" in str(result)


@pytest.mark.parametrize(
    ("test", "options", "needed"),
    [
        (two_sample, {}, 199),
        (two_sample, {"bandwidths": [1, 2, 3], "weights": [2, 1, 1]}, 39),
        (independence, {}, 499),
        (independence, {"bandwidths": [2.0 ** np.arange(-5, 6)] * 2}, 2419),
    ],
)
def test_two_pools_name_the_first_size_that_they_need(test, options, needed, rng):
    x = rng.normal(size=100)
    with pytest.raises(ValueError, match=f"Give B1 at least {needed:,}"):
        test(x, x + 2, method="agginc", two_pool=(needed - 1, 500, 50), **options)
    assert test(x, x + 2, method="agginc", two_pool=(needed, 500, 50), rng=0, **options).reject


def test_two_pools_refuse_a_second_that_cannot_keep_the_level(rng):
    with pytest.raises(ValueError, match=r"B2 = 20, which gives a level of about 0\.095"):
        two_sample(*rng.normal(size=(2, 50)), method="agginc", two_pool=(500, 20, 50))


def test_the_minimax_collection_is_that_of_theorem_2(rng):
    x, y = rng.random((2, 400, 2))
    x[0], y[0] = 0, 1
    ratio = (100 * 400 - 5050) / 400
    levels = np.arange(1, 1 + math.ceil(math.log2(ratio / math.log(math.log(ratio)))))
    result = two_sample(x, y, method="agginc", collection="minimax", superdiagonals=100, rng=0)
    np.testing.assert_allclose(result.bandwidths, 0.5**levels)
    np.testing.assert_allclose(result.weights, 6 / (math.pi * levels) ** 2)
    weights = independence(x, y, method="agginc", collection="minimax", rng=0).weights
    np.testing.assert_array_equal(weights, np.diag(np.diag(weights)))


def test_permuted_hsic_is_the_u_statistic_of_four_rows(rng):
    x, y = rng.normal(size=(2, 7, 2))
    on_x, on_y = gaussian(x, x, 1.0), gaussian(y, y, 2.0)
    terms = [
        on_x[i, j] * (on_y[i, j] - 2 * on_y[i, q] + on_y[q, r])
        for i, j, q, r in itertools.permutations(range(7), 4)
    ]
    result = independence(x, y, method="permutation", bandwidths=([1], [2]), rng=0)
    assert result.statistics.item() == pytest.approx(np.mean(terms))


def test_positive_data_fit_on_the_log_scale(rng):
    """The worked example of docs/fit.md."""

    def pvalue(shape):
        u = np.log(rng.gamma(shape, 1 / 3, size=500))
        return goodness_of_fit(u, lambda u: 2 - 3 * np.exp(u), rng=rng).pvalue

    assert stats.kstest([pvalue(2) for _ in range(60)], "uniform").pvalue > 1e-3
    assert pvalue(3) < 0.01


X = np.random.default_rng(0).normal(size=(50, 2))


@pytest.mark.parametrize(
    ("test", "second", "options", "message"),
    [
        (goodness_of_fit, X[:, 0], {}, r"`score` has shape \(50,\) for points of shape \(50, 2\)"),
        (goodness_of_fit, X.T, {}, "`score` has shape"),
        (goodness_of_fit, lambda x: x.sum(axis=1), {}, "`score` has shape"),
        (goodness_of_fit, lambda x: x * np.nan, {}, "`score` holds NaN .* at row 0"),
        (goodness_of_fit, np.where(X > 1, np.nan, X), {}, "`score` holds NaN"),
        (goodness_of_fit, X * 1e30, {}, "overflows"),
        (independence, X[:49], {}, "unequal row counts: 50 and 49"),
        (independence, X, {"bandwidths": [1, 2, 3]}, "a pair of lists"),
        (independence, X, {"weights": np.ones(25)}, r"`weights` must have shape \(5, 5\)"),
        (two_sample, X, {"superdiagonals": 0}, "`superdiagonals` must be a whole number"),
        (two_sample, X, {"superdiagonals": 2.5}, "`superdiagonals`"),
        (two_sample, X, {"resamples": 0}, "`resamples`"),
        (two_sample, X, {"bandwidths": [1, 2], "weights": [1, -1]}, "`weights`"),
        (two_sample, X, {"two_pool": (500, 500)}, r"\(B1, B2, B3\)"),
        (two_sample, X, {"collection": "minimax", "superdiagonals": 2}, "Raise `superdiagonals`"),
        (two_sample, X, {"method": "incomplete", "bandwidths": [1, 2]}, "one kernel"),
    ],
)
def test_bad_input_names_its_cause(test, second, options, message):
    with pytest.raises(ValueError, match=message):
        test(X, second, **{"method": "agginc", **options})


@given(st.floats(-30, 3), st.sampled_from([np.float32, np.float64]))
def test_the_kernel_less_one_keeps_its_digits(power, dtype):
    exponent = dtype(-(10.0**power))
    found = decay_less_one(np.full(20, exponent))
    assert found.dtype == dtype
    np.testing.assert_allclose(found, math.expm1(exponent), rtol=4 * np.finfo(dtype).eps)
