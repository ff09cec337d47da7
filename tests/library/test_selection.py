"""Inference after selecting features or models."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, signal, stats

from kerntest import compare_models, select_features
from kerntest.arrays import Rows
from kerntest.estimators import designs, models
from kerntest.estimators.featurewise import ColumnPairs, column_bandwidths
from kerntest.kernels.radial import RADIAL_KERNELS
from kerntest.resampling.multiplicity import benjamini_yekutieli
from kerntest.selective.polyhedral import selective_log_pvalue
from kerntest.selective.tails import log_normal_tail

METHODS = ["rel_psi", "rel_multi", "relative", "closest"]
PLAIN_KERNELS = {
    "gaussian": lambda a, b: math.exp(-(math.dist(a, b) ** 2) / (2 * 1.5**2)),
    "imq": lambda a, b: (1.5**2 + math.dist(a, b) ** 2) ** -0.5,
}


def plain_mmd(k, x, y, i, j):
    return k(x[i], x[j]) + k(y[i], y[j]) - k(x[i], y[j]) - k(x[j], y[i])


def plain_stein(k, scores, y, i, j):
    """Apply Stein's operator to both arguments, by central differences."""
    total, step = scores[i] @ scores[j] * k(y[i], y[j]), 1e-4
    for axis, e in enumerate(step * np.eye(y.shape[1])):
        for a, b in itertools.product((1, -1), repeat=2):
            total += a * b * k(y[i] + a * e, y[j] + b * e) / (4 * step**2)
        total += scores[j, axis] * (k(y[i] + e, y[j]) - k(y[i] - e, y[j])) / (2 * step)
        total += scores[i, axis] * (k(y[i], y[j] + e) - k(y[i], y[j] - e)) / (2 * step)
    return total


@given(st.floats(-60, 60), st.floats(1e-3, 5), st.floats(1e-3, 5))
def test_the_truncated_normal_is_accurate_in_both_tails(value, below, above):
    found = log_normal_tail(np.array([value]), value - below, value + above).item()
    assert found == pytest.approx(
        stats.truncnorm.logsf(value, value - below, value + above), abs=1e-7
    )


def test_an_interval_without_width_is_no_evidence():
    assert log_normal_tail(np.array([50.0]), 50.0, 50.0).item() == 0


def test_the_interval_is_where_the_selection_holds(rng):
    factor = rng.normal(size=(4, 4))
    z, column = rng.normal(size=4), (factor @ factor.T)[0]

    def smallest_gap(value):
        moved = z + column / column[0] * (value - z[0])
        return (moved - moved[z.argmin()])[z != z.min()].min()

    ends = [
        optimize.brentq(smallest_gap, z[0], far) if smallest_gap(far) < 0 else far
        for far in (-1e3, 1e3)
    ]
    deviation = math.sqrt(column[0])
    expected = stats.truncnorm.logsf(z[0] / deviation, *np.divide(ends, deviation))
    found = selective_log_pvalue(z[0], column[0], z - z.min(), column - column[z.argmin()])
    assert found == pytest.approx(expected)


@given(st.lists(st.floats(1e-9, 1), min_size=1, max_size=8))
def test_benjamini_yekutieli_matches_scipy(pvalues):
    expected = stats.false_discovery_control(pvalues, method="by")
    np.testing.assert_allclose(np.exp(benjamini_yekutieli(np.log(pvalues))), expected)


@pytest.mark.parametrize("size", [2, 5, None])
def test_estimates_and_covariances_match_the_plain_formula(size, rng, monkeypatch):
    monkeypatch.setattr(designs, "VALUES_AT_ONCE", 20)
    x, y = rng.normal(size=(2, 23, 3))
    design = designs.block_design(23, size) if size else designs.random_design(23, 40, rng)
    summands = [
        [
            np.mean(
                [
                    plain_mmd(PLAIN_KERNELS["gaussian"], x[:, [c]], y[:, [c]], *pair)
                    for pair in itertools.combinations(group, 2)
                ]
            )
            for c in range(3)
        ]
        for group in design.groups
    ]
    pairs = ColumnPairs.of(Rows(x), Rows(y), np.array([1.5]))
    np.testing.assert_allclose(design.estimate(pairs), np.mean(summands, axis=0), atol=1e-6)
    expected = np.cov(np.transpose(summands))[:, [2, 0]]
    np.testing.assert_allclose(design.covariance(pairs, np.array([2, 0])), expected, atol=1e-6)


