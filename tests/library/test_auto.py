"""The default tests: against plain formulas, in level and power, and in what they explain."""

import itertools
import math
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from scipy.stats import norm
from threadpoolctl import threadpool_limits

from kerntest import (
    TwoSampleStream,
    compare_models,
    goodness_of_fit,
    independence,
    plot_columns,
    plot_witness,
    select_features,
    two_sample,
)
from kerntest.arrays import Pooled, Rows
from kerntest.auto.features.block_sums import block_sums
from kerntest.auto.features.landmarks import KernelBank, KernelSpec
from kerntest.auto.features.ranks import RankFeatures
from kerntest.auto.independence.kernels import hsic_statistics
from kerntest.auto.two_sample.kernels import mmd_statistics
from kerntest.resampling.blocks import Labels
from kerntest.resampling.groups import blocks_of_groups
from kerntest.resampling.rows import blocks_of_rows
from kerntest.resampling.shifts import CyclicShifts


def gaussian(a, b, bandwidth):
    return np.exp(-cdist(a, b, "sqeuclidean") / (2 * bandwidth**2))


def rate(test, draw, rng, trials, **options):
    return np.mean([test(*draw(), rng=rng, resamples=99, **options).reject for _ in range(trials)])


def bound(trials):
    return 0.05 + 3 * math.sqrt(0.0475 / trials)


@pytest.mark.parametrize(("sizes", "exact"), [((7, 30), True), ((400, 333), True), ((900, 700), 0)])
def test_every_resample_is_the_plain_quadratic_form(sizes, exact, rng):
    x, y = (rng.normal(size=(size, 2)) for size in sizes)
    rows, blocks = Pooled(Rows(x), Rows(y)), blocks_of_rows(*sizes)
    reference = rows.draw(len(rows), rng)
    bank = KernelBank.of(
        reference, [KernelSpec(0, 1)], rows[:] if exact else 256, np.array([1.0, 2.0])
    )
    sums = block_sums(rows, blocks.sizes, bank.landmarks, step=50)
    labels = Labels.draw(blocks, 5, rng)
    weights = labels.contrasts.repeat(blocks.sizes, axis=1)
    plain = [np.vecdot(weights @ gaussian(rows[:], rows[:], b), weights) for b in (1, 2)]
    found = [mmd_statistics(sums, [labels], each)[0] for each in bank.kernels]
    np.testing.assert_allclose(found, plain, rtol=1e-4 if exact else 0.03)


def test_whitening_is_the_regularised_hotelling_statistic(rng):
    rows, blocks = Pooled(*map(Rows, rng.normal(size=(2, 40, 2)))), blocks_of_rows(40, 40)
    bank = KernelBank.of(rows[:], [KernelSpec(1, 1, whitening=0.03)], rows[:], None)
    sums = block_sums(rows, blocks.sizes, bank.landmarks, step=50)
    labels = Labels.draw(blocks, 3, rng)
    contrasts = labels.contrasts
    points, centring = bank.landmarks.points, np.eye(80) - 1 / 80
    kernel = (
        centring @ gaussian(points, points, bank.landmarks.base_kernels[0].bandwidth) @ centring
    )
    ridge = 0.03 * np.trace(kernel) / 80
    whitened = kernel @ np.linalg.inv(kernel / 80 + ridge * np.eye(80))
    found = [mmd_statistics(sums, [labels], each)[0] for each in bank.kernels]
    np.testing.assert_allclose(found[0], np.vecdot(contrasts @ whitened, contrasts), rtol=0.01)


@pytest.mark.parametrize("count", [8, 9])
def test_each_shift_is_the_unbiased_hsic(count, rng):
    x, y = rng.normal(size=(2, count, 2))
    banks = [KernelBank.of(each, [KernelSpec(0, 1)], each, np.array([1.5])) for each in (x, y)]
    shifts = CyclicShifts(count, 2 * count - 1, rng)
    [[found]] = hsic_statistics(Rows(x), Rows(y), banks, shifts)

    def plain(x, y):
        k, m = gaussian(x, x, 1.5), gaussian(y, y, 1.5)
        terms = itertools.permutations(range(count), 4)
        return np.mean([k[a, b] * (m[a, b] + m[c, d] - 2 * m[a, c]) for a, b, c, d in terms])

    shifted = [np.roll(each, -s, 0) for each in (y, y[shifts.orders[1]]) for s in range(count)]
    np.testing.assert_allclose(found, [plain(x, each) for each in shifted], atol=1e-7)


