"""Findings say what happened, and a reader who checks them finds them true."""

import pickle
import re
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from kerntest import InputError, goodness_of_fit, independence, plot_findings, two_sample
from tests.library import reader

pytestmark = pytest.mark.filterwarnings("ignore::kerntest.KerntestWarning")


def table(rng, rows):
    size = rng.gamma(3, 20, rows)
    return pd.DataFrame(
        {
            "size": size.round(),
            "price": (5 * size + rng.normal(0, 20, rows)).round(2),
            "fat": 10.0 * rng.poisson(5, rows),
            "dose": rng.normal(1e6, 1e-2, rows),
            "plan": rng.choice(["basic", "plus", "family"], rows),
            "paid": rng.integers(2, size=rows),
        }
    )


CHANGES = [
    lambda v, rng: v + v.std(),
    lambda v, rng: v.mean() + 2 * (v - v.mean()),
    lambda v, rng: v.where(rng.random(len(v)) > 0.15),
    lambda v, rng: v.where(rng.random(len(v)) > 0.1, -999),
    lambda v, rng: v.where(rng.random(len(v)) > 0.1, np.inf),
    lambda v, rng: v.where(rng.random(len(v)) > 0.2, v.mean()),
    lambda v, rng: v.where(rng.random(len(v)) > 0.5, v.round(-1)),
    lambda v, rng: v.clip(upper=v.quantile(0.7)),
    lambda v, rng: pd.Series(rng.permutation(v)),
]


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.lists(st.sampled_from(CHANGES), min_size=1, max_size=3))
def test_no_sentence_is_false(seed, changes):
    rng = np.random.default_rng(seed)
    x, y = table(rng, 300), table(rng, 200)
    for change, name in zip(
        changes, rng.permutation(["size", "price", "fat", "dose", "paid"]), strict=False
    ):
        y[name] = change(y[name].astype(float), rng)
    y["plan"] = y["plan"].where(y["size"].fillna(0) < 70, "plus")
    findings = two_sample(x, y, rng=0, resamples=39).findings
    assert findings
    for finding in findings:
        with suppress(reader.Unread):
            reader.check(finding, x, y)


def test_the_reader_notices_a_false_count(rng):
    x, y = table(rng, 300), table(rng, 300)
    y.loc[:29, "price"] = -999
    [finding] = two_sample(x, y, rng=0).findings
    reader.check(finding, x, y)
    with pytest.raises(AssertionError):
        reader.check(finding, x, y[1:])


def test_a_finding_marks_its_rows_in_any_table(rng):
    x, y = table(rng, 300), table(rng, 300)
    y.loc[:39, "plan"], y["price"] = None, y["price"] + 200
    found = {
        each.kind: each for each in pickle.loads(pickle.dumps(two_sample(x, y, rng=0))).findings
    }
    other = table(rng, 3).assign(plan=[None, "unheard of", "plus"]).iloc[:, ::-1]
    [gaps] = (
        each for each in found.values() if each.columns == ("plan",) and each.counts == (0, 40)
    )
    assert gaps.rows(other).tolist() == [True, False, False]
    assert found["shift"].counts is None
    with pytest.raises(InputError, match="marks no rows"):
        found["shift"].rows(other)


def test_one_fault_does_not_hide_another(rng):
    x, y = table(rng, 1000), table(rng, 1000)
    y.loc[:39, "dose"], y["fat"] = 0, y["fat"] + 10
    y.loc[100:139, "fat"] = -999
    y.loc[200:499, "price"] = y.loc[200:499, "price"].round(-1)
    findings = two_sample(x, pd.concat([y, *[y[900:901]] * 60]), serial=False, rng=0).findings
    told = {(each.kind, each.columns[0] if each.kind != "record" else "") for each in findings}
    assert told >= {
        ("value", "dose"),
        ("value", "fat"),
        ("shift", "fat"),
        ("rounding", "price"),
        ("record", ""),
    }


def test_a_column_that_labels_the_samples_is_last_and_sets_no_size(rng):
    x, y = table(rng, 500).assign(month=5), table(rng, 500).assign(month=6)
    assert two_sample(x, y, rng=0).effect == "tiny"
    assert not two_sample(x, y, tolerance=0.2, rng=0).reject
    result = two_sample(x, y.assign(fat=y.fat + 10), rng=0)
    assert result.differing == ("fat", "month")
    assert result.findings[-1].text.startswith("`month` is 6 in every row of y, and 5 in every row")
    assert result.effect_size < 0.5
    assert result.witness(y).tolist() == result.witness(y.assign(month=5)).tolist()


def test_a_tiny_size_does_not_stand_alone(rng):
    x, y = rng.random(3000) < 0.097, rng.random(3000) < 0.05
    assert re.search(r"tiny overall, but the share .* is 0.\d+ times", str(two_sample(x, y, rng=0)))


def test_a_columns_pvalue_stands_beside_no_rare_value(rng):
    x, y = (
        pd.DataFrame({"plane": rng.choice(400, 2000, p=rng.dirichlet([5] * 400))}) for _ in "xy"
    )
    [finding] = two_sample(x, y, categorical="plane", rng=0).findings[:1]
    assert finding.kind == "shares"
    assert finding.counts is None or max(finding.counts) > 12


def test_last_digits_are_no_difference_and_real_ones_are(rng):
    x, y = rng.choice([0.1, 0.2, 0.3], 400), rng.choice([0.1, 0.2, 0.1 + 0.2], 400)
    assert two_sample(x, y, rng=0).pvalue == two_sample(x, y.round(1), rng=0).pvalue
    assert not two_sample(np.full(50, 0.3), np.full(50, 0.1 + 0.2), rng=0).reject
    assert two_sample(
        1e15 + rng.integers(3, size=200), 1e15 + rng.integers(1, 4, size=200), rng=0
    ).reject


