"""Columns of categories in the default two-sample test."""

import numpy as np
import polars as pl
import pytest
from scipy.spatial.distance import pdist

from kerntest import two_sample
from kerntest.auto.features import categories
from kerntest.auto.features.scaling import MixedScaler
from kerntest.resampling.blocks import Labels
from kerntest.resampling.rows import blocks_of_rows


def plain_log_bayes_factors(counts, labels):
    squares = []
    for own in counts.T:
        total, in_x = own.sum(), np.array([own[row].sum() for row in labels])
        mean, deviances = in_x.mean(), np.zeros(len(labels))
        for index, found in enumerate(in_x):
            for seen, expected in ((found, mean), (total - found, total - mean)):
                deviances[index] += 2 * seen * np.log(seen / expected) if seen else 0
        squares.append(deviances * mean * (1 - mean / total) / in_x.var())
    sums = np.sum(squares, axis=0)
    freedom = 2 * sums.mean() ** 2 / sums.var()
    z = ((sums / sums.mean()) ** (1 / 3) - 1 + 2 / (9 * freedom)) / np.sqrt(2 / (9 * freedom))
    one = np.mean(np.sqrt(0.1) * np.exp(0.45 * np.array(squares)), axis=0)
    return np.log((one + np.sqrt(0.1) * np.exp(0.45 * np.maximum(z, 0) ** 2)) / 2)


def test_bayes_factors_against_their_formula(rng, monkeypatch):
    monkeypatch.setattr(categories, "CHUNK_VALUES", 150)
    blocks = blocks_of_rows(10, 30)
    counts, labels = rng.poisson(0.4, (40, 7)) * 1.0, Labels.draw(blocks, 49, rng)
    np.testing.assert_allclose(
        categories.log_bayes_factors(counts, labels),
        plain_log_bayes_factors(counts, labels.in_x > 0),
    )


def test_categories_lie_one_apart():
    codes = np.arange(200.0)[:, None]
    points = MixedScaler.of(codes, np.array([200])).transform(codes)
    np.testing.assert_allclose(pdist(points[:16]), 1)
    assert np.mean(pdist(points) ** 2) == pytest.approx(1, abs=0.02)


def products(rng, count, weights):
    drawn = rng.choice(len(weights), count, p=weights / weights.sum())
    return pl.DataFrame({"product": [f"P{n}" for n in drawn], "price": rng.normal(size=count)})


@pytest.mark.parametrize("change", ["one is new", "rare ones replaced", "a longer tail"])
def test_a_change_among_rare_categories_is_found(change, rng):
    before = np.append(1 / np.arange(1, 401), np.zeros(2000))
    after = before.copy()
    if change == "one is new":  # rarer, over both samples, than each of the 50 most common
        after[400] = 0.005 * before.sum()
    elif change == "rare ones replaced":
        after[300:500] = after[300:500][::-1].copy()
    else:
        after[400:] = 0.03 * before.sum() / 2000
    result = two_sample(products(rng, 5000, before), products(rng, 5000, after), rng=0)
    assert result.reject
    assert (result.column_pvalues <= 0.05).tolist() == [True, False]


def test_many_categories_do_not_drown_another_column(rng):
    x, y = (products(rng, count, np.ones(400)) for count in (200, 4000))
    result = two_sample(x.with_columns(pl.col("price") + 0.4), y, rng=0)
    assert (result.column_pvalues <= 0.05).tolist() == [False, True]


def test_levels_do_not_favour_the_rows_that_decided_the_kinds(rng, monkeypatch):
    from kerntest.tables import sampling

    monkeypatch.setattr(sampling, "SAMPLE_ROWS", 1)  # all of x, and a sixteenth of y
    x, y = (products(rng, count, np.ones(4000)) for count in (2000, 30_000))
    assert two_sample(x, y, categorical="product", rng=0).pvalue > 0.01
