"""Each column's change and each pair's strength: their values, and their intervals' coverage."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from kerntest import goodness_of_fit, independence, two_sample
from kerntest.auto.sizes.adjusted import Adjusted, strengths
from kerntest.auto.sizes.changes import changes
from kerntest.inputs.schema import Samples

TRIALS = 400
#: Of a normal, a log-normal and a binary column, as `three_columns` draws them.
MEANS = np.array(
    [0.5, math.exp(0.5) * (math.exp(0.5) - 1), stats.norm.cdf(-0.5) - stats.norm.cdf(-1)]
)
MEDIANS = np.array([0.5, math.exp(0.5) - 1])


def three_columns(normal):
    return np.column_stack([normal[:, 0], np.exp(normal[:, 1]), normal[:, 2] > 1])


def coverage(found, truth, prefix=""):
    ends = np.array(
        [[[getattr(c, prefix + end) for c in each] for end in ("lower", "upper")] for each in found]
    )
    ends = ends[..., : len(truth)]
    return ((ends[:, 0] <= truth) & (truth <= ends[:, 1])).mean(axis=0)


def test_estimates_are_the_plain_ones_of_all_rows(rng):
    def table(rows, shift):
        wait = rng.normal(shift, 1 + shift, rows)
        wait[:7] = np.nan
        plan = rng.choice(
            ["a", "b", "c"], rows, p=[0.3 + shift / 4, 0.4 - shift / 8, 0.3 - shift / 8]
        )
        return pd.DataFrame({"wait": wait, "paid": rng.choice(["yes", "no"], rows), "plan": plan})

    x, y = table(300, 0), table(200, 1)
    y = pd.concat([y, y[50:70]])
    result = two_sample(x, y, rng=0, resamples=99)
    wait, paid, plan = result.to_frame().rows(named=True)
    assert wait["estimate"] == pytest.approx(y.wait.mean() - x.wait.mean())
    assert wait["median"] == pytest.approx(y.wait.median() - x.wait.median())
    assert (paid["category"], plan["category"], wait["ratio"]) == ("yes", "a", None)
    assert paid["estimate"] == pytest.approx((y.paid == "yes").mean() - (x.paid == "yes").mean())
    assert plan["ratio"] == pytest.approx((y.plan == "a").mean() / (x.plan == "a").mean())
    assert (
        json.loads(json.dumps(result.to_dict(), allow_nan=False))["changes"][0]["lower"]
        == wait["lower"]
    )


def test_the_interval_is_welchs_for_symmetric_samples_and_the_paired_one_for_pairs(rng):
    half = rng.normal(size=20)
    x, y = np.r_[half, -half], 1 + 2 * np.r_[half[::-1], -half[::-1]]
    [welch], [paired] = (
        two_sample(x, y, groups=g, rng=0).changes for g in (False, [range(40)] * 2)
    )
    assert (welch.lower, welch.upper) == pytest.approx(
        stats.ttest_ind(y, x, equal_var=False).confidence_interval()
    )
    assert (paired.lower, paired.upper) == pytest.approx(
        stats.ttest_rel(y, x).confidence_interval()
    )


@pytest.mark.parametrize(("x_groups", "y_groups", "size"), [(60, 60, 1), (40, 300, 1), (25, 25, 8)])
def test_intervals_cover(rng, x_groups, y_groups, size):
    def sample(groups, shift):
        shared = rng.normal(size=(groups, 3)).repeat(size, axis=0)
        return three_columns(shift + (shared + rng.normal(size=shared.shape)) / math.sqrt(2))

    schema = Samples.of_arrays(np.zeros((2, 3))).schema
    units = (
        np.split(np.arange(x_groups + y_groups).repeat(size), [x_groups * size])
        if size > 1
        else None
    )
    found = [
        changes(schema, [sample(x_groups, 0), sample(y_groups, 0.5)], units, 0.05)
        for _ in range(TRIALS)
    ]
    ratio = [stats.norm.cdf(-0.5) / stats.norm.cdf(-1)]
    covered = [
        *coverage(found, MEANS),
        *coverage(found, MEDIANS, "median_"),
        *coverage([f[2:] for f in found], ratio, "ratio_"),
    ]
    print(covered)
    assert 0.92 <= min(covered) <= max(covered) < 0.995


def test_groups_copies_and_series_widen_the_interval(rng):
    def width(x, y, **options):
        change = two_sample(x, y, rng=0, resamples=19, **options).changes[0]
        return change.upper - change.lower

    x, y = rng.normal(size=(2, 200, 2))
    thrice = [each.repeat(3, axis=0) for each in (x, y)]
    groups = np.arange(400).repeat(3)
    assert width(*thrice, serial=False) == pytest.approx(width(x, y), rel=0.02)
    assert width(*thrice, groups=groups) == pytest.approx(width(x, y), rel=0.02)
    assert width(*thrice, groups=False, serial=False) < 0.6 * width(x, y)
    series = [np.convolve(each, np.ones(10), "valid") for each in rng.normal(size=(2, 2000))]
    assert width(*series) > 2 * width(*series, serial=False)


@pytest.mark.parametrize(
    "effect", [lambda z: z, lambda z: np.cos(2 * z) + z**2 / 2], ids=["linear", "curved"]
)
@pytest.mark.slow
def test_adjusted_intervals_cover(rng, effect):
    found = []
    for _ in range(TRIALS):
        z, noise = rng.normal(size=400), rng.normal(size=(3, 400))
        in_y = rng.random(400) < stats.logistic.cdf(effect(z) - effect(z).mean())
        chance = 0.2 + 0.5 * stats.logistic.cdf(2 * effect(z)) + 0.1 * in_y
        rows = np.column_stack(
            [
                effect(z) + noise[0] + in_y / 2,
                effect(z) + np.exp(noise[1]) + in_y / 2,
                rng.random(400) < chance,
            ]
        )
        result = two_sample(
            rows[~in_y], rows[in_y], given=(z[~in_y], z[in_y]), rng=rng, resamples=19, serial=False
        )
        found.append(result.changes)
    print(coverage(found, np.array([0.5, 0.5, 0.1])))
    assert coverage(found, np.array([0.5, 0.5, 0.1])).min() >= 0.92


def test_a_strength_is_spearmans_correlation_and_its_interval_covers(rng):
    schema, hits = Samples.of_arrays(np.zeros((2, 1))).schema, 0
    for _ in range(TRIALS):
        x, noise = rng.normal(size=(2, 80, 1))
        y = np.exp(0.6 * x + 0.8 * noise)
        value, lower, upper = strengths(
            [schema] * 2, [x, y], Adjusted(np.arange(80), None), 0.05
        ).ravel()
        hits += lower <= 6 / math.pi * math.asin(0.3) <= upper
    assert value == pytest.approx(stats.spearmanr(x, y).statistic, abs=1e-5)
    assert hits >= 0.92 * TRIALS
    assert independence(x, y, rng=0).to_frame()["estimate"][0] == pytest.approx(value)


def test_the_shift_from_a_normal_model_is_that_of_the_mean(rng):
    x = rng.normal([3, 0], [2, 1], (400, 2))
    result = goodness_of_fit(x, lambda rows: -(rows - [2, 0]) / [4, 1], rng=0)
    assert [each.estimate for each in result.changes] == pytest.approx(x.mean(axis=0) - [2, 0])


def test_columns_that_tie_are_ranked_by_size(rng):
    x, y = rng.normal(size=(2, 3000, 4))
    result = two_sample(x, y + np.array([0.5, 0, 2, 1]), rng=0, resamples=99)
    assert result.differing == (2, 3, 0)
