"""Counts, identifiers and series, in frames and in their files."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

from kerntest import InputError, independence, two_sample
from kerntest.inputs.notices import Notices
from kerntest.questions.call import Settings
from kerntest.tables import counts as counting

pytestmark = pytest.mark.filterwarnings("ignore::kerntest.KerntestWarning")
BROWSERS = ["Chrome", "Safari", "Edge", "Firefox", "Opera", "Brave"]
FEW = {"resamples": 99, "rng": 0}
QUICK = ("--resamples", 99)


def browsers(*counts, name="count"):
    return pd.DataFrame({"browser": BROWSERS[: len(counts)], name: counts})


def trial(name="Freq"):
    cells = [(a, s, o) for a in ("drug", "placebo") for s in "NS" for o in ("ill", "well")]
    table = pd.DataFrame(cells, columns=["arm", "site", "outcome"])
    return table.assign(**{name: [20, 80, 30, 70, 60, 40, 70, 0]})


def visits(rng, ids, times=5, name="patient_id", spread=1.0):
    own = rng.permutation(np.repeat(np.arange(len(ids)), times))
    values = spread * rng.normal(size=(len(ids), 2))[own] + 0.5 * rng.normal(size=(len(own), 2))
    pulse, bp = values.round(4).T
    return pd.DataFrame({name: np.asarray(ids)[own], "pulse": pulse, "bp": bp})


def save(*tables):
    for name, table in zip("ab", tables, strict=False):
        table.to_csv(f"{name}.csv", index=False)
    return [f"{name}.csv" for name in "ab"[: len(tables)]]


def said(result):
    return " ".join(result["notices"] if isinstance(result, dict) else result.notices)


@settings(deadline=None, max_examples=40)
@given(st.lists(st.integers(0, 50), min_size=1, max_size=20).filter(lambda own: sum(own) > 1))
def test_each_row_is_expanded_as_often_as_it_counts(counts):
    found = counting.Expansion.of({"x": np.array(counts)}, 1, Settings("auto", 0.05, 0), Notices())
    assert np.bincount(found.rows[0], minlength=len(counts)).tolist() == counts


def test_counts_give_one_answer_in_every_form(kerntest):
    x, y = browsers(50, 30, 10, 5, 0, 5), browsers(42, 35, 10, 5, 3, 5)
    expected = two_sample(x, y, counts="count", **FEW)
    assert (expected.n_used, expected.columns) == (200, ("browser",))
    assert set(expected.x_rows) <= {0, 1, 2, 3, 5}
    bare = [each[["browser"]] for each in (x, y)]
    results = [
        two_sample(*map(pl.from_pandas, (x, y)), counts="count", **FEW),
        two_sample(*map(pa.table, (x, y)), counts="count", **FEW),
        two_sample(*bare, counts=(x["count"], y["count"][::-1]), **FEW),
        two_sample(*bare, counts=[*x["count"], *y["count"]], **FEW),
    ]
    assert {each.pvalue for each in results} == {expected.pvalue}
    both = pd.concat([y.assign(week="b"), x.assign(week="a")])
    for files in (lambda: save(x, y), lambda: [*save(both), "--by", "week"]):
        found = kerntest.json("compare", *files(), "--counts", "count", *QUICK)
        assert found["pvalue"] == expected.pvalue


@pytest.mark.parametrize("method", ["auto", "agginc"])
def test_counts_keep_the_level_and_find_a_difference(method, rng):
    def rejects(shares):
        counts = [rng.multinomial(200, own) for own in ([0.5, 0.3, 0.2], shares)]
        options = {"method": method, "counts": counts, "resamples": 99, "shuffle": False}
        result = two_sample([1, 2, 3], [1, 2, 3], rng=rng, **options)
        assert not result.notices
        return result.reject

    assert sum(rejects([0.5, 0.3, 0.2]) for _ in range(12)) <= 3
    assert rejects([0.2, 0.3, 0.5])


def test_counts_in_independence_and_with_given(kerntest):
    table = trial()
    arm, outcome, site = table["arm"], table["outcome"], table["site"]
    plain = independence(arm, table[["outcome", "Freq"]], counts="Freq", **FEW)
    held = independence(arm, outcome, given=site, counts=table["Freq"], **FEW)
    assert (plain.reject, plain.n_used, held.reject, held.exact) == (True, 370, True, True)
    flags = ("independence", *save(table), "--x", "arm", "--y", "outcome", "--counts", "freq")
    assert kerntest.json(*flags, *QUICK)["statistic"] == plain.statistic
    assert kerntest.json(*flags, "--given", "site", *QUICK)["statistic"] == held.statistic
    x, y = (own.drop(columns="arm") for _, own in table.groupby("arm"))
    assert two_sample(x, y, given="site", counts="Freq", **FEW).reject
    assert two_sample(
        x, y, given=(x["site"], y["site"]), columns="outcome", counts="Freq", **FEW
    ).reject


def test_the_row_names_of_a_table_of_counts_are_not_tested(kerntest):
    x = browsers(50, 30, 10, 10)
    x.to_csv("a.csv")
    x[::-1].reset_index(drop=True).to_csv("b.csv")
    assert "--counts" in kerntest.error("compare", "a.csv", "b.csv")
    assert kerntest.json("compare", "a.csv", "b.csv", "--counts", "count", *QUICK)["columns"] == [
        "browser"
    ]
    frames = map(pd.read_csv, ("a.csv", "b.csv"))
    assert two_sample(*frames, counts="count", **FEW).columns == ("browser",)


@pytest.mark.parametrize(
    ("count", "cause"), [(-1, "negative -1"), (0.5, "fraction 0.5"), (np.nan, "no number")]
)
def test_bad_counts_are_refused(kerntest, count, cause):
    x, y = browsers(5, 6, 7), browsers(5, count, 7)
    with pytest.raises(InputError, match=f"{cause} at row 1 of `y`"):
        two_sample(x, y, counts="count")
    assert f"{cause} at row 2 of b.csv" in kerntest.error("compare", *save(x, y), "--counts=count")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"counts": "cnt"}, "not a column"),
        ({"counts": ([1, 2], [1, 2, 3])}, "a count for each row"),
        ({"counts": ([0, 0, 0], [1, 2, 3])}, "sum to 0"),
        ({"counts": "count", "serial": True}, "no order"),
        ({"counts": "count", "columns": "count"}, "both name"),
    ],
)
def test_misused_counts_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        two_sample(browsers(5, 6, 7), browsers(5, 6, 7), **options)


def test_billions_are_thinned_and_findings_say_so(kerntest, monkeypatch):
    monkeypatch.setattr(counting, "MOST_OBSERVATIONS", 2000)
    x, y = browsers(9 * 10**9, 10**9, 1), browsers(100, 100, 50)
    result = two_sample(x, y, counts="count", **FEW)
    assert "of its 10,000,000,001 observations" in said(result)
    assert all("the subsample of x" in each.text for each in result.findings)
    assert result.findings
    both = pd.concat([x.assign(week="a"), y.assign(week="b")])
    found = kerntest.json("compare", *save(both), "--by", "week", "--counts", "count", *QUICK)
    assert (found["samples"][1]["rows"], found["statistic"]) == (250, result.statistic)


@pytest.mark.parametrize(
    "table",
    [
        *map(trial, ["n", "Freq", "FREQUENCY", "COUNT(*)", "count_star()", "Total", "size"]),
        trial().drop(columns="Freq").groupby(["arm", "site"]).size().reset_index(),
        pd.DataFrame({"stars": [1, 2, 3, 4, 5], "count": [9, 4, 8, 30, 70]}),
    ],
)
def test_a_table_of_counts_is_refused(kerntest, table):
    with pytest.raises(InputError, match=r"`counts=`.*`groups=False`"):
        two_sample(table, table)
    error = kerntest.error("compare", *save(table, table))
    assert "--counts" in error
    assert "--no-group" in error


def test_the_refusal_of_counts_can_be_overruled(kerntest):
    files = save(table := trial(), table)
    for flags in (["--no-group"], ["--columns", "arm,Freq"]):
        assert not kerntest.json("compare", *files, *flags, *QUICK)["reject"]
    assert not two_sample(table, table, counts=False, **FEW).reject


def test_value_counts_are_refused():
    counts = pd.Series(list("aaabbc"), name="letter").value_counts()
    with pytest.raises(InputError, match="reset_index"):
        two_sample(counts, counts)
    table = trial()
    with pytest.raises(InputError, match="`counts=`"):
        independence(table[["arm", "site"]], table[["outcome", "Freq"]])
    independence(table[["arm", "site", "outcome"]], table["Freq"], **FEW)


@pytest.mark.parametrize(
    "others",
    [
        lambda rng: {"plan": rng.choice(list("abc"), 60)},
        lambda rng: {"plan": rng.choice(list("abc"), 60), "price": rng.normal(size=60)},
        lambda rng: {"name": [f"n{i}" for i in range(60)]},
        lambda rng: {"day": pd.date_range("2026-01-01", periods=60)},
        lambda rng: {f"q{i}": rng.integers(5, size=60) for i in range(8)},
        lambda rng: {},
    ],
)
def test_other_tables_with_a_total_are_tested(kerntest, others, rng):
    x, y = (pd.DataFrame({**others(rng), "total": rng.poisson(9, 60)}) for _ in "xy")
    assert kerntest.json("compare", *save(x, y), *QUICK)["pvalue"] == two_sample(x, y, **FEW).pvalue


@pytest.mark.parametrize(
    ("name", "ids"),
    [
        ("patient_id", [f"P{i}" for i in range(120)]),
        ("userID", 2**60 + np.arange(120)),
        ("Subject No", np.arange(20)),
        ("subject", np.arange(60.0)),
    ],
)
def test_an_identifier_gives_the_groups_of_frames_and_files(kerntest, name, ids, rng):
    x, y = (visits(rng, own, name=name) for own in np.split(np.asarray(ids), 2))
    result = two_sample(x, y, **FEW)
    assert result.pvalue == two_sample(x, y, groups=(x[name], y[name]), **FEW).pvalue
    assert result.pvalue == two_sample(x.set_index(name), y.set_index(name), **FEW).pvalue
    typed = (each.astype({name: "category"}) for each in (x, y))
    assert result.pvalue == two_sample(*typed, **FEW).pvalue
    assert f"'{name}' repeats" in said(result)
    assert "`groups=False`" in said(result)
    found = kerntest.json("compare", *save(x, y), *QUICK)
    assert (found["pvalue"], found["columns"]) == (result.pvalue, ["pulse", "bp"])
    assert "--no-group" in said(found)
    assert "`" not in said(found)
    assert "repeats" not in said(kerntest.json("compare", "a.csv", "b.csv", "--no-group", *QUICK))
    for stem, table in zip("ab", (x, y), strict=True):
        table.set_index(name).to_parquet(stem)
    assert kerntest.json("compare", "a", "b", *QUICK)["pvalue"] == result.pvalue
    assert "repeats" not in said(two_sample(x, y, columns=[name, "bp"], **FEW))


def test_identifiers_that_restart_keep_the_level_and_find_a_shift(rng):
    def rejects(shift):
        x, y = (visits(rng, range(30), 4) for _ in "xy")
        return two_sample(x, y.assign(bp=y["bp"] + shift), resamples=99, rng=rng).reject

    assert sum(rejects(0) for _ in range(12)) <= 3
    assert rejects(2)


def test_an_identifier_in_one_table_or_with_gaps(kerntest, rng):
    x, y = visits(rng, np.arange(60.0)), visits(rng, range(200), 1).drop(columns="patient_id")
    x.loc[:40, "patient_id"] = np.nan
    result = two_sample(x, y, **FEW)
    assert "'patient_id' repeats" in said(result)
    assert kerntest.json("compare", *save(x, y), *QUICK)["pvalue"] == result.pvalue


def test_pairs_an_unnamed_index_and_a_flood_are_no_groups(kerntest, rng):
    x, y = (visits(rng, range(200), 1) for _ in "xy")
    both = pd.concat([x.assign(when="a"), y.assign(when="b")])
    assert "repeats" not in said(kerntest.json("compare", *save(both), "--by", "when", *QUICK))
    indexed = (each.set_index(np.arange(200) % 20) for each in (x, y))
    assert "repeats" not in said(two_sample(*indexed, **FEW))
    flooded = pd.concat([y, *[y[:1]] * 30]).sample(frac=1, random_state=rng)
    assert two_sample(x, flooded, **FEW).reject


@pytest.mark.parametrize("stores", [2, 8])
def test_a_few_stores_stay_a_category(stores, rng):
    x, y = (visits(rng, range(stores), 100, "store_id", spread=0) for _ in "xy")
    y.loc[y["store_id"] == 0, "store_id"] = rng.integers(stores, size=100)
    assert two_sample(x, y, **FEW).differing == ("store_id",)
    assert independence(x[["store_id", "pulse"]], x["pulse"] + x["bp"], **FEW).reject


def test_what_a_few_groups_are_called_is_no_evidence(rng):
    def rejects():
        x, y = (visits(rng, own, name="ward_id") for own in (range(24), range(100, 124)))
        return two_sample(x, y, resamples=99, rng=rng).reject

    assert sum(rejects() for _ in range(5)) <= 2


def test_too_few_patients_are_no_evidence(rng):
    x, y = (visits(rng, own, 50) for own in (range(3), range(3, 6)))
    assert two_sample(x, y, **FEW).pvalue > 0.05
    table = x.assign(pulse=x["pulse"] + 3 * x["patient_id"], bp=x["bp"] + 3 * x["patient_id"])
    with pytest.raises(InputError, match="too few values"):
        independence(table[["patient_id", "pulse"]], table["bp"])


def test_a_series_stays_one_beside_an_identifier(rng):
    series = lfilter([1], [1, -0.8], rng.normal(size=(2, 1000)))
    x, y = (
        pd.DataFrame({"user_id": own, "a": values})
        for own, values in zip(rng.integers(2000, size=(2, 1000)), series, strict=True)
    )
    assert two_sample(x, y, **FEW).pvalue >= two_sample(x["a"], y["a"], **FEW).pvalue


def test_independence_finds_the_identifier_anywhere(kerntest, rng):
    table = visits(rng, range(60)).assign(z=rng.normal(size=300).round(3))
    ids, pulse, bp = table["patient_id"], table["pulse"], table["bp"]
    expected = independence(pulse, bp, groups=ids, **FEW)
    both = independence(table[["patient_id", "pulse"]], table[["bp", "patient_id"]], **FEW)
    assert (both.pvalue, both.columns) == (expected.pvalue, ("pulse", "bp"))
    for x in ("pulse", "patient_id,pulse"):
        found = kerntest.json("independence", *save(table), "--x", x, "--y", "bp", *QUICK)
        assert (found["pvalue"], found["x"]) == (expected.pvalue, ["pulse"])
    assert "repeats" in said(independence(pulse, bp, given=table[["patient_id", "z"]], **FEW))
    assert "repeats" not in said(independence(ids, bp, **FEW))


def test_a_named_method_refuses_an_identifier(kerntest, rng):
    x, y = (visits(rng, own) for own in (range(60), range(60, 120)))
    with pytest.raises(InputError, match=r"`method`.*`groups=False`"):
        two_sample(x, y, method="agginc")
    flags = ("compare", *save(x, y), "--method", "agginc", *QUICK)
    assert "--no-group" in kerntest.error(*flags)
    expected = two_sample(x, y, method="agginc", groups=False, **FEW)
    assert kerntest.json(*flags, "--no-group")["pvalue"] == expected.pvalue


@pytest.mark.parametrize(
    "command",
    [
        "compare a.csv b.csv --max-rows 900",
        "compare both.csv --by side",
        "compare both.csv --by side --given z",
        "independence a.csv --x u --y v",
        "independence a.csv --x u --y v --given z",
    ],
)
def test_the_flags_of_a_series(kerntest, command, rng):
    def notices(phi, *flags):
        rows = lfilter([1], [1, -phi], rng.normal(size=(2400, 3)), axis=0)
        table = pd.DataFrame(rows, columns=list("uvz"))
        save(table[:1200], table[1200:])
        table.assign(side=np.repeat(["b", "a"], 1200)).to_csv("both.csv", index=False)
        return said(kerntest.json(*command.split(), *flags, *QUICK))

    found = notices(0.8)
    assert "series" in found
    assert "--no-serial" in found
    assert "serial=" not in found
    assert "series" not in notices(0.8, "--no-serial")
    assert "blocks" in notices(0, "--serial")


def test_group_and_no_group_exclude_each_other(kerntest):
    assert "not allowed" in kerntest.error("compare", "a", "b", "--group", "g", "--no-group")


def test_given_codes_are_categories(rng):
    codes = rng.integers(10_000, 99_999, 40)
    own = rng.integers(40, size=400)
    x, y = rng.normal(size=40)[own] + rng.normal(size=(2, 400))
    result = independence(x, y, given=pd.DataFrame({"area": codes[own]}), **FEW)
    assert "read as categories" in said(result)
    assert "magnitudes" not in said(result)


def test_many_unreadable_numbers_are_refused_unless_they_are_the_difference(rng):
    x, y = ([f"{v:.1f}k" if v > 8 else f"{v:.2f}" for v in rng.uniform(0, 10, 200)] for _ in "xy")
    with pytest.raises(InputError, match="unknown form"):
        two_sample(pd.Series(x), pd.Series(y))
    assert two_sample(pd.Series(rng.uniform(0, 8, 200).round(2)), pd.Series(y), **FEW).reject