def test_each_shift_of_many_segments_is_the_plain_product(rng):
    x, y = 3 + rng.normal(size=(2, 1103, 2))
    shifts = CyclicShifts(1103, 99, rng)
    found = shifts.products(Rows(x), Rows(y), np.sin, np.square)
    covered = 1103 // shifts.length * shifts.length
    assert 0 < 1103 - covered < 50
    for shift in (0, 1, 57):
        segments = np.roll(y[:covered].reshape(-1, shifts.length, 2), -shift, axis=1)
        left, right = np.sin(x), np.square(np.vstack([*segments, y[covered:]]))
        np.testing.assert_allclose(found[shift], (left - left.mean(0)).T @ right, atol=1e-3)


def test_rank_features_are_orthonormal_and_as_many_as_the_values_allow(rng):
    rows = np.column_stack([rng.standard_cauchy(900), rng.integers(3, size=900), np.ones(900)])
    values = RankFeatures.of(rows, 8, tail=0.002).values(rows).reshape(900, 3, 8)
    for column, count in enumerate([8, 2, 0]):
        gram = values[:, column].T @ values[:, column] / 900
        np.testing.assert_allclose(gram, np.diag(np.arange(8) < count), atol=1e-5)


@given(st.integers(2, 10**7), st.integers(2, 10**7))
def test_blocks_cover_the_rows_and_only_equal_ones_move(x_rows, y_rows):
    blocks = blocks_of_rows(x_rows, y_rows)
    assert (blocks.sizes[blocks.in_x].sum(), blocks.sizes[~blocks.in_x].sum()) == (x_rows, y_rows)
    assert len(set(blocks.sizes[blocks.permutable])) == 1
    assert min(np.bincount(blocks.in_x[blocks.permutable])) >= min(x_rows, y_rows, 32)
    assert len(blocks.sizes) < 1200


@given(st.lists(st.tuples(st.integers(1, 4), st.integers(1, 300)), min_size=1, max_size=600))
def test_rows_exchange_labels_only_within_their_group(shapes):
    rng = np.random.default_rng(0)
    groups = [rng.permutation(np.arange(len(shapes)).repeat(rows)) for rows in np.transpose(shapes)]
    blocks, orders = blocks_of_groups(groups, rng)
    arranged = np.concatenate([each[order] for each, order in zip(groups, orders, strict=True)])
    for weights in Labels.draw(blocks, 2, rng).contrasts.repeat(blocks.sizes, axis=1):
        np.testing.assert_allclose(np.bincount(arranged, weights), 0, atol=1e-9)
        np.testing.assert_array_equal(np.bincount(arranged, weights > 0), np.transpose(shapes)[0])


@pytest.mark.parametrize(
    ("x_rows", "y_rows", "distribution"),
    [(5, 5, "normal"), (20, 1200, "normal"), (40, 40, "standard_cauchy"), (60, 25, "coin")],
)
@pytest.mark.slow
def test_level(x_rows, y_rows, distribution, rng):
    sample = getattr(rng, distribution, lambda size: rng.random(size) < 0.2)
    trials = 100 if y_rows > 1000 else 400
    found = rate(two_sample, lambda: [sample(size=(n, 2)) for n in (x_rows, y_rows)], rng, trials)
    assert found <= bound(trials)


@pytest.mark.parametrize(("rows", "trials"), [(6, 300), (1100, 60)])
@pytest.mark.slow
def test_level_of_independence_on_ties(rows, trials, rng):
    assert rate(independence, lambda: rng.integers(3, size=(2, rows)), rng, trials) <= bound(trials)


@pytest.mark.slow
def test_whole_groups_restore_the_level(rng):
    labels = np.arange(20).repeat(rng.integers(2, 9, size=20))

    def draw():
        values = rng.normal(size=20)[labels] + 0.3 * rng.normal(size=len(labels))
        return values[labels < 8], values[labels >= 8]

    assert rate(two_sample, draw, rng, 40, serial=False) > 0.5
    assert rate(two_sample, draw, rng, 300, groups=labels) <= bound(300)


@pytest.mark.slow
def test_pairs_gain_power_and_keep_the_level(rng):
    def draw(shift):
        subjects = rng.normal(size=40)
        return subjects + 0.1 * rng.normal(size=(2, 40)) + [[0], [shift]]

    names = [f"subject {number}" for number in range(40)]
    assert rate(two_sample, lambda: draw(0.15), rng, 20) < 0.2
    assert rate(two_sample, lambda: draw(0.15), rng, 20, groups=(names, names)) > 0.8
    assert rate(two_sample, lambda: draw(0), rng, 300, groups=(names, names)) <= bound(300)
    same = rng.normal(size=(3000, 2))
    assert two_sample(same, same, groups=(range(3000), range(3000)), rng=0).pvalue == 1


