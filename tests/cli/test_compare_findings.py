"""What `kerntest compare` says differs, and its verdicts under --tolerance."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd
import polars as pl
import pytest

from kerntest import two_sample
from kerntest.cli.verdicts import verdict_on
from kerntest.questions import two_sample as question

CODE = "`size` is -999 in 20 rows of b.csv (6.7%), and in none of a.csv."


@pytest.fixture
def write(kerntest, rng):
    def write(name, shift=0.0, codes=0, width=2):
        values = rng.normal(shift, size=(300, width))
        values[rng.choice(300, codes, replace=False), 0] = -999
        frame = pl.DataFrame(values, ["size", "weight"][:width], orient="row")
        frame.write_csv(name)
        return frame

    return write


def test_findings_lead_the_text_and_the_report(kerntest, write):
    write("a.csv")
    write("b.csv", codes=20)
    text = kerntest.text("compare", "a.csv", "b.csv", "--report", "out.html")
    assert re.match(rf"The samples differ \([^)]*\)\. - {re.escape(CODE)} \(p <?= 0\.0\d+\)", text)
    assert "6.67% at -999" in text
    page = Path("out.html").read_text()
    assert page.index("<code>size</code> is -999") < page.index("<img") < page.index("<table")

    found = kerntest.json("compare", "a.csv", "b.csv")
    first = found["findings"][0]
    assert first == {
        "sample": None,
        "columns": ["size"],
        "pvalue": first["pvalue"],
        "text": CODE,
        "kind": "value",
        "counts": [0, 20],
    }
    assert found["tolerance"] == 0 < found["effect_size_bound"] < found["effect_size"]
    assert f"With 95% confidence, it is at least {found['effect_size_bound']:.2g}." in text
    assert not [key for key in found if key.startswith("_")]


def test_findings_name_the_groups_of_one_file(kerntest, write):
    old, new = write("a.csv"), write("b.csv", codes=20)
    pl.concat([old.with_columns(run=1), new.with_columns(run=2)]).write_csv("both.csv")
    text = kerntest.text("compare", "both.csv", "--by", "run")
    assert "20 rows of run = 2 (6.7%), and in none of run = 1." in text


def test_the_tests_own_notice_joins_the_notes(kerntest, write):
    write("a.csv")
    frame = write("b.csv")
    pl.concat([frame, frame[:25]]).write_csv("b.csv")
    [notice] = kerntest.json("compare", "a.csv", "b.csv")["notices"]
    assert "25 rows of b.csv" in notice


@pytest.mark.parametrize(
    ("width", "explained", "said"), [(2, False, True), (2, True, False), (1, False, False)]
)
def test_a_difference_is_called_spread_only_for_want_of_better(
    kerntest, write, monkeypatch, width, explained, said
):
    def in_no_column(*arguments, run=question.answer):
        result = run(*arguments)
        return replace(result, differing=(), findings=result.findings * explained)

    write("a.csv", width=width)
    write("b.csv", shift=1, width=width)
    monkeypatch.setattr(question, "answer", in_no_column)
    assert ("No single column shows it" in kerntest.text("compare", "a.csv", "b.csv")) == said


def test_the_verdict_and_the_status_follow_the_tolerance(kerntest, write):
    write("a.csv")
    write("b.csv", shift=0.7)
    call = "compare", "a.csv", "b.csv", "--fail-on-reject", "--tolerance"
    status, out, _ = kerntest(*call, 0.1)
    assert status == 1
    assert re.match(r"The samples differ by more than the tolerance of 0.1 .*\n- `", out)

    text = kerntest.text(*call, 0.8, "--report", "out.html")
    assert text.startswith("The samples differ, but not demonstrably by more than the tolerance")
    assert "To see what differs, run this again without --tolerance." in text
    assert "no difference" not in (text + Path("out.html").read_text()).lower()
    found = kerntest.json(*call, 0.8)
    assert (found["reject"], found["findings"], found["tolerance"]) == (False, [], 0.8)

    text = kerntest.text("compare", "a.csv", "a.csv", "--tolerance", 0.1, "--fail-on-reject")
    assert text.startswith("The samples are not shown to differ by more than the tolerance of 0.1")


def test_rounding_keeps_the_bound_on_its_side_of_the_tolerance(rng):
    x, y = rng.normal(size=(2, 30))
    result = replace(two_sample(x, y + 9, tolerance=0.1, rng=0), effect_size_bound=0.1004)
    assert verdict_on(result)[1].endswith("at least 0.1004.")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        *((value, "not an effect size from 0 to below 1") for value in ("1", "-0.1", "nan", "5%")),
        ("0 --method ks", "--tolerance works only with --method auto"),
    ],
)
def test_a_bad_tolerance_is_refused_before_reading(kerntest, flags, cause):
    assert cause in kerntest.error("compare", "a.csv", "b.csv", "--tolerance", *flags.split())


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda t: t.drop(columns="b"), "x.csv has 1 column that not every file has: 'b'"),
        (lambda t: t.assign(c=1), "y.csv has 1 column that not every file has: 'c'"),
        (
            lambda t: pd.concat([t, t]).sample(frac=1, random_state=0),
            "y.csv holds each of its rows twice",
        ),
    ],
)
def test_a_broken_batch_trips_the_gate_and_leaves_the_verdict(kerntest, rng, spoil, fault):
    x, y = (pd.DataFrame(rng.normal(size=(200, 3)), columns=["a", "b", "d"]) for _ in "xy")
    x.to_csv("x.csv", index=False)
    spoil(y).to_csv("y.csv", index=False)
    status, out, _ = kerntest("compare", "x.csv", "y.csv", "--fail-on-reject", "--report", "r.html")
    assert (status, fault in out, "No difference" in out) == (1, True, True)
    found = kerntest.json("compare", "x.csv", "y.csv")
    assert (found["reject"], len(found["faults"])) == (False, 1)
    if "column" in fault:
        excluded = fault[-2]
        assert (
            kerntest("compare", "x.csv", "y.csv", "--fail-on-reject", "--exclude", excluded)[0] == 0
        )


def test_a_table_of_few_values_was_loaded_twice_only_if_its_order_repeats(kerntest, rng):
    x, y = (pd.DataFrame(rng.choice(["yes", "no"], (200, 2)), columns=["a", "b"]) for _ in "xy")
    x.to_csv("x.csv", index=False)
    for table, faults in (
        (pd.concat([y, y]), 1),
        (pd.concat([y, y]).sample(frac=1, random_state=0), 0),
    ):
        table.to_csv("y.csv", index=False)
        assert len(kerntest.json("compare", "x.csv", "y.csv")["faults"]) == faults
