"""The default test of independence: summaries of rows, fine features, class labels and groups."""

from unittest import mock

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

from kerntest import independence
from kerntest.arrays import Rows
from kerntest.resampling import strata
from kerntest.resampling.groups import groups_by_size
from kerntest.resampling.strata import StratifiedPairings


def test_dependence_through_the_size_of_rows(rng):
    scale = np.exp(0.12 * rng.normal(size=(150, 1)))
    x, y = scale * rng.normal(size=(2, 150, 60))
    assert independence(x, y, alpha=0.01, rng=0).reject


def test_fine_structure_in_one_column_is_found_and_named(rng):
    x = rng.uniform(size=(300, 5))
    result = independence(x, np.sin(70 * x[:, 3]) + rng.normal(size=300), alpha=0.01, rng=0)
    assert result.reject
    assert np.flatnonzero(result.column_pvalues <= 0.01).tolist() == [3]


@pytest.mark.parametrize("form", [str, int])
def test_many_classes_that_each_differ_a_little_are_named(form, rng):
    classes = rng.integers(30, size=900)
    x = pd.DataFrame(rng.normal(size=(900, 4)), columns=list("abcd"))
    x["c"] += 0.35 * rng.choice([-1, 1], 30)[classes]
    y = pd.Series([f"k{each}" if form is str else each for each in classes], name="kind")
    result = independence(x, y, alpha=0.01, rng=0)
    assert "significant in columns c with kind" in str(result)


def test_two_columns_of_many_categories(rng):
    first = rng.integers(100, size=2000)
    second = np.where(
        rng.random(2000) < 0.1, rng.permutation(100)[first], rng.integers(100, size=2000)
    )
    assert independence(first, second, categorical=[0, 1], alpha=0.01, rng=0).reject


@given(st.lists(st.integers(1, 3), min_size=2, max_size=30), st.integers(1, 6), st.booleans())
def test_each_pairing_moves_whole_groups_and_is_the_plain_product(sizes, resamples, in_parts):
    rng = np.random.default_rng(0)
    groups = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    count = len(groups)
    by_size = groups_by_size(groups, np.arange(count), rng)
    with mock.patch.object(strata, "PART_ROWS", 2 if in_parts else strata.PART_ROWS):
        pairings = StratifiedPairings.of(by_size, resamples, rng)
    indicators = Rows(np.eye(count))
    matrices = pairings.products(indicators, indicators, np.array, np.array)
    x, y = rng.normal(size=(2, count, 2))
    sums = pairings.products(Rows(x), Rows(y), np.sin, np.square)
    np.testing.assert_allclose(sums, np.sin(x).T @ matrices @ np.square(y), atol=1e-4)

    # Centring subtracts the same from every pairing's matrix, and the first is the identity.
    place = np.array([np.sum(groups[:at] == groups[at]) for at in range(count)])
    for matrix in matrices - matrices[0] + np.eye(count):
        partners = matrix.argmax(axis=1)
        np.testing.assert_allclose(matrix, np.eye(count)[partners], atol=1e-5)
        assert sorted(partners) == list(range(count))
        assert np.array_equal(place[partners], place)
        assert len(set(zip(groups, groups[partners], strict=True))) == len(sizes)


def test_the_observed_pairing_of_several_parts_ranks_uniformly(rng, monkeypatch):
    monkeypatch.setattr(strata, "PART_ROWS", 8)
    by_size, ranks = list(np.arange(64).reshape(8, 8, 1)), []
    for _ in range(1500):
        pairings = StratifiedPairings.of(by_size, 19, rng)
        x, y = map(Rows, rng.exponential(size=(2, 64, 1)))
        sums = pairings.products(x, y, np.array, np.array).ravel()
        ranks.append(np.sum(sums > sums[0]))
    assert [part.count for part in pairings.parts] == [5] * 8
    assert chisquare(np.bincount(ranks, minlength=20)).pvalue > 0.001


def clustered(rng, sizes, shared=0.0):
    groups = np.repeat(np.arange(len(sizes)), sizes)
    effects = rng.normal(size=(2, len(sizes)))
    effects[1] += shared * effects[0]
    return *(effects[:, groups] + 0.5 * rng.normal(size=(2, len(groups)))), groups


def test_groups_restore_the_level(rng):
    draws = [clustered(rng, [4, 6] * 8) for _ in range(100)]
    options = {"alpha": 0.1, "resamples": 19, "rng": rng}
    assert sum(independence(x, y, serial=False, **options).reject for x, y, _ in draws) > 50
    assert 2 <= sum(independence(x, y, groups=g, **options).reject for x, y, g in draws) <= 19


@pytest.mark.parametrize(("count", "trials"), [(40, 20), (600, 5)])
def test_groups_keep_power(count, trials, rng):
    draws = [clustered(rng, [3] * count + [5], shared=1) for _ in range(trials)]
    results = [
        independence(x, y, groups=[f"g{each}" for each in groups], alpha=0.01, rng=0)
        for x, y, groups in draws
    ]
    assert sum(each.reject for each in results) >= 0.8 * trials
    assert results[0].n_used == 3 * (count + 1)  # the group of five is cut to the others' size
    assert "leaves out 2 rows" in results[0].notices[0]


def test_a_trend_that_all_groups_share_is_no_dependence(rng):
    visit, groups = np.tile(np.arange(5), 40), np.arange(200) // 5
    x, y = visit + rng.normal(size=(2, 200))
    assert independence(x, y, groups=groups, rng=0).pvalue > 0.01


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groups": [0] * 21}, "form 1 group, which can"),
        ({"groups": np.repeat(range(3), [3, 7, 11])}, "3 groups.* only 6 orders"),
        ({"groups": [0, 1]}, "a label for each of the 21 rows"),
        ({"groups": [None, *range(20)]}, "missing label"),
        ({"groups": range(21), "method": "agginc"}, "`groups` works only with"),
    ],
)
def test_groups_that_cannot_be_tested_exactly(options, message, rng):
    with pytest.raises(ValueError, match=message):
        independence(*rng.normal(size=(2, 21)), **options)