@pytest.mark.slow
def test_a_site_that_differs_in_both_share_and_values_is_no_difference(rng):
    sites = np.repeat([0, 1], [90, 10]), np.repeat([0, 1], [15, 85])

    def draw(shift=0):
        return [rng.normal(3 * site + shift * sample) for sample, site in enumerate(sites)]

    assert rate(two_sample, draw, rng, 200, groups=sites) <= bound(200)
    assert rate(two_sample, lambda: draw(-1.5), rng, 20, groups=sites) > 0.8


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        (([0] * 4, [1, 1, 2, 2]), "whole sample in one group"),
        ([0, 1, 2, 3], "one label per row"),
        (([0, 1, 2, None], [0, 1, 2, 3]), "missing label"),
        (([0, 1, 2, np.nan], [0, 1, 2, 3]), "missing label"),
        (3, "one label per row"),
    ],
)
def test_bad_groups(groups, message, rng):
    with pytest.raises(ValueError, match=message):
        two_sample(*rng.normal(size=(2, 4)), groups=groups)


def test_neither_units_nor_noise_hide_a_column(rng):
    x, y = rng.normal(size=(2, 300, 200))
    y[:, 7] += 0.5
    result = two_sample(x, y, rng=0)
    assert result.reject
    assert np.flatnonzero(result.column_pvalues <= 0.01).tolist() == [7]
    units = 10.0 ** rng.integers(-9, 9, size=200)
    assert two_sample(x * units, y * units, rng=0).pvalue == result.pvalue
    y[:, 3] += x[:, 150] ** 2
    pairs = independence(x * units, y[:, :5], rng=0)
    assert pairs.reject
    assert np.argwhere(pairs.column_pvalues <= 0.01).tolist() == [[150, 3]]
    assert "columns 150 with 3" in str(pairs)


@pytest.mark.slow
def test_unchanged_columns_are_rarely_named(rng):
    def names_a_wrong_one():
        x, y = rng.exponential(size=(2, 50, 12))
        y[:, 0] += 1
        return two_sample(x, y, rng=rng, resamples=99).column_pvalues[1:].min() <= 0.05

    assert np.mean([names_a_wrong_one() for _ in range(200)]) <= bound(200)


def test_sees_a_change_of_correlation_alone(rng):
    x, y = rng.normal(size=(2, 1500, 4)) * [1, 1, 1, 1e6]
    y[:, 1] = 0.6 * y[:, 0] + 0.8 * y[:, 1]
    result = two_sample(x, y, rng=0)
    assert result.pvalue < 0.01 < result.column_pvalues.min()


def test_a_tiny_sample_against_a_large_one(rng):
    result = two_sample(rng.normal(1.5, size=20), rng.normal(size=100_000), rng=0)
    assert (result.reject, result.n_used) == (True, 100_020)


def test_values_too_rare_for_the_reference_still_count():
    x, y = np.zeros((2, 200_000))
    y[:15] = 1e-3
    assert two_sample(x, y, rng=3).reject


@pytest.mark.parametrize(("rows", "shift"), [(400, 1.0), (60_000, 0.05), (3000, 8.0)])
def test_effect_size_is_that_of_the_shift(rows, shift, rng):
    result = two_sample(rng.normal(size=rows), rng.normal(shift, size=rows), rng=0)
    assert result.reject
    truth = 2 * norm.cdf(shift / math.sqrt(2)) - 1
    assert result.effect_size == pytest.approx(truth, abs=3 / math.sqrt(rows))
    assert ("tiny" in str(result)) is (shift < 0.1)


def test_effect_size_is_not_inflated_by_fitting(rng):
    assert two_sample(*rng.normal(size=(2, 400, 30)), rng=0).effect_size < 0.15


