"""Pairs, several samples and `kerntest fit`, from files."""

import base64
import re
from pathlib import Path

import polars as pl
import pytest

from kerntest import goodness_of_fit, k_sample, two_sample


@pytest.fixture
def visits(kerntest, rng):
    level, ids = rng.normal(80, 15, 60), [f"P{each:02}" for each in range(60)]
    tables = [pl.DataFrame({"id": ids, "weight": rng.normal(level + gain)}) for gain in (0, 2)]
    for name, table in zip(("a.csv", "b.csv"), tables, strict=True):
        table.write_csv(name)
    return tables


@pytest.fixture
def doses(kerntest, rng):
    dose = rng.choice([5, 10, 20], 450)
    table = pl.DataFrame(
        {"dose": dose, "pain": rng.normal(-1.0 * (dose == 20)), "arm": rng.choice(["l", "r"], 450)}
    )
    table.write_csv("doses.csv")
    return table


def pictures_in(page):
    found = re.findall('base64,([^"]+)', Path(page).read_text())
    return [base64.b64decode(each).decode() for each in found]


def test_paired_and_key_give_the_librarys_answer(kerntest, visits):
    expected = two_sample(*visits, paired=True, rng=0)
    visits[1].with_columns(pl.col("id").str.to_lowercase()).reverse().write_csv("c.csv")
    pl.concat(each.with_columns(t=at) for at, each in enumerate(visits)).write_csv("long.csv")
    for arguments in (
        "a.csv b.csv --paired",
        "a.csv c.csv --key id",
        "long.csv --by t --key ID",
        "long.csv --by t --paired",
    ):
        found = kerntest.json("compare", *arguments.split())
        assert (found["statistic"], found["pairs"]) == (expected.statistic, 60)
    assert "or name it in --key" in kerntest.text("compare", "a.csv", "b.csv")
    assert "'id' is in another order" in kerntest.error("compare", "a.csv", "c.csv", "--paired")


def test_unmatched_and_repeated_keys_are_counted_and_named(kerntest, visits):
    strays = pl.DataFrame({"id": ["P07", "Z1", None], "weight": [1.0, 2, 3]})
    pl.concat([visits[1][2:], strays]).write_csv("b.csv")
    text = kerntest.text("compare", "a.csv", "b.csv", "--key", "id", "--report", "out.html")
    assert (
        "'id' makes 57 pairs. Left out: 1 key that a sample repeats ('P07'); 2 keys only in a.csv "
        "('P00', 'P01'); 1 key only in b.csv ('Z1'); 1 row of b.csv with no key."
    ) in text
    assert re.search(r"`weight` rose in \d+ of 57 pairs", text)
    assert "Change of weight from a.csv to b.csv" in pictures_in("out.html")[0]


def test_keys_match_however_a_number_is_spelt(kerntest, visits):
    visits[0].with_columns(id=pl.int_range(60).cast(pl.String).str.zfill(3)).write_csv("a.csv")
    visits[1].with_columns(id=pl.int_range(60).cast(pl.Float64)).reverse().write_parquet(
        "b.parquet"
    )
    assert kerntest.json("compare", "a.csv", "b.parquet", "--key", "id")["pairs"] == 60


@pytest.mark.parametrize("flags", [["--paired"], ["--key", "id"]])
def test_a_random_share_keeps_the_pairs(kerntest, visits, flags):
    found = kerntest.json("compare", "a.csv", "b.csv", "--max-rows", 30, *flags)
    assert 15 < found["pairs"] < 45
    assert found["changes"][0]["upper"] - found["changes"][0]["lower"] < 2


def test_by_and_files_give_the_librarys_answer(kerntest, doses):
    parts = [doses.filter(dose=each).drop("dose") for each in (5, 10, 20)]
    for at, part in enumerate(parts):
        part.write_csv(f"{at}.csv")
    by_column = kerntest.json("compare", "doses.csv", "--by", "dose")
    assert by_column["sample_names"] == ["dose = 5", "dose = 10", "dose = 20"]
    assert by_column["findings"][0]["sample"] == "dose = 20"
    assert (
        kerntest.json("compare", "0.csv", "1.csv", "2.csv")["statistic"]
        == k_sample(parts, rng=0).statistic
    )
    assert kerntest.json("compare", "doses.csv", "--by", "dose", "--given", "arm")["exact"]
    assert kerntest("compare", "doses.csv", "--by", "dose", "--fail-on-reject")[0] == 1


def test_the_samples_stand_side_by_side_and_stay_text(kerntest, doses):
    names = {5: "None", 10: "<script>$a^$", 20: "_high"}
    doses.with_columns(pl.col("dose").replace_strict(names)).write_csv("doses.csv")
    text = kerntest.text("compare", "doses.csv", "--by", "dose", "--report", "out.html")
    assert "`pain` is lower in dose = _high" in text
    assert f"dose = None {(doses['dose'] == 5).sum()} " in text
    assert "<script" not in Path("out.html").read_text()
    for picture in pictures_in("out.html")[-2:]:
        assert all(each in picture for each in ("dose = None", "&lt;script&gt;$a^$", "_high"))


def test_counts_of_several_samples(kerntest):
    Path("n.csv").write_text("site,plan,n\nA,x,200\nA,y,200\nB,x,190\nB,y,210\nC,x,100\nC,y,300\n")
    found = kerntest.json("compare", "n.csv", "--by", "site", "--counts", "n")
    assert (found["n_used"], found["findings"][0]["sample"]) == (1200, "site = C")


def test_fit_gives_the_librarys_answer_and_a_band(kerntest, rng):
    table = pl.DataFrame({"height": rng.normal(170, 7, 300).round(), "wait": rng.gamma(3, 2, 300)})
    table.write_csv("m.csv")
    found = kerntest.json("fit", "m.csv", "--model", "Normal", "--report", "out.html")
    assert found["statistic"] == goodness_of_fit(table, model="norm", rng=0).statistic
    assert found["differing"] == ["wait"]
    assert ["Where the model puts 95%" in each for each in pictures_in("out.html")] == [True] * 3
    flags = "--model gamma --known loc=0 --columns wait --resamples 99 --fail-on-reject"
    assert "loc=0, scale=" in kerntest.text("fit", "m.csv", *flags.split())
    assert "does not fit" in kerntest.text(
        "fit", "m.csv", "--model", "multivariate_normal", "--resamples", 99
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("compare a.csv doses.csv b.csv --paired", "--paired needs two samples"),
        ("compare doses.csv --by dose --key pain", "--paired needs two samples"),
        ("compare doses.csv --by dose --tolerance 0.1", "--tolerance needs two samples"),
        ("compare doses.csv --by dose --method fuse", "compares two samples"),
        ("compare doses.csv --by pain", "2 to 100 values"),
        ("compare a.csv --by id", "has under two rows"),
        ("compare doses.csv --by arm --paired", "name it in --key"),
        ("compare doses.csv --by arm --key dose", "makes 0 pairs"),
        ("features doses.csv --by dose -k 1", "exactly two values"),
        ("fit doses.csv --model nromal", "Did you mean normal?"),
        ("fit doses.csv --model norm --known mean=1", "--known names 'mean'"),
        ("fit doses.csv --model norm --known loc", "loc=0,scale=1"),
        ("fit doses.csv --model norm --columns arm", "tested on numbers"),
    ],
)
def test_bad_input(kerntest, visits, doses, arguments, message):
    assert message in kerntest.error(*arguments.split())
