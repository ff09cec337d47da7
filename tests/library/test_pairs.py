"""Two samples of the same units."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from kerntest import InputError, KerntestWarning, plot_findings, two_sample
from kerntest.auto.features.ranks import signed_ranks
from kerntest.resampling.blocks import Labels
from kerntest.resampling.pairs import blocks_of_pairs

SENTENCE = (
    r"(rose|fell) in (\d+) of (\d+) pairs, by (\S+) on average \(95% interval (\S+) to (\S+),"
)


def weights(rng, gain, count=40):
    before, noise = rng.normal(80, 15, count), rng.normal(0, 1, count)
    return before - noise, before + noise + gain


def test_signed_ranks_are_wilcoxons(rng):
    changes = rng.integers(-4, 7, 50).astype(float)
    ranks, moved = signed_ranks(changes), np.count_nonzero(changes)
    positive = (ranks[ranks > 0] * moved + 0.5).sum()
    assert positive == pytest.approx(stats.wilcoxon(changes, alternative="greater").statistic)


@given(st.integers(2, 700), st.integers(1, 4))
@settings(max_examples=15)
def test_a_resample_swaps_whole_units(count, size):
    rng, units = np.random.default_rng(count), np.arange(count).repeat(size)
    blocks, order = blocks_of_pairs(units, rng)
    assert sorted(order) == list(range(len(units)))
    for in_x in Labels.draw(blocks, 3, rng).in_x.repeat(blocks.sizes, axis=1):
        first, second = in_x.reshape(2, -1)
        assert (first + second == 1).all()
        assert set(np.bincount(units[order], first)) <= {0, size}


def test_the_level_holds_with_gaps_and_the_power_is_near_wilcoxons(rng):
    def rejects(x, y):
        return two_sample(x, y, paired=True, rng=rng, resamples=99).reject

    gappy = (np.where(rng.random((2, 40)) < 0.05, np.nan, weights(rng, 0)) for _ in range(100))
    assert sum(rejects(*map(pd.Series, each)) for each in gappy) <= 11
    draws = [weights(rng, 1) for _ in range(60)]
    rivals = sum(stats.wilcoxon(*each).pvalue <= 0.05 for each in draws)
    assert sum(rejects(*each) for each in draws) >= rivals - 6 > 30


def test_groups_that_are_pairs_get_the_same_test(rng):
    x, y = weights(rng, 1)
    result = two_sample(x, y, paired=True, rng=0)
    assert result == two_sample(x, y, groups=(range(40), range(40)), rng=0)
    order = rng.permutation(40)[:37]
    partly = two_sample(x, y[order] + 1, groups=(range(40), order), rng=0)
    assert (result.pairs, partly.pairs) == (40, 37)
    assert " of 37 pairs" in partly.findings[0].text


@pytest.mark.parametrize("gain", [2, -2])
def test_the_finding_counts_the_complete_pairs(rng, gain):
    x, y = weights(rng, gain, 73)
    y[:3] = np.nan
    result = two_sample(pd.DataFrame({"w": x}), pd.DataFrame({"w": y}), paired=True, rng=0)
    verb, *numbers = re.search(SENTENCE, result.findings[0].text).groups()
    changes = np.sign(gain) * (y - x)[3:]
    ends = stats.ttest_1samp(changes, 0).confidence_interval()
    assert verb == ("rose" if gain > 0 else "fell")
    expected = [np.sum(changes > 0), 70, changes.mean(), *ends]
    assert list(map(float, numbers)) == pytest.approx(expected, abs=0.04)
    assert result.changes[0].estimate == pytest.approx(np.nanmean(y - x))
    assert (
        "Change of w"
        in plot_findings(result, pd.DataFrame({"w": x}), pd.DataFrame({"w": y}))
        .axes[0]
        .get_xlabel()
    )


def test_unchanged_units_stay_and_are_counted(rng):
    x = rng.normal(size=(200, 3))
    y = x.copy()
    y[:20, 1] += 0.1
    result = two_sample(x, y, paired=True, rng=0)
    assert (result.n_used, result.differing) == (400, (1,))
    assert result.findings[0].text.endswith("it rose in 20, and fell in 0.")
    assert two_sample(x, x, paired=True, rng=0).pvalue == 1


def test_five_pairs_are_too_few_whatever_the_seed():
    x = np.arange(5.0)
    results = [two_sample(x, x + 1 + x / 9, paired=True, rng=seed) for seed in range(20)]
    assert min(each.pvalue for each in results) >= 1 / 16
    assert "too few pairs" in results[0].notices[0]


def test_a_shift_is_told_though_one_sample_is_rounded(rng):
    x, y = weights(rng, 2, 400)
    result = two_sample(x.round(1), y, paired=True, rng=0)
    assert [each.kind for each in result.findings] == ["shift", "rounding"]


def test_pandas_pairs_by_its_index(rng):
    x, y = map(pd.Series, weights(rng, 2))
    with pytest.warns(KerntestWarning, match="by their index"):
        result = two_sample(x, y[::-1], paired=True, rng=0)
    plain = two_sample(x, y, paired=True, rng=0)
    assert result.findings == plain.findings
    assert result.y_rows.tolist() == (39 - plain.y_rows).tolist()


def test_given_columns_and_groups_follow_the_index(rng):
    x, y = map(pd.Series, weights(rng, 2, 200))
    ages, sites = rng.integers(3, size=(2, 200)), pd.Series(np.arange(200) // 4)
    plain = two_sample(x, y, paired=True, given=tuple(ages), groups=sites, rng=0)
    with pytest.warns(KerntestWarning, match="by their index"):
        found = two_sample(
            x, y[::-1], paired=True, given=(ages[0], ages[1][::-1]), groups=sites[::-1], rng=0
        )
    assert found.statistic == plain.statistic


def test_groups_of_pairs_and_series_widen_the_interval(rng):
    def width(y, **options):
        change = two_sample(x, y, paired=True, rng=0, resamples=19, **options).changes[0]
        return change.upper - change.lower

    x, groups = rng.normal(size=600), np.arange(30).repeat(20)
    y = x + rng.normal(size=30)[groups]
    assert width(y, groups=groups) > 3 * width(y, serial=False)
    y = x + np.convolve(rng.normal(size=609), np.ones(10), "valid")
    assert width(y) > 2 * width(y, serial=False)


def test_pairs_may_be_given_a_column(rng):
    x, y = (pd.DataFrame({"w": each, "age": np.arange(200) % 4}) for each in weights(rng, 2, 200))
    assert two_sample(x, y, paired=True, given="age", rng=0).reject
    assert not two_sample(x, y, given="age", groups=False, rng=0).reject


def test_pairs_are_suggested_and_never_guessed(rng):
    ids = [f"P{each}" for each in range(40)]
    x, y = (pd.DataFrame({"patient_id": ids, "w": each}) for each in weights(rng, 2))
    result = two_sample(x, y, rng=0)
    assert (result.pairs, result.reject) == (0, False)
    assert any(
        "'patient_id' matches one to one" in n and "`paired=True`" in n for n in result.notices
    )
    assert not any("one to one" in each for each in two_sample(x[:20], y[20:], rng=0).notices)
    with pytest.raises(InputError, match="'patient_id' is in another order"):
        two_sample(x, y[::-1].reset_index(drop=True), paired=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"y": np.arange(9.0)}, "x has 10 rows and y has 9"),
        ({"method": "fuse"}, "`paired` works only with `method` auto"),
        ({"paired": "yes"}, "`paired`"),
        ({"counts": np.ones(20)}, "does not go with `counts`"),
        ({"groups": [1, 2, 3]}, "`groups` must hold one label per row"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        two_sample(**{"x": np.arange(10.0), "y": np.arange(10.0) ** 2, "paired": True} | options)