@pytest.mark.parametrize("rows", [300, 3000])
def test_witness_and_top_rows_find_a_planted_cluster(rows, rng):
    x, y = rng.random((2, rows, 2))
    y[: rows // 8] = rng.normal([0.3, 0.7], 0.02, size=(rows // 8, 2))
    result = two_sample(x, y, rng=0)
    assert result.witness([0.3, 0.7]) < -2 * abs(result.witness([0.8, 0.2]))
    assert np.abs(y[result.y_rows] - [0.3, 0.7]).max() < 0.1
    np.testing.assert_allclose(
        result.witness(x[result.x_rows]), np.sort(result.witness(x))[:-11:-1]
    )


def test_witness_of_one_given_kernel_is_the_difference_of_embeddings(rng):
    x, y, points = rng.normal(size=(30, 2)), rng.normal(1, size=(45, 2)), rng.normal(size=(9, 2))
    frames = [pd.DataFrame(each, columns=["a", "b"]) for each in (x, y, points)]
    result = pickle.loads(pickle.dumps(two_sample(*frames[:2], bandwidths=0.7, rng=0)))
    plain = gaussian(points, x, 0.7).mean(1) - gaussian(points, y, 0.7).mean(1)
    np.testing.assert_allclose(result.witness(frames[2][["b", "a"]]), plain, atol=1e-6)
    unbiased = two_sample(x, y, method="permutation", bandwidths=0.7, rng=0).statistics
    np.testing.assert_allclose(result.statistics, unbiased, atol=0.01)
    with pytest.raises(ValueError, match="must have the columns 'a', 'b'"):
        result.witness(np.ones((4, 3)))


@pytest.mark.parametrize("test", [two_sample, independence])
@pytest.mark.parametrize("rows", [200, 1200])
def test_awkward_numbers_give_the_answer_of_clean_ones(test, rows, rng):
    x, y = rng.integers(100, size=(2, rows, 2)) * (rng.random((2, rows, 2)) < 0.3)
    clean = test(x.astype(float), y.astype(float), rng=0).pvalue
    assert 0.01 < clean < 1
    for change in (
        lambda rows: rows + 2**62,
        lambda rows: rows.astype(np.uint64) + np.uint64(2**64 - 200),
        lambda rows: pd.DataFrame({"a": rows[:, 0] - 2**62, "b": rows[:, 1] / 4}),
        lambda rows: pl.DataFrame({"a": rows[:, 0] + 2**62, "b": rows[:, 1] / 4}),
        lambda rows: (rows / 64 + 1e4).astype(np.float32),
        lambda rows: np.column_stack([rows, np.full(len(rows), 7.3)]),
    ):
        assert test(change(x), change(y), rng=0).pvalue == pytest.approx(clean, abs=0.003)


def test_every_function_keeps_the_digits_of_huge_integers(rng):
    def streamed(x, y):
        stream = TwoSampleStream(rng=0)
        stream.update(x[:50], y[:50])
        stream.update(x[50:], y[50:])
        return stream.result().pvalue

    x, y = rng.integers(100, size=(2, 300, 3))
    for pvalues in (
        streamed,
        lambda x, y: two_sample(x, y, method="ost", rng=0).pvalue,
        lambda x, y: select_features(x, y, k=2, rng=0).pvalues,
        lambda x, y: compare_models(x, {0: y, 1: y + 9}, rng=0).pvalues[1],
        lambda x, y: two_sample(x, y, rng=0).witness(x[:5]),
    ):
        np.testing.assert_allclose(pvalues(x + 2**62, y + 2**62), pvalues(x, y), rtol=1e-4)


@pytest.mark.parametrize("test", [two_sample, independence])
def test_threads_change_nothing(test, rng):
    x, y = rng.normal(size=(2, 2500, 3))
    with threadpool_limits(1):
        alone = test(x, y, rng=0)
    with threadpool_limits(2):
        assert test(x, y, rng=0) == alone


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: two_sample(x, x, method="permutation"), r"days and \d+\.\d GB .* Use 'auto'"),
        (lambda x: two_sample(x, x[:20], method="fuse"), "days"),
        (lambda x: two_sample(x, x, method="gamma"), "hours. Use 'auto'"),
        (lambda x: two_sample(x, x, method="cross"), "hours. Use 'auto'"),
        (lambda x: two_sample(x, x, method="agginc", superdiagonals=10**6), "Lower `superdiag"),
        (lambda x: independence(x[:9000], x[:9000], method="permutation"), "8.1 GB"),
        (lambda x: compare_models(x, {0: x, 1: x}), "Set `estimator` to 'linear'"),
    ],
)
def test_a_hopeless_call_says_what_it_would_need(call, message):
    with pytest.raises(ValueError, match=message):
        call(np.zeros(1_000_000))


def test_goodness_of_fit_uses_all_pairs_of_a_small_sample(rng):
    x = rng.normal(size=(600, 2))
    complete = goodness_of_fit(x, -x, method="agginc", superdiagonals=599, bandwidths=1, rng=0)
    assert goodness_of_fit(x, -x, bandwidths=1, rng=0).statistics == complete.statistics


def test_plots(rng):
    from matplotlib import pyplot

    x, y = (pd.DataFrame(each, columns=list("abcd")) for each in rng.normal(size=(2, 300, 4)))
    y["c"] += 1
    result = two_sample(x, y, rng=0)
    assert plot_witness(result, x, y).get_xlabel() == "c"
    assert plot_columns(result, x, y, most=2).axes[0].get_title() == "c: p ≤ 0.001"
    alone = two_sample(x["c"], y["c"], rng=0)
    grid, curve = plot_witness(alone, x["c"], y["c"]).figure.axes[1].lines[-1].get_data()
    np.testing.assert_array_equal(curve, alone.witness(grid))
    with pytest.raises(ValueError, match="the samples that `result` is of"):
        plot_witness(result, x[:9], y)
    with pytest.raises(ValueError, match="no witness"):
        plot_witness(two_sample(x, y, method="me"), x, y)
    pyplot.close("all")
