"""The default two-sample test on faults: what it finds, what it says, and that it is true."""

import math
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm, spearmanr

from kerntest import two_sample


def table(rng, rows=600):
    carat = rng.gamma(3, 0.3, rows).round(2)
    angle = rng.uniform(-2, 2, rows)
    return pd.DataFrame(
        {
            "carat": carat,
            "price": (4000 * carat + rng.normal(0, 300, rows)).round(),
            "weight": rng.normal(70, 12, rows).round(1),
            "height": rng.normal(170, 10, rows),
            "angle": angle,
            "lift": np.cos(3 * angle) + rng.normal(0, 0.1, rows),
            "plan": rng.choice(["basic", "plus", "family"], rows),
        }
    )


def spoil(frame, column, rows, change):
    frame.loc[: rows - 1, column] = change(frame[column].to_numpy()[:rows])
    return frame


def bound(trials):
    return 0.05 + 3 * math.sqrt(0.0475 / trials)


@pytest.mark.parametrize(
    ("column", "rows", "change", "sentence"),
    [
        (
            "weight",
            15,
            lambda _: -999,
            r"`weight` is -999 in 15 rows of y \(2.5%\), and in none of",
        ),
        ("height", 18, lambda _: 171.23456, "`height` is 171.23456 in 18 rows of y"),
        ("height", 15, lambda v: 100 * v, r"`height` is 1\d+ or more in 15 rows of y .* none of x"),
        ("angle", 40, lambda v: 1e4 * v, r"`angle` is below -2 or above 2 in 40 rows of y"),
        ("weight", 150, lambda v: v.round(-1), "`weight` is a multiple of 10 in 15. rows of y"),
        ("weight", 30, lambda v: v + v / 997, r"`weight` is not a multiple of 0.1 in \d\d rows"),
        ("weight", 120, lambda _: 70.0, r"`weight` is 70 in 12\d rows of y"),
        ("plan", 24, lambda _: "voucher", r"`plan` is 'voucher' in 24 rows of y \(4%\), and in no"),
        ("height", 20, lambda _: np.nan, "`height` is missing in 20 rows of y"),
        ("height", 600, lambda v: v + 4, "`height` is higher in y: its median is 17., against 1"),
        ("height", 600, lambda v: 170 + (v - 170) * 0.7, "`height` varies less in y"),
        (
            "price",
            120,
            lambda v: v[::-1],
            "`(price|carat)` follows `(price|carat)` less closely in y",
        ),
        ("lift", 200, lambda v: v[::-1], "`angle`"),
    ],
)
@pytest.mark.filterwarnings("ignore:neighbouring rows")
def test_the_first_finding_tells_the_fault(column, rows, change, sentence, rng):
    result = two_sample(table(rng), spoil(table(rng), column, rows, change), rng=0)
    first = result.findings[0]
    assert column in first.columns
    assert re.search(sentence, str(first)), first
    assert result.pvalue <= first.pvalue <= 0.05
    assert str(result).splitlines()[1].startswith(f"  - {first}")
    assert pickle.loads(pickle.dumps(result)) == result


def test_the_witness_and_the_columns_point_at_a_code(rng):
    x, y = rng.gamma(9, size=(2, 1000, 12)).round(2)
    y[100:115, 4] = -999
    result = two_sample(x, y, rng=0)
    assert [each.columns for each in result.findings] == [(4,)]
    assert np.flatnonzero(result.column_pvalues <= 0.01).tolist() == [4]
    assert set(result.y_rows) <= set(range(100, 115))
    assert 0 < result.effect_size_bound < result.effect_size == pytest.approx(0.015, abs=0.005)


def test_separate_faults_get_a_finding_each(rng):
    y = table(rng)
    y.loc[:19, "weight"], y.loc[30:49, "weight"], y.loc[60:99, "plan"] = -999, 9999, "voucher"
    findings = two_sample(table(rng), y.sample(frac=1, random_state=0), rng=0).findings
    found = " ".join(map(str, findings))
    assert all(each in found for each in ("is -999 in 20", "is 9999 in 20", "'voucher' in 40"))
    assert {each.columns for each in findings if each.pvalue < 0.01} == {("weight",), ("plan",)}


def test_a_correlation_and_a_lost_segment(rng):
    x, y = rng.normal(size=(2, 1500, 5))
    y[:, 3] = 0.4 * y[:, 1] + math.sqrt(0.84) * y[:, 3]
    first = two_sample(x, y, rng=0).findings[0]
    assert first.columns == (1, 3)
    [quoted] = re.findall(r"more closely in y: their rank correlation is ([\d.]+),", first.text)
    assert float(quoted) == pytest.approx(spearmanr(y[:, 1], y[:, 3]).statistic, abs=0.006)
    y = rng.normal(size=(1500, 5))
    first = two_sample(x, y[(y[:, 0] < 0.8) | (y[:, 4] > -0.8)], rng=0).findings[0]
    assert re.fullmatch(
        r"Column 0 is .* or more and column 4 is .* or less in .* none of y\.", first.text
    )