@pytest.mark.parametrize("size", [2, 6, None])
def test_the_variance_factor_is_that_of_null_estimates(size, rng):
    pairs = ColumnPairs.of(*map(Rows, rng.normal(size=(2, 30, 4000))), np.ones(1))
    drawn = [
        designs.block_design(30, size) if size else designs.random_design(30, 300, rng)
        for _ in range(10)
    ]
    of_h = pairs.values(np.arange(15), np.arange(15, 30)).var()
    found = np.mean([design.estimate(pairs).var() for design in drawn])
    assert found == pytest.approx(drawn[0].variance_factor * of_h, rel=0.12)


def test_column_bandwidths(rng):
    head = np.column_stack([rng.normal(size=1000), np.arange(1000) < 100, np.ones(1000)])
    expected = [math.sqrt(2) * stats.norm.ppf(0.75), 0.18, 1]
    np.testing.assert_allclose(column_bandwidths(head, rng), expected, rtol=0.12)


@pytest.mark.parametrize("estimator", ["incomplete", "block", "linear"])
def test_selected_null_features_have_uniform_pvalues(estimator, rng):
    draws = (rng.normal(size=(2, 450, 10)) for _ in range(300))
    pvalues = [
        rng.choice(select_features(*d, k=2, estimator=estimator, rng=rng).pvalues) for d in draws
    ]
    assert stats.kstest(pvalues, "uniform").pvalue > 1e-3


@pytest.mark.parametrize("covariance", ["pair", "summand"])
def test_features_are_found_and_named_in_any_units(covariance, rng):
    x, y = rng.normal(size=(2, 900, 6))
    y[:, 4] += 1.5
    y[:, 1] *= 3
    units = 10.0 ** np.arange(-9, 9, 3)
    frames = (pd.DataFrame((rows + 1e4) * units, columns=list("abcdef")) for rows in (x, y))
    result = select_features(*frames, k=3, covariance=covariance, rng=0)
    assert result.selected[:2].tolist() == [4, 1]
    assert result.significant[:2].all()
    assert str(result).splitlines()[2].split()[::3] == ["e", "differs"]
    plain = select_features(x, y, k=3, covariance=covariance, rng=0)
    np.testing.assert_allclose(result.log_pvalues, plain.log_pvalues, rtol=1e-3)


@pytest.mark.parametrize("k", [1, 2, 3, 5, 6])
def test_constant_and_duplicated_features(k, rng):
    x, y = rng.normal(size=(2, 600, 6))
    x[:, 0] = y[:, 0] = 3  # constant
    x[:, 1], y[:, 1] = 0, 1  # two different constants
    y[:, 2] += 2
    x[:, 3], y[:, 3] = x[:, 2], y[:, 2]
    result = select_features(x, y, k=k, rng=0)
    assert result.selected[:3].tolist() == [1, 2, 3][:k]
    assert result.significant[:3].all()
    assert np.isfinite(result.pvalues).all()
    assert result.pvalues[result.selected == 0].tolist() == [1] * (k == 6)


@pytest.mark.parametrize("kernel", RADIAL_KERNELS)
@pytest.mark.parametrize("scores", [False, True])
@pytest.mark.parametrize("estimator", ["complete", "linear"])
def test_relative_tests_match_the_plain_formula(kernel, scores, estimator, rng, monkeypatch):
    monkeypatch.setattr(models, "TILE_ROWS", 8)
    monkeypatch.setattr(models, "STRIP_VALUES", 1)
    n = 21
    y, *given = rng.normal(size=(3, n, 2))
    plain = plain_stein if scores else plain_mmd
    h = np.array(
        [
            [
                [plain(PLAIN_KERNELS[kernel], each, y, i, j) * (i != j) for j in range(n)]
                for i in range(n)
            ]
            for each in given
        ]
    )
    if estimator == "complete":
        terms = h.sum(axis=2) / (n - 1)
        variance = 4 * (n - 2) / (n * (n - 1)) * np.var(terms[0] - terms[1])
    else:
        terms = h[:, range(0, 20, 2), range(1, 20, 2)]
        variance = np.var(terms[0] - terms[1], ddof=1) / 10
    score = (terms[0] - terms[1]).mean() / math.sqrt(variance)
    named = {
        name: (lambda _, s=each: s) if scores else each
        for name, each in zip("ab", given, strict=True)
    }
    options = {"kernel": kernel, "bandwidths": 1.5, "estimator": estimator, "shuffle": False}
    result = compare_models(y, named, method="relative", **options)
    np.testing.assert_allclose(list(result.statistics.values()), terms.mean(axis=1), atol=1e-6)
    assert result.pvalues["a"] == pytest.approx(stats.norm.sf(score), abs=1e-4)
    # Between two models, selection truncates the excess at 0.
    selective = compare_models(y, named, method="rel_psi", **options)
    assert min(selective.pvalues.values()) == pytest.approx(2 * stats.norm.sf(abs(score)), abs=1e-4)


