"""What each kind of column is tested as, and what its line in the answer shows."""

import re

import numpy as np
import pandas as pd
import polars as pl
import pytest

from kerntest.tables.choosing import SharedColumns
from kerntest.tables.durations import seconds

ROWS = 300


@pytest.fixture
def tables(kerntest, rng):
    """Write a column `name` of each file beside some noise, and return the arguments."""

    def tables(x, y, name="c", formats=("csv", "csv")):
        files = [f"{stem}.{ending}" for stem, ending in zip("xy", formats, strict=True)]
        for file, cells in zip(files, (x, y), strict=True):
            cells = pl.Series(cells)
            frame = pl.DataFrame({"noise": rng.normal(size=len(cells)), name: cells})
            getattr(frame, f"write_{file[2:]}")(file)
        return "compare", *files

    return tables


def drawn(rng, values, shares=None):
    return [values[at] for at in rng.choice(len(values), ROWS, p=shares)]


def notices(found):
    return " ".join(found["notices"])


@pytest.mark.parametrize(
    ("name", "spelling"),
    [
        ("c", "{:06d}".format),
        ("ZipCode", str),
        ("order_ref", str),
        ("c", lambda code: f"{code}C" if code % 10 == 0 else str(code)),
        ("c", lambda code: f"{code // 10}E{code % 10}" if code % 3 else str(code)),
        ("c", lambda code: f"{code}-1234" if code % 10 == 0 else str(code)),
    ],
)
def test_codes_are_not_magnitudes(name, spelling, kerntest, tables, rng):
    codes = [spelling(code) for code in range(20_000, 20_000 + 60 * 7, 7)]
    found = kerntest.json(*tables(drawn(rng, codes[::2]), drawn(rng, codes[1::2]), name))
    assert (found["differing"], found["effect"]) == ([name], "large")
    assert f"'{name}' holds codes" in notices(found)


def test_doubtful_codes_name_the_flag_that_settles_them(kerntest, tables, rng):
    codes = list(range(20_001, 29_000, 101))
    arguments = tables(drawn(rng, codes[::2]), drawn(rng, codes[1::2]))
    assert "may be codes: 'c'" in notices(kerntest.json(*arguments))
    found = kerntest.json(*arguments, "--categorical", "c")
    assert (found["differing"], found["notices"]) == (["c"], [])
    assert "--categorical names 'd'" in kerntest.error(*arguments, "--categorical", "d")


@pytest.mark.parametrize("name", ["lines_of_code", "year", "price"])
def test_whole_measurements_stay_numbers(name, kerntest, tables, rng):
    values = list(range(10_000, 20_000, 500) if name == "price" else range(1990, 2020))
    assert kerntest.json(*tables(drawn(rng, values), drawn(rng, values), name))["notices"] == []


def test_lost_leading_zeros_are_no_difference(kerntest, tables, rng):
    codes = drawn(rng, range(990, 1010))
    assert not kerntest.json(*tables([f"{code:05d}" for code in codes], codes))["reject"]


@pytest.mark.parametrize(
    "values",
    [
        ["0", "1", "2", "3+"],
        ["1", "2", "3", "None"],
        ["1h", "2h", "4h", "never"],
        ["EU", "APAC", "LATAM", "NA"],
        ["low", "mid", "high", "None"],
        ["yes", "no", "no", "N/A"],
    ],
    ids=lambda values: values[-1],
)
def test_a_word_that_repeats_among_few_values_is_a_category(values, kerntest, tables, rng):
    shares = [0.3, 0.3, 0.25, 0.15]
    arguments = tables(drawn(rng, values, shares), drawn(rng, [*values[:3], None], shares))
    assert re.search(rf"c +<= 0.001 .*% {re.escape(values[-1])}", kerntest.text(*arguments))


def test_a_files_own_mark_for_missing_is_missing_and_named(kerntest, rng):
    frame = pd.DataFrame({"size": rng.normal(size=ROWS), "town": drawn(rng, ["Rome", "Oslo"])})
    frame = frame.assign(stars=drawn(rng, range(5))).mask(rng.random((ROWS, 3)) < 0.1)
    frame.to_csv("x.csv", index=False, na_rep="NA")
    frame.to_csv("y.csv", index=False)
    found = kerntest.json("compare", "x.csv", "y.csv")
    assert found["pvalue"] == 1
    assert "x.csv: 'NA' counted as missing, in 'size', 'town', 'stars'." in found["notices"]