@pytest.mark.parametrize("blank", [None, np.nan, ""])
def test_a_left_out_column_that_goes_blank_is_a_finding(rng, blank):
    x, y = (
        table(rng, 200).assign(note=[f"a long free note {rng.random()}" for _ in range(200)])
        for _ in "xy"
    )
    [finding] = two_sample(x, y.assign(note=blank), rng=0).findings
    assert (finding.kind, finding.columns, finding.counts) == ("missing", ("note",), (0, 200))


def test_times_are_printed_as_such(rng):
    x, y = (
        pd.DataFrame(
            {"at": pd.Timestamp("2024-05-06") + pd.to_timedelta(rng.normal(hour, 1, 300), "h")}
        )
        for hour in (11, 12)
    )
    for form, shown in (("%H:%M", r"1\d:\d\d"), ("%Y-%m-%d %H:%M:%S", r"2024-05-06 1\d:\d\d")):
        first = two_sample(
            *(each["at"].dt.strftime(form).to_frame() for each in (x, y)), rng=0
        ).findings[0]
        assert re.match(
            rf"`at` is later in y: its median is {shown}, against {shown} in x, "
            r"and its mean is \S+ min",
            first.text,
        )


@pytest.mark.parametrize(
    ("make", "kind", "words"),
    [
        (lambda x, e: e - x, "trend", "`b` falls with `a`: their rank correlation is -0.[67]"),
        (lambda x, e: x**2 + e, "curve", "`b` falls and then rises with `a`"),
        (lambda x, e: np.exp(x) * e, "spread", "`b` varies more where `a` is .* or more"),
        (
            lambda x, e: np.where(x + e > 0, "yes", "no"),
            "share",
            "`b` is 'yes' more often where `a` is .* or more",
        ),
        (lambda x, e: np.sin(6 * x) + e / 3, "shift", "`b` is (higher|lower) where `a` is between"),
    ],
)
def test_a_dependence_has_its_direction_or_its_shape(rng, make, kind, words):
    a, noise = rng.normal(size=(2, 600))
    x, y = pd.DataFrame({"a": a}), pd.DataFrame({"b": make(a, noise)})
    result = independence(x, y, rng=0)
    [finding] = result.findings
    assert (finding.kind, finding.columns) == (kind, ("a", "b"))
    assert re.match(words, finding.text), finding
    assert plot_findings(result, x, y).axes[0].get_xlabel() == "a"


def test_allowing_for_a_column_can_reverse_a_direction(rng):
    z, first, second = rng.normal(size=(3, 2000))
    in_y = rng.random(2000) < stats.logistic.cdf(2 * z)
    rows = pd.DataFrame({"z": z, "v": 2 * z - 0.5 * in_y + first})
    result = two_sample(rows[~in_y], rows[in_y], given="z", rng=0)
    [finding] = result.findings
    assert finding.kind == "reversal"
    assert re.match(
        r"Given `z`, `v` is lower in y: .* so 0.[456]\d* lower .* reverses", finding.text
    )
    assert len(plot_findings(result, rows[~in_y], rows[in_y]).axes[0].get_legend().texts) == 2
    [finding] = independence(z + second, 2 * z - second / 2 + first / 2, given=z, rng=0).findings
    assert re.match(r"Given column 2, column 1 falls with column 0: .* reverses", finding.text)


def test_a_difference_may_change_its_sign_with_what_is_given(rng):
    x, y = (pd.DataFrame({"z": rng.normal(size=600), "v": rng.normal(size=600)}) for _ in "xy")
    [finding] = two_sample(x, y.assign(v=y.v + y.z), given="z", rng=0).findings
    assert re.search(
        "where `z` is .* (or more, `v` is higher|or less, `v` is lower) in y", finding.text
    )


def test_a_heap_of_given_values_is_no_error_of_fit(rng):
    in_y = rng.random(6000) < 0.3
    z = np.maximum(rng.normal(0.8 + in_y / 2), 0)
    rows = pd.DataFrame({"z": z, "income": rng.normal(4 - 2 * in_y, 1 - in_y / 2)})
    assert two_sample(rows[~in_y], rows[in_y], given="z", rng=0).findings[0].kind == "shift"


@pytest.mark.parametrize(
    ("change", "kind", "words"),
    [
        (lambda v: v + 0.5, "shift", r"is about 0.[456]\d* higher"),
        (lambda v: v * 0.7, "spread", r"varies less than the model has it: about 0.[67]"),
        (lambda v: stats.zscore(np.exp(v / 3)), "skew", "skewed further to the right"),
        (lambda v: stats.zscore(stats.norm.cdf(v)), "tails", "lighter tails"),
    ],
)
def test_a_misfit_names_its_column_and_its_way(rng, change, kind, words):
    x = rng.normal(size=(1000, 3))
    x[:, 1] = change(x[:, 1])
    finding = goodness_of_fit(x, lambda rows: -rows, rng=0).findings[0]
    assert (finding.kind, finding.columns) == (kind, (1,))
    assert re.search(words, finding.text), finding


def test_free_text_has_no_dependence_to_find(rng):
    notes = pd.DataFrame(
        {"note": [f"note {each}" for each in range(100)], "v": rng.normal(size=100)}
    )
    with pytest.raises(InputError, match="No value of 'note' occurs twice"):
        independence(notes[["note"]], notes[["v"]])
    assert "'note'" in independence(notes, rng.normal(size=100), rng=0).notices[0]