@pytest.mark.parametrize("method", ["rel_psi", "rel_multi"])
@pytest.mark.parametrize("scores", [False, True])
def test_equally_good_models_are_rarely_called_worse(method, scores, rng):
    means = {"a": [0.5, 0], "b": [-0.5, 0], "c": [0, 0.5], "far": [0, -1.5]}
    false, found, trials = [], [], 200
    for _ in range(trials):
        named = {
            name: (lambda x, mean=mean: mean - x) if scores else rng.normal(mean, size=(300, 2))
            for name, mean in means.items()
        }
        worse = compare_models(rng.normal(size=(300, 2)), named, method=method, rng=rng).worse
        false.append(len(set(worse) - {"far"}) / (3 if method == "rel_psi" else max(len(worse), 1)))
        found.append("far" in worse)
    assert np.mean(false) <= 0.05 + 3 * math.sqrt(0.0475 / trials)
    assert np.mean(found) >= 0.8


def test_closest_is_calibrated_among_oracles_and_sees_a_poor_best(rng):
    def closest(shift):
        data, *samples = rng.normal(size=(5, 300, 2))
        named = {index: sample + shift * (1 + index) for index, sample in enumerate(samples)}
        return compare_models(data, named, method="closest", rng=rng)

    pvalues = [result.pvalues[result.best] for result in (closest(0) for _ in range(300))]
    assert stats.kstest(pvalues, "uniform").pvalue > 1e-3
    assert "best, but differs from the data" in str(closest(1)).splitlines()[2]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shuffle", [False, True])
def test_identical_models_are_not_told_apart(method, shuffle, rng):
    data, sample = rng.normal(size=(2, 200, 2))
    for model in (sample + 1, lambda x: 1 - x):
        result = compare_models(
            data, {"a": model, "b": model}, method=method, shuffle=shuffle, rng=0
        )
        assert result.worse == ()
        assert np.isfinite(list(result.pvalues.values())).all()


@pytest.mark.parametrize("method", METHODS)
def test_models_of_different_sizes_in_any_units(method, rng):
    data, near, far = (
        rng.normal(size=(300, 2)),
        rng.normal(0.2, size=(200, 2)),
        rng.normal(1, size=(900, 2)),
    )
    result = compare_models(data, {"far": far, "near": near}, method=method, rng=0)
    assert (result.best, result.n_used) == ("near", 600 if method == "closest" else 800)
    assert "'near' has only 200 rows" in result.notices[0]
    assert result.worse == (() if method == "closest" else ("far",))
    scaled = {"far": far * 1e-6 + 1, "near": near * 1e-6 + 1}
    again = compare_models(data * 1e-6 + 1, scaled, method=method, rng=0)
    assert again.pvalues == pytest.approx(result.pvalues, rel=1e-3)


def test_significant_is_corrected_for_the_number_of_columns(rng):
    between = 0
    for _ in range(20):
        x, y = rng.normal(size=(2, 300, 8))
        result = select_features(x, y + 0.3, k=8, rng=rng)
        expected = (result.adjusted_pvalues <= 0.05).tolist()
        assert result.significant.tolist() == result.to_dict()["significant"] == expected
        assert result.to_frame()["significant"].to_list() == expected
        assert str(result).count("differs") == sum(expected)
        between += np.sum(result.pvalues <= 0.05) - sum(expected)
    assert between > 0


@pytest.mark.parametrize("noise", [0, 0.01, 0.3])
def test_a_twin_hides_no_bad_model(noise, rng):
    found = 0
    for _ in range(20):
        data, fair, bad = rng.normal(size=(3, 200, 2)) + np.reshape([0, 0.3, 1], (3, 1, 1))
        named = {"fair": fair, "twin": rng.normal(fair, noise), "bad": bad}
        found += "bad" in compare_models(data, named, rng=rng).worse
    assert found >= 19


@pytest.mark.parametrize("method", ["rel_psi", "rel_multi"])
def test_a_short_sample_leaves_the_others_their_rows(method, rng):
    found = 0
    for _ in range(10):
        data, fair, bad = rng.normal(size=(3, 600, 2)) + np.reshape([0, 0.1, 0.6], (3, 1, 1))
        named = {"fair": fair, "bad": bad, "short": rng.normal(1.5, size=(30, 2))}
        found += "bad" in compare_models(data, named, method=method, rng=rng).worse
    assert found >= 9
    with pytest.raises(ValueError, match=r"'short' has only 30 rows.* from 600"):
        compare_models(data, named, method="closest")