def test_a_word_like_missing_can_split_a_file(kerntest, rng):
    pd.DataFrame({"a": rng.normal(size=ROWS), "area": drawn(rng, ["EU", "NA"])}).to_csv("x.csv")
    found = kerntest.json("compare", "x.csv", "--by", "area")
    assert [each["name"] for each in found["samples"]] == ["area = EU", "area = NA"]


@pytest.mark.parametrize("spelling", ["inf", "Inf", "+Infinity", "∞", "1.#INF"])
def test_infinities_are_values(spelling, kerntest, tables, rng):
    x, y = rng.normal(size=(2, ROWS))
    hidden = rng.random(ROWS) < 0.07
    spelt = [spelling if hide else str(value) for hide, value in zip(hidden, y, strict=True)]
    for other, shown in ((x, "infinite"), (np.where(hidden, np.nan, x), "(infinite|missing)")):
        text = kerntest.text(*tables(other, spelt, formats=("parquet", "csv")))
        assert re.search(rf"y.csv c (<= )?0.0\d+ .*% {shown}", text)
    same = tables(np.where(hidden, np.inf, y), spelt, formats=("parquet", "csv"))
    assert not kerntest.json(*same)["reject"]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0 days 00:01:30.500000", 90.5),
        ("-1 days +23:59:00", -60),
        ("1 day, 2:00:00", 93_600),
        ("-0:01:30", -90),
        ("26:00:00", 93_600),
        ("3:45", 225),
        ("P1DT2H0M0.5S", 93_600.5),
        ("PT90S", 90),
        ("-PT1M30S", -90),
        ("P-1DT23H59M0S", -60),
        ("1h 30m", 5400),
        ("0\xa0days  00:00:07", 7),
        ("-1d -2h", -93_600),
        ("1m 100ms", 60.1),
        ("2.5 mins", 150),
        ("7µs", 7e-6),
        ("12D", None),
        ("P3M", None),
        ("12", None),
        ("", None),
    ],
)
def test_spellings_of_durations(text, value):
    np.testing.assert_array_equal(seconds(pl.Series([text])), np.array([value], float))


@pytest.mark.parametrize("spelling", ["ms", "ns", "pandas", "iso", "polars"])
def test_durations_are_numbers_in_any_format_and_unit(spelling, kerntest, tables, rng):
    def spelt(waits):
        if spelling in ("ms", "ns"):
            return waits.dt.cast_time_unit(spelling)
        if spelling == "pandas":
            return [str(pd.Timedelta(each)) for each in waits]
        return waits.dt.to_string(spelling)

    waits = pl.Series(rng.integers(1, 9, ROWS) * 30_100_000).cast(pl.Duration("us"))
    formats = ("parquet", "parquet" if spelling in ("ms", "ns") else "csv")
    assert not kerntest.json(*tables(waits, spelt(waits), formats=formats))["reject"]
    text = kerntest.text(*tables(waits, spelt(waits * 3), formats=formats))
    assert re.search(r"c <= 0.001 2\.\d+ min \(\S+ s to \S+ min\).* [67]\.\d+ min", text)


def test_times_of_day_are_no_durations(kerntest, tables, rng):
    clock = [f"{hour}:{minute}:00" for hour, minute in rng.integers(10, 24, (ROWS, 2))]
    assert kerntest.json(*tables(clock, clock))["left_out"] == {"c": "dates or times"}
    assert kerntest.json(*tables(clock, clock, "duration"))["left_out"] == {}


def test_durations_are_not_compared_with_numbers_of_unknown_unit(kerntest, tables, rng):
    ticks = pl.Series(rng.integers(10**6, size=ROWS))
    found = kerntest.json(*tables(ticks.cast(pl.Duration("ms")), ticks, formats=["parquet"] * 2))
    assert "durations in one table" in found["left_out"]["c"]
    assert "--columns" not in notices(found)


