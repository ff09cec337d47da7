"""Rows that are not independent observations: copies, overlaps, groups and series."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter
from scipy.stats import norm, ttest_rel

from kerntest import InputError, goodness_of_fit, independence, two_sample
from kerntest.arrays import Pooled, Rows
from kerntest.auto.units.copies import shared
from kerntest.auto.units.design_effect import excess_variances
from kerntest.auto.units.repeats import Repeats
from kerntest.auto.units.series import Order
from kerntest.resampling.blocks import Labels
from kerntest.resampling.groups import blocks_of_groups
from kerntest.resampling.series import SeriesLabels

DATA = Path(__file__).parents[2] / "data"
QUICK = {"resamples": 39}


def series(rng, phi, count=1200, width=2):
    return lfilter([(1 - phi**2) ** 0.5], [1, -phi], rng.normal(size=(count, width)), axis=0)


def people(rng, count):
    ages, incomes = rng.integers(18, 90, count), rng.lognormal(10, 0.5, count).round()
    return pd.DataFrame({"age": ages, "income": incomes, "plan": rng.choice(list("abc"), count)})


def test_a_subset_is_compared_with_the_rest(rng):
    table = people(rng, 1000)
    result = two_sample(table, table.sample(200, random_state=0), rng=0)
    assert (result.reject, result.n_used) == (False, 1000)
    assert "x and y share 200 rows" in result.notices[0]
    older = table[rng.random(1000) < table.age / 200]
    assert two_sample(table, older, rng=0).differing == ("age",)
    assert two_sample(table, table, rng=0).pvalue > 0.9
    assert two_sample(table, table[:200], groups=False, rng=0).n_used == 1200


def test_shared_rows_count_in_the_effect_size(rng):
    x = rng.normal(size=(1000, 3))
    y = x.copy()
    y[:20, 0] = -999
    result = two_sample(x, y, rng=0)
    assert "is -999 in 20 rows of y" in result.findings[0].text
    assert result.effect_size == pytest.approx(0.02, abs=0.003)


@given(st.integers(0, 10**6), st.sampled_from([2, 30, 1000, 20_000]), st.integers(20, 900))
def test_independent_discrete_samples_do_not_overlap(seed, values, count):
    rng = np.random.default_rng(seed)
    x, y = (rng.zipf(1.3, (size, 1)) % values * 1.0 for size in (900, count))
    assert not len(shared(Repeats.of([Pooled(Rows(x), Rows(y))]), 900, count, rng))


def test_copies_are_tested_once_in_every_question(rng):
    rows = rng.normal(size=(300, 3))
    x, y, z = rng.permutation(np.vstack([rows, *[rows[:20]] * 12, rows[20:60]])).T
    assert independence(x, y, rng=0).n_used == 300
    assert independence(x, y, given=z, rng=0).n_used == 300
    assert two_sample(np.c_[x, y], rng.normal(size=(100, 2)), rng=0).n_used == 400
    assert independence(x, y, groups=False, rng=0).n_used == 580


def test_a_function_of_few_values_is_no_copy(rng):
    x = rng.integers(20, size=400)
    result = independence(x, rng.permutation(20)[x], rng=0)
    assert (result.reject, result.n_used) == (True, 400)


@pytest.mark.parametrize(("phi", "least", "most"), [(0.3, 5, 30), (0.9, 55, 150)])
def test_blocks_grow_with_a_series_memory(phi, least, most, rng):
    orders = [Order.of(series(rng, phi)) for _ in range(20)]
    assert all(each.is_series for each in orders)
    assert least <= np.median([each.memory for each in orders]) <= most


def test_volatility_and_categories_make_a_series(rng):
    assert Order.of(rng.normal(size=(2000, 1)) * np.exp(series(rng, 0.8, 2000, 1))).is_series
    assert Order.of(rng.integers(5, size=(300, 1)).repeat(4, axis=0) * 1.0).is_series


@pytest.mark.parametrize("decimals", [0, 1, 9])
def test_sorted_and_shuffled_rows_are_no_series(decimals, rng):
    def table():
        rows = rng.normal(size=(1000, 4)) @ np.triu(np.ones((4, 4)))
        return rows.round(decimals)

    assert sum(Order.of(table()).is_ordered for _ in range(50)) <= 2
    orders = [
        Order.of(rows[rows[:, 1].argsort(kind="stable")]) for rows in (table() for _ in range(30))
    ]
    assert all(each.is_ordered for each in orders)
    assert sum(each.is_series for each in orders) <= 2


CALLS = {
    "two_sample": lambda x, y, z, **options: two_sample(x, y, **options),
    "independence": lambda x, y, z, **options: independence(x, y, **options),
    "given": lambda x, y, z, **options: independence(x + z, y + z, given=z, **options),
    "fit": lambda x, y, z, **options: goodness_of_fit(x, -x, **options),
}


@pytest.mark.parametrize("name", CALLS)
def test_series_keep_the_level(name, rng):
    draws = [series(rng, 0.8, 600, width=3).T for _ in range(30)]
    results = [CALLS[name](*each, rng=rng, **QUICK) for each in draws]
    assert sum(each.reject for each in results) <= 6  # 0.07 and three standard errors
    assert "as in a series" in results[0].notices[-1]
    overruled = [CALLS[name](*each, serial=False, rng=rng, **QUICK) for each in draws[:10]]
    assert sum(each.reject for each in overruled) >= 3


@pytest.mark.parametrize("count", [40, 100, 300, 2000])
@pytest.mark.parametrize("share", [0.03, 0.1, 0.4])
def test_one_run_of_faulty_rows_is_no_series(count, share, rng):
    def is_series():
        rows, start = rng.normal(size=(count, 3)), rng.integers(count // 2)
        rows[start : start + int(share * count)] = -999
        return Order.of(rows).is_series

    assert sum(is_series() for _ in range(40)) <= 3


def test_a_weak_slow_series_under_noise_is_a_series(rng):
    noisy = (series(rng, 0.97, width=1) + 2 * rng.normal(size=(1200, 1)) for _ in range(30))
    assert sum(Order.of(each).is_series for each in noisy) >= 24


def test_keys_within_keys_are_no_series(rng):
    rows = np.c_[rng.integers(3, size=(1000, 2)), rng.normal(size=(1000, 2))]
    order = Order.of(rows[np.lexsort(rows.T[2::-1])])
    assert (order.has_key, order.is_series) == (True, False)


def in_one_order(rng, count, shift=0.0):
    """Sorted by a column that is not there, and that two others follow up and down."""
    key = np.sort(rng.random(count))
    return np.c_[np.sin(40 * key), key**2 + np.cos(25 * key), rng.normal(shift, size=count)]


def test_tables_in_one_order_keep_level_and_power_as_series(rng):
    def results(shift, trials):
        pairs = ((in_one_order(rng, 400), in_one_order(rng, 900, shift)) for _ in range(trials))
        return [two_sample(*each, serial=True, rng=rng, **QUICK) for each in pairs]

    assert sum(each.reject for each in results(0, 30)) <= 5
    assert sum(each.reject for each in results(0.5, 8)) >= 6


def test_a_series_contrast_is_limited_by_a_t_test_over_its_places(rng):
    labels = SeriesLabels.of(np.array([2400, 2400]), 24, 999, rng)
    means = rng.normal(size=(2, 24)) * 0.1 + [[0.05], [0]]
    [observed], *resampled = labels.sums(100 * (means - means.mean()).reshape(-1, 1))
    plain = norm.isf(ttest_rel(*means, alternative="greater").pvalue)
    assert observed / np.std(resampled) == pytest.approx(plain, rel=0.05)


def test_red_and_white_wines_differ_though_their_files_drift():
    red, white = (pd.read_csv(DATA / f"wine_{each}.csv") for each in ("red", "white"))
    result = two_sample(red, white, rng=0)
    assert "as in a series" in result.notices[-1]
    assert {"total sulfur dioxide", "chlorides"} <= set(result.differing)


def test_too_few_rows_to_reject_are_told_or_refused(rng):
    x, y = rng.normal(size=(2, 3, 500))
    assert "below about 0.1." in two_sample(x[:, :2], y[:, :2]).notices[0]
    with pytest.raises(InputError, match="6 rows of 500 columns"):
        two_sample(x, y)


def test_a_series_that_was_loaded_twice_is_tested_once(rng):
    x, y = series(rng, 0.7, 500), series(rng, 0.7, 500)
    twice = np.vstack([x, x])
    assert two_sample(twice, y, rng=0).n_used == 1000
    assert 480 <= independence(*twice.T, rng=0).n_used <= 500
    # A chain's rejected moves are part of its distribution.
    chain = x.repeat(1 + rng.poisson(1, 500), axis=0)
    assert two_sample(chain, y, rng=0).n_used == len(chain) + 500


def test_a_given_trend_leaves_no_series(rng):
    trend = np.linspace(0, 1, 1000)
    x, y = 5 * np.sin(20 * trend) + rng.normal(size=(2, 1000))
    for result in (independence(x, own, given=trend, rng=0) for own in (y, y + 0.3 * x)):
        assert not any("as in a series" in each for each in result.notices)
    assert result.reject


def test_a_declared_series_needs_rows_for_blocks(rng):
    with pytest.raises(InputError, match="12 rows is too short"):
        two_sample(series(rng, 0.8, 12), series(rng, 0.8), serial=True)


def test_series_keep_power(rng):
    x, y = series(rng, 0.8).T
    assert two_sample(x, y + 1, rng=0).reject
    assert independence(x, y + x, rng=0).reject
    assert goodness_of_fit(x + 1, lambda points: -points, rng=0).reject


def test_one_series_beside_independent_rows_needs_no_blocks(rng):
    assert independence(series(rng, 0.9), rng.normal(size=1200), rng=0).notices == ()


def test_random_walks_are_refused_and_not_rejected(rng):
    def outcome(test, x, y):
        try:
            return "rejects" if test(x, y, rng=rng, **QUICK).reject else "passes"
        except InputError as error:
            return str(error)

    for test in (two_sample, independence):
        outcomes = [outcome(test, *each) for each in rng.normal(size=(20, 2, 1000)).cumsum(axis=2)]
        assert outcomes.count("rejects") <= 4
        assert any("changes too slowly" in each for each in outcomes)


def test_groups_of_unequal_sizes_keep_the_level(rng):
    groups = np.arange(300) // 3, 100 + np.arange(300) // 6
    draws = rng.normal(size=(40, 2, 300, 2))
    assert sum(two_sample(*d, groups=groups, rng=rng, **QUICK).reject for d in draws) <= 6


def test_the_excess_variance_is_that_of_the_difference_of_means(rng):
    groups = [np.arange(200) // 10, 20 + np.arange(1800)]
    x = rng.normal(size=20).repeat(10) * 0.8 + rng.normal(size=200) * 0.6
    blocks, orders = blocks_of_groups(groups, rng)
    rows = Pooled(Rows(x[:, None], orders[0]), Rows(rng.normal(size=(1800, 1)), orders[1]))
    arranged = np.append(groups[0][orders[0]], groups[1][orders[1]])
    effect = 1 + 9 * 0.64
    plain = (effect / 200 + 1 / 1800) / ((0.1 * effect + 0.9) * (1 / 200 + 1 / 1800))
    [found] = excess_variances(rows, arranged, [Labels.draw(blocks, 999, rng)])
    assert found == pytest.approx(plain, rel=0.2)


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 9)), max_size=200))
def test_any_mixture_of_groups_moves_whole_or_within(shapes):
    rng, counts = np.random.default_rng(0), np.array([(2, 0), (3, 0), (0, 1), (0, 4), *shapes]).T
    groups = [rng.permutation(np.arange(len(own)).repeat(own)) for own in counts]
    blocks, orders = blocks_of_groups(groups, rng)
    arranged = np.concatenate([each[order] for each, order in zip(groups, orders, strict=True)])
    for in_x in Labels.draw(blocks, 3, rng).in_x.repeat(blocks.sizes, axis=1):
        found, in_both = np.bincount(arranged, in_x, counts.shape[1]), counts.all(axis=0)
        np.testing.assert_array_equal(found[in_both], counts[0, in_both])
        assert ((found == 0) | (found == counts.sum(axis=0)))[~in_both].all()


def test_cells_that_are_missing_together_are_a_notice(rng):
    x, y = (pd.DataFrame(rng.normal(size=(400, 2)), columns=list(own)) for own in ("ab", "cd"))
    x.loc[7] = y.loc[7] = np.nan
    gaps = rng.random(400) < 0.1
    x.loc[gaps, "a"] = y.loc[gaps, "d"] = np.nan
    result = independence(x, y, groups=np.arange(400), rng=0)
    assert (result.reject, result.n_used) == (False, x.a.count())
    assert "are missing together" in result.notices[-1]


def test_gaps_that_follow_the_other_sides_values_are_a_dependence(rng):
    x, y = rng.normal(size=(2, 400))
    x[y > 1.2] = y[:20] = np.nan
    assert independence(pd.Series(x), pd.Series(y), rng=0).reject


def test_no_block_of_a_series_is_empty(rng):
    for rows in rng.integers(2, 300, (300, 2)):
        sizes = SeriesLabels.of(rows, int(rng.integers(1, 80)), 9, rng).blocks.sizes
        assert (sizes.min() > 0, sizes.sum()) == (True, rows.sum())