@pytest.mark.parametrize("estimator", ["complete", "linear"])
def test_uneven_samples_have_their_own_estimates_and_the_true_covariance(estimator, rng):
    def drawn():
        data, *samples = rng.normal(size=(3, 120, 1)) + np.reshape([0, 1.5, 2], (3, 1, 1))
        kernel, sizes = RADIAL_KERNELS["gaussian"], np.array([120, 40])
        return models.UnevenMmdDiscrepancies(data / 1.5, np.array(samples) / 1.5, kernel, 1, sizes)

    one = drawn()
    pairs = itertools.combinations(range(40), 2)
    pairs = pairs if estimator == "complete" else np.arange(40).reshape(-1, 2)
    rows = 1.5 * one.models[1], 1.5 * one.data
    plain = np.mean([plain_mmd(PLAIN_KERNELS["gaussian"], *rows, *pair) for pair in pairs])
    assert one.estimates(estimator)[0][1] == pytest.approx(plain, abs=1e-5)
    means, covariances = zip(*(drawn().estimates(estimator) for _ in range(1000)), strict=True)
    seen = np.cov(np.transpose(means))
    errors = np.sqrt((seen**2 + np.outer(seen.diagonal(), seen.diagonal())) / 1000)
    assert (np.abs(np.mean(covariances, axis=0) - seen) <= 4 * errors).all()


def test_swap_pvalues_are_those_of_all_swaps(rng):
    x, y = rng.normal(size=(2, 7, 1)) + np.reshape([0, 1], (2, 1, 1))

    def mmd(swapped):
        rows = np.where(np.reshape(swapped, (-1, 1)), [y, x], [x, y])
        pairs = itertools.combinations(range(7), 2)
        return sum(plain_mmd(PLAIN_KERNELS["gaussian"], *rows, *pair) for pair in pairs)

    every = np.array([mmd(each) for each in itertools.product([False, True], repeat=7)])
    pairs = ColumnPairs.of(Rows(x), Rows(y), np.array([1.5]))
    [found] = pairs.swap_pvalues(np.array([0]), 20_000, rng)
    assert found == pytest.approx(np.mean(every >= every[0] - 1e-9), abs=0.011)  # 3 errors at most


def test_features_of_small_samples_keep_the_level_and_some_power(rng):
    def found(shift):
        x, y = rng.normal(size=(2, 30, 6))
        y[:, 0] += shift
        return select_features(x, y, k=2, rng=rng).significant.any()

    assert sum(found(0) for _ in range(100)) <= 11  # three standard errors
    assert sum(found(3) for _ in range(10)) >= 9


def test_a_series_is_thinned_unless_overruled(rng):
    def results(count, **options):
        draws = signal.lfilter([1], [1, -0.8], rng.normal(size=(count, 2, 1000, 3)), axis=2)
        return [select_features(*each, k=3, rng=rng, **options) for each in draws]

    thinned = results(40)
    assert sum(each.significant.any() for each in thinned) <= 6  # three standard errors
    assert "`serial=False`" in thinned[0].notices[0]
    assert sum(each.significant.any() for each in results(20, serial=False)) > 6
    with pytest.raises(ValueError, match=r"rows of `data` are alike.* too few"):
        compare_models(rng.normal(size=300).cumsum(), {0: np.negative, 1: lambda x: 1 - x})


X = np.random.default_rng(0).normal(size=(60, 3))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 0}, "`k` must be a whole number"),
        ({"k": 4}, "only 3 columns"),
        ({"k": 1, "estimator": "complete"}, "incomplete, block, linear"),
        ({"k": 1, "bandwidths": [1, 2]}, "one per column"),
        ({"k": 1, "estimator": "block", "block_size": 50}, "more than the 40 rows"),
        ({"k": 1, "estimator": "block", "block_size": 30, "covariance": "summand"}, "do not fit"),
    ],
)
def test_bad_feature_options_name_their_cause(options, message):
    with pytest.raises(ValueError, match=message):
        select_features(X, X, **options)


@pytest.mark.parametrize(
    ("named", "options", "message"),
    [
        ({"a": X}, {}, "`models` has 1, .* at least 2"),
        ({"a": X, "b": X, "c": X}, {"method": "relative"}, "exactly 2"),
        ([X, X], {}, "must map each name"),
        ({"a": X, "b": np.negative}, {}, r"mixes score functions, \['b'\]"),
        ({"a": X, "b": X[:, 0]}, {}, r"unequal column counts: 3 and 1, .*models\['b'\]"),
        ({"a": X, "b": X[:5]}, {}, r"models\['b'\]` has 5 rows"),
        ({"a": np.negative, "b": np.sum}, {}, r"models\['b'\]` has shape"),
        ({"a": X, "b": X}, {"method": "rel_multi", "test_share": 0.99}, "`test_share` leaves"),
    ],
)
def test_bad_models_name_their_cause(named, options, message):
    with pytest.raises(ValueError, match=message):
        compare_models(X, named, **options)