@pytest.mark.parametrize(
    ("spell", "ending"),
    [
        (lambda rows: pl.Series(rows), "parquet"),
        (lambda rows: [None, *rows[1:].tolist()], "parquet"),
        (lambda rows: rows.tolist(), "ndjson"),
        (lambda rows: [str(each) for each in rows.tolist()], "csv"),
        (lambda rows: [np.array2string(each, max_line_width=999) for each in rows], "csv"),
    ],
)
def test_vectors_are_tested_as_one_column(spell, ending, kerntest, tables, rng):
    x, y = rng.normal(size=(2, ROWS, 8))
    y[:, 5] += 1
    arguments = tables(spell(x), spell(y), formats=[ending] * 2)
    found = kerntest.json(*arguments, "--report", "out.html")
    assert (found["columns"], found["differing"]) == (["noise", "c"], ["c"])
    assert " [5] " in kerntest.text(*arguments, "--columns", "c")


@pytest.mark.parametrize("dtype", [pl.Float16, pl.Float32])
@pytest.mark.parametrize("shape", [ROWS, (ROWS, 2)])
def test_precision_alone_is_no_difference(dtype, shape, kerntest, tables, rng):
    values = pl.Series(rng.choice([0.1, 0.2, 0.7, 1234.5], shape))
    short = values.cast(dtype if shape == ROWS else pl.Array(dtype, 2))
    arguments = tables(values, short, formats=["parquet"] * 2)
    assert kerntest.json(*arguments, "--columns", "c")["pvalue"] == 1


@pytest.mark.parametrize("cells", [[b"\xff", b"a"], [[1], [1, 2]], [{"a": 1}, {"a": 2}]])
def test_binary_and_nested_columns_get_no_advice_that_fails(cells, kerntest, tables):
    arguments = tables(cells * 20, cells * 20, formats=["parquet"] * 2)
    found = kerntest.json(*arguments)
    assert (list(found["left_out"]), "--columns" in notices(found)) == (["c"], False)
    for flag in ("--columns", "--group"):
        assert re.search("binary|nested", kerntest.error(*arguments, flag, "c"))
    assert "binary or nested" in kerntest.error("compare", "x.parquet", "--by", "c")


@pytest.mark.parametrize("name", ["*", "^a$", "^.*$"])
@pytest.mark.parametrize("ending", ["csv", "parquet", "ndjson"])
@pytest.mark.parametrize("values", [["a", "b", None], ["$1", "$2.5", "NA"]])
def test_no_name_is_a_selector(name, ending, values, kerntest, tables, rng):
    x, y = drawn(rng, values), drawn(rng, values, [0.8, 0.1, 0.1])
    assert kerntest.json(*tables(x, y, name, [ending] * 2))["differing"] == [name]


def test_a_line_shows_what_made_its_column_significant(kerntest, tables, rng):
    def line(x, y):
        return re.search(
            r"y.csv c (<= )?\S+ (.*?)( Changes from| Notes|$)", kerntest.text(*tables(x, y))
        )[2]

    x, y = (
        rng.permutation(np.repeat(["card", "cash", "bank", "voucher"], counts))
        for counts in ((175, 163, 162, 0), (150, 165, 165, 20))
    )
    assert line(x, y) == "0% voucher 4% voucher"
    x, y = (rng.permutation(np.arange(ROWS) < count) for count in (30, 90))
    assert line(x, y) == "10% true 30% true"
    assert line(x.astype(int), y.astype(int)) == "10% at 1 30% at 1"
    x, y = rng.normal(size=(2, 1000))
    y[rng.choice(1000, 80, replace=False)] = rng.normal(9, size=80)
    assert re.fullmatch(r".*\), 0% from [3-7]\S* up .*\), 8% from \S+ up", line(x, y))


def test_merged_spellings_get_a_notice_and_the_flag_keeps_them_apart(kerntest, tables, rng):
    genotypes = ["AA", "Aa", "aa"]
    arguments = tables(*(drawn(rng, genotypes, p) for p in ([0.7, 0.2, 0.1], [0.1, 0.2, 0.7])))
    assert re.search(
        "count as one category: ('[Aa]{2}',? ?){3}", notices(kerntest.json(*arguments))
    )
    found = kerntest.json(*arguments, "--categorical", "c")
    assert (found["differing"], found["notices"]) == (["c"], [])


