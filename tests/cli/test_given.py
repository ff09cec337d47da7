"""--given, and --group in `kerntest independence`."""

from pathlib import Path

import numpy as np
import polars as pl
import pytest


@pytest.fixture(autouse=True)
def files(kerntest, rng):
    tables = []
    for name, mean_age, raised in [("a", 40, 0), ("b", 48, 4)]:
        age = rng.normal(mean_age, 10, 300)
        columns = {
            "age": age,
            "pressure": 90 + 0.7 * age + rng.normal(0, 6, 300),
            "reach": 60 - 0.4 * age + rng.normal(0, 4, 300),
            "pulse": rng.normal(70 + raised, 8, 300),
            "site": rng.choice(["north", "south", "west"], 300),
            "unit": "mmHg",
        }
        tables.append(pl.DataFrame(columns))
        tables[-1].write_csv(f"{name}.csv")
    pl.concat([t.with_columns(arm=pl.lit(n)) for t, n in zip(tables, "ab", strict=True)]).write_csv(
        "both.csv"
    )


def test_compare_names_what_still_differs(kerntest):
    flags = ("--given", "age,site", "--alpha", 0.01)
    found = kerntest.json("compare", "a.csv", "b.csv", *flags)
    assert (found["differing"], found["given"], found["exact"]) == (
        ["pulse"],
        ["age", "site"],
        False,
    )
    assert len(found["column_pvalues"]) == len(found["columns"])
    assert found["findings"][0]["text"].startswith(
        "Given `age` and `site`, `pulse` is higher in b.csv"
    )
    text = kerntest.text("compare", "both.csv", "--by", "arm", *flags, "--report", "page.html")
    assert "The samples differ, given 'age', 'site' (p" in text
    assert "asymptotic" in Path("page.html").read_text(encoding="utf-8")


def test_independence_given_a_number_or_a_category(kerntest):
    call = ("independence", "a.csv", "--x", "pressure", "--y", "reach", "--alpha", 0.01)
    assert "No dependence was detected, given 'age'" in kerntest.text(*call, "--given", "age")
    found = kerntest.json(*call, "--given", "site")
    assert (found["reject"], found["exact"], found["columns"]) == (
        True,
        True,
        ["pressure", "reach"],
    )


def test_categories_of_one_row_are_not_one_category(kerntest, rng):
    site = np.append(np.arange(100).repeat(2), 100 + np.arange(150))
    x, y = rng.normal(size=250)[site] + 0.3 * rng.normal(size=(2, 350))
    arm = np.append(np.tile(["a", "b"], 100), np.where(x[200:] > 0, "a", "b"))
    columns = {"x": x, "y": y, "arm": arm, "site": [f"s{each}" for each in site]}
    pl.DataFrame(columns).sample(350, shuffle=True, seed=0).write_csv("sites.csv")
    for call in ("independence sites.csv --x x --y y", "compare sites.csv --by arm"):
        found = kerntest.json(*call.split(), "--given", "site", "--alpha", 0.01)
        assert (found["reject"], found["exact"], found["n_used"]) == (False, True, 200)


def test_a_constant_changes_nothing(kerntest):
    call = ("compare", "a.csv", "b.csv", "--columns", "pulse,site")
    plain, found = (
        kerntest.json(*call),
        kerntest.json(*call, "--given", "unit", "--report", "r.html"),
    )
    assert "constant" in found.pop("notices")[-1]
    assert found.items() <= plain.items()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("independence a.csv --x age --y pulse --given age", "both tested and given"),
        ("compare a.csv b.csv --columns age,pulse --given age", "both tested and given"),
        ("compare both.csv --by arm --given arm", "--by and --given both name 'arm'"),
        ("compare a.csv b.csv --given agee", "Did you mean 'age'"),
        ("compare a.csv b.csv --given age --method ks", "--given works only with --method auto"),
        ("compare a.csv b.csv --given age --group site", "3 groups: too few"),
        ("compare a.csv b.csv --given age --tolerance 0.1", "not work with --tolerance"),
        ("independence a.csv --x age --y pulse --group unit", "form 1 group"),
    ],
)
def test_refusals(kerntest, call, message):
    assert message in kerntest.error(*call.split())


def test_independence_permutes_whole_groups(kerntest, rng):
    person = np.tile(np.arange(12), 20)
    x, y = rng.normal(size=(2, 12))[:, person] + 0.2 * rng.normal(size=(2, 240))
    pl.DataFrame({"x": x, "y": y, "person": person}).write_csv("visits.csv")
    call = ("independence", "visits.csv", "--x", "x", "--y", "y", "--alpha", 0.01)
    assert kerntest.json(*call, "--no-serial", "--no-group")["reject"]
    assert not kerntest.json(*call, "--group", "person")["reject"]