@pytest.mark.parametrize("change", ["scale", "correlation"])
def test_a_thin_change_of_many_columns(change, rng):
    x, y = rng.normal(size=(2, 100, 400))
    if change == "scale":
        y *= 1.04
    else:
        y = (y + 0.5 * np.roll(y, 1, axis=1)) / math.sqrt(1.25)
    assert two_sample(x, y, rng=0, resamples=199).findings[0].text.startswith("Over all columns")


@pytest.mark.parametrize("wrong", [lambda column: column.mean(), lambda column: 100 * column[:50]])
def test_fifty_rows_among_many_are_found_and_counted(wrong, rng):
    x, y = (rng.lognormal(3, 0.4, size=(2, 120_000, 2))).round(2)
    y[:50, 1] = wrong(y[:, 1])
    first = two_sample(x, y, rng=0, resamples=199).findings[0]
    assert first.columns == (1,)
    assert "in 50 rows of y (0.042%), and in none of x" in first.text


@pytest.mark.filterwarnings("ignore:neighbouring rows")
@settings(max_examples=15)
@given(st.integers(0, 10**6), st.sampled_from([1e-7, 1, 1e9]), st.sampled_from([0, 1e5]))
def test_a_reader_who_counts_gets_the_quoted_rows(seed, unit, origin):
    rng = np.random.default_rng(seed)
    x, y = rng.normal(size=(2, 300))
    y[:40] = rng.choice([-1, 1]) * rng.uniform(8, 12, 40)
    x, y = unit * (x + origin), unit * (y + origin)
    text = two_sample(x, y, rng=0, resamples=99).findings[0].text
    edge, side, count = re.match(r"Column 0 is (\S+) or (more|less) in (\d+) rows", text).groups()
    assert np.sum(y >= float(edge) if side == "more" else y <= float(edge)) == int(count)


def test_no_finding_without_a_difference(rng):
    trials = 150
    results = [
        two_sample(*rng.gamma(2, size=(2, 60, 3)).cumsum(axis=2).round(1), rng=rng, resamples=39)
        for _ in range(trials)
    ]
    assert all(each.reject or not each.findings for each in results)
    assert np.mean([each.reject for each in results]) <= bound(trials)


def test_copies_are_tested_once_and_counted_in_findings(rng):
    def exported(rows):
        return np.vstack([rows, rows[:10]])

    results = [
        two_sample(*map(exported, rng.normal(size=(2, 100, 3))), rng=rng, resamples=39)
        for _ in range(100)
    ]
    assert np.mean([each.reject for each in results]) <= bound(100)
    assert {each.n_used for each in results} == {200}
    assert "left out 10 rows of x and 10 rows of y" in results[0].notices[0]
    x, y = rng.normal(size=(2, 300, 3))
    y[:20, 0] = -9
    assert "-9 in 30 rows" in two_sample(x, exported(y), rng=0).findings[0].text


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: rng.integers(2, size=(2, 500, 14)),
        lambda rng: rng.normal(size=(2, 500)).round(2),
        lambda rng: np.log1p(rng.poisson(2, size=(2, 500))),
        lambda rng: rng.normal(size=(300, 4))[rng.integers(300, size=(2, 500))],
        lambda rng: [rng.normal(size=(500, 2))] * 2,
    ],
)
def test_natural_ties_all_stay(draw, rng):
    result = two_sample(*draw(rng), rng=0, resamples=19)
    assert (result.n_used, result.notices) == (1000, ())


def test_a_small_sample_does_not_differ_from_itself(rng):
    x = rng.normal(size=(12, 2))
    result = two_sample(x, x, rng=0)
    assert (result.n_used, result.pvalue) == (24, 1)


def test_one_record_that_floods_a_sample_is_a_finding(rng):
    x, y = rng.normal(size=(2, 500, 4))
    y[:25] = y[0]
    [finding] = two_sample(x, y, rng=0).findings
    assert re.match(r"One and the same record .* in 25 rows of y \(5%\), and in none", finding.text)


def test_tolerance_holds_its_level_at_the_boundary(rng):
    size, trials = 2 * norm.cdf(1 / math.sqrt(2)) - 1, 150
    results = [
        two_sample(
            rng.normal(size=80), rng.normal(1, size=80), tolerance=size, rng=rng, resamples=39
        )
        for _ in range(trials)
    ]
    assert np.mean([each.reject for each in results]) <= bound(trials)
    assert all(each.reject == (each.effect_size_bound > size) for each in results)
    assert 0.3 * size < np.mean([each.effect_size_bound for each in results]) < size


def test_tolerance_passes_a_tiny_difference_and_fails_a_larger_one(rng):
    x, y = rng.normal(size=20_000), rng.normal(0.1, size=20_000)
    plain, loose, tight = (two_sample(x, y, tolerance=each, rng=0) for each in (None, 0.1, 0.02))
    assert (plain.reject, loose.reject, tight.reject) == (True, False, True)
    assert (loose.findings, loose.effect_size_bound) == ((), plain.effect_size_bound)
    assert "tolerance of 0.1" in str(loose)


@pytest.mark.parametrize("tolerance", [-0.1, 1, np.nan, "small", True])
def test_bad_tolerance(tolerance):
    with pytest.raises(ValueError, match="`tolerance` is an effect size"):
        two_sample([1, 2, 3], [2, 3, 4], tolerance=tolerance)