@pytest.mark.parametrize(
    ("letters", "flags"), [("FNT", []), ("TtF", ["--categorical", "c"]), ("TYN", [])]
)
def test_letters_are_not_all_true_or_false(letters, flags, kerntest, tables, rng):
    x, y = (drawn(rng, letters, shares) for shares in ([0.7, 0.1, 0.2], [0.1, 0.7, 0.2]))
    assert kerntest.json(*tables(x, y), *flags)["differing"] == ["c"]


def test_two_values_that_differ_only_in_case_can_split_a_file(kerntest, rng):
    pd.DataFrame({"a": rng.normal(size=ROWS), "g": drawn(rng, ["Aa", "aa"])}).to_csv("x.csv")
    found = kerntest.json("compare", "x.csv", "--by", "g")
    assert {each["name"] for each in found["samples"]} == {"g = Aa", "g = aa"}


def censored(values, low=-np.inf, high=np.inf):
    return [f"<{low}" if v < low else f"> {high}" if v > high else f"{v:.2f}" for v in values]


@pytest.mark.parametrize(("centre", "limit"), [(-0.4, {"low": 0.5}), (2.4, {"high": 15})])
def test_a_value_beyond_a_limit_is_not_missing(centre, limit, kerntest, tables, rng):
    x, y = (censored(rng.lognormal(each, size=ROWS), **limit) for each in (1, centre))
    found = kerntest.json(*tables(x, y))
    assert found["differing"] == ["c"]
    assert [each["missing"] for each in found["samples"]] == [{}, {}]
    assert ("below 0.5 counts as 0.45" if "low" in limit else "15 counts as 15.5") in notices(found)


@pytest.mark.parametrize("other", [{"low": 0.1}, {}])
def test_a_finer_instrument_is_no_difference(other, kerntest, tables, rng):
    values = rng.lognormal(-0.4, size=ROWS).round(2)
    arguments = tables(censored(values, low=0.5), censored(values, **other))
    assert kerntest.json(*arguments, "--columns", "c")["pvalue"] == 1


def test_one_high_limit_hides_no_other_value(kerntest, tables, rng):
    x, y = (censored(rng.lognormal(each, size=ROWS)) for each in (0, 1))
    assert kerntest.json(*tables(["<500", *x], y))["differing"] == ["c"]


def test_bands_with_open_ends_are_categories(kerntest, tables, rng):
    x, y = (drawn(rng, ["<18", ">=18"], shares) for shares in ([0.2, 0.8], [0.6, 0.4]))
    assert re.search(r"\d% (<|>=)18", kerntest.text(*tables(x, y)))


@pytest.mark.parametrize(
    "spell",
    ["192.168.178.{}".format, "192.168.001.{:03d}".format, "1.{}.100".format, "089 {}0000".format],
)
def test_addresses_and_versions_are_text(spell, kerntest, tables, rng):
    usual = list(map(spell, range(101, 121)))
    arguments = tables(drawn(rng, usual), drawn(rng, usual + [spell(7)] * 9))
    assert f"% {spell(7)}" in kerntest.text(*arguments)


def test_billions_with_dots_are_numbers(kerntest, tables, rng):
    values = rng.integers(10**9, 10**11, ROWS)
    spelt = [f"{each:,}".replace(",", ".") for each in values]
    assert kerntest.json(*tables(values, spelt), "--columns", "c")["pvalue"] == 1


@pytest.mark.parametrize(
    "fault", [lambda: [][0], lambda: np.zeros(2) + np.zeros(3), lambda: int("x"), lambda: 1 / 0]
)
def test_a_fault_of_our_own_has_status_3(fault, kerntest, tables, monkeypatch):
    monkeypatch.setattr(SharedColumns, "choose", lambda *arguments: fault())
    status, out, err = kerntest(*tables([1.5, 2, 2], [3.5, 4, 4]), "--fail-on-reject")
    assert (status, out) == (3, "")
    assert "a fault in kerntest" in err
