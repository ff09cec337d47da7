"""What the commands say of real tables."""

import base64
import math
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from kerntest import compare_models
from kerntest.cli import report, terminal

HOSTILE = ["<script>document.title='owned'</script>", "$x^$", "=cmd()", "\x1b[2J{{7*7}}", "^.*$"]


@pytest.fixture
def people(kerntest, rng):
    def people(name, count=200, **columns):
        usual = {"age": rng.integers(18, 80, count), "pay": rng.lognormal(8, 1, count)}
        frame = pd.DataFrame(usual | {"team": rng.choice(list("abc"), count)} | columns)
        frame.to_csv(name, index=False)
        return frame

    return people


def test_names_the_columns_that_differ(kerntest, people, rng):
    people("a.csv", ok=rng.random(200) < 0.9, old=1)
    people("b.csv", ok=rng.random(200) < 0.4, team=rng.choice(list("abcddd"), 200))
    found = kerntest.json("compare", "a.csv", "b.csv")
    assert sorted(found["differing"]) == ["ok", "team"]
    assert found["columns"] == ["age", "pay", "team", "ok"]
    assert found["left_out"] == {"old": "not in every file"}
    assert "Not in every file, so left out: 'old'" in " ".join(found["notices"])
    assert {"statistic", "pvalue", "log_pvalue", "reject", "alpha", "method"} < set(found)
    text = kerntest.text("compare", "a.csv", "b.csv")
    assert re.search(r"^The samples differ .* is large.* team <= 0.001 0% d [45][\d.]+% d", text)
    assert kerntest("compare", "a.csv", "b.csv", "--fail-on-reject")[0] == 1
    assert kerntest.json("compare", "a.csv", "b.csv", "--alpha", 0.0005)["reject"]
    assert kerntest.json("compare", "a.csv", "b.csv", "--method", "ks")["method"] == "ks"


def test_no_finding_is_not_sameness(kerntest, people):
    people("a.csv")
    text = kerntest.text("compare", "a.csv", "a.csv", "--fail-on-reject")
    assert text.startswith("No difference was detected (p = 1, at level 0.05). That does not rule")
    assert "same" not in text


def test_columns_that_separate_any_two_exports_are_left_out(kerntest, people, rng):
    for name, start in (("a.csv", 0), ("b.csv", 200)):
        rows = start + np.arange(200)
        people(
            name,
            line=rows,
            ticket=rng.permutation(rows),
            userId=rng.choice(10_000 * rows, 200),
            token=[rng.bytes(8).hex() for _ in rows],
            comment=[f"the parcel number {row} came late" for row in rows],
            when=pd.to_datetime(rows, unit="h"),
            created_at=1_700_000_000 + rng.integers(100, size=200) + start,
            day=20260101 + start + rng.integers(28, size=200),
            nothing=None,
            store_id=rng.integers(4, size=200),
            salary=np.sort(rng.choice(90_000, 200, replace=False)),
        )
    found = kerntest.json("compare", "a.csv", "b.csv")
    assert found["columns"] == ["age", "pay", "team", "store_id", "salary"]
    assert found["left_out"] == {
        "line": "row numbers",
        **dict.fromkeys(["ticket", "userId", "token"], "identifiers"),
        "comment": "free text",
        **dict.fromkeys(["when", "created_at", "day"], "dates or times"),
        "nothing": "no values",
    }
    assert "'comment' (free text)" in found["notices"][1]
    forced = kerntest.json(
        "compare", "a.csv", "b.csv", "--columns", "AGE,when", "--columns", "line"
    )
    assert sorted(forced["differing"]) == ["line", "when"]
    fewer = kerntest.json("compare", "a.csv", "b.csv", "--exclude", "age,pay,salary")
    assert fewer["columns"] == ["team", "store_id"]


@pytest.mark.slow
def test_random_halves_keep_the_level(kerntest, rng):
    frame = pd.DataFrame(rng.exponential(size=(60, 4)).round(1), columns=list("abcd"))
    frame = frame.assign(id=range(60), e=rng.choice(["x", "y", "z", None], 60))
    frame.loc[:9, "a"] = None
    rejections, trials = 0, 100
    for _ in range(trials):
        frame.assign(half=rng.permutation(60) % 2).to_csv("a.csv", index=False)
        rejections += kerntest.json("compare", "a.csv", "--by", "half")["reject"]
    assert rejections / trials <= 0.05 + 3 * math.sqrt(0.0475 / trials)


def test_missing_cells_are_counted_and_tested(kerntest, people, rng):
    people("a.csv")
    people("b.csv", pay=np.where(np.arange(200) % 5, rng.lognormal(8, 1, 200), np.nan))
    found = kerntest.json("compare", "a.csv", "b.csv")
    assert (found["differing"], found["n_used"]) == (["pay"], 400)
    assert found["samples"][1]["missing"] == {"pay": 40}
    assert "20% missing" in kerntest.text("compare", "a.csv", "b.csv")


def test_stray_words_do_not_turn_numbers_into_categories(kerntest, people):
    people("a.csv", size=[1, 2, "3+", "many"] * 50)
    frame = people("b.csv", size=[1, 2, "3+", "many"] * 50).astype({"pay": object})
    frame.loc[[3, 9], "pay"] = "pending", "late"
    frame.to_csv("b.csv", index=False)
    text = kerntest.text("compare", "a.csv", "b.csv")
    assert "2 cells of the column 'pay' could not be read, such as 'late', 'pending'" in text
    assert "'size' mixes 200 numbers with 200 cells of text, and was read as categories" in text


@pytest.mark.parametrize("slip", ["Rome.", "Rome,", "rome ;", "Rome’"])
def test_a_category_with_a_stray_mark_is_pointed_out(kerntest, people, rng, slip):
    blood = rng.choice(["A+", "A-", "A"], 200)
    towns = rng.choice(["Rome", "St. Gallen"], 200).tolist()
    people("a.csv", town=towns, blood=blood)
    people("b.csv", town=[*towns[1:], slip], blood=blood)
    (notice,) = kerntest.json("compare", "a.csv", "b.csv")["notices"]
    assert f"'town', 'Rome', '{slip}' count as separate categories" in notice


def test_lookalikes_are_not_left_out(kerntest, people, rng):
    people(
        "a.csv",
        version=rng.choice(["1.2.10", "1.3.11"], 200),
        band=rng.choice(["Decile 1", "Marketing 2", "Junior 3"], 200),
        dose=[*rng.normal(size=130), *["pending"] * 70],
        mass_index=rng.integers(18, 40, 200),
    )
    assert kerntest.json("compare", "a.csv", "a.csv")["left_out"] == {}


def test_huge_integers_keep_their_digits(kerntest, people, rng):
    people("a.csv", big=2**62 + rng.integers(20, size=200))
    people("b.csv", big=2**62 + 10 + rng.integers(20, size=200))
    assert kerntest.json("compare", "a.csv", "b.csv")["differing"] == ["big"]


def test_groups(kerntest, people, rng):
    who = np.arange(10).repeat(20)
    for name in ("a", "b"):
        mood = rng.normal(size=10)[who] + 0.1 * rng.normal(size=200)
        people(f"{name}.csv", who=[f"{name}{each}" for each in who], mood=mood)
    plain = kerntest.json("compare", "a.csv", "b.csv", "--exclude", "who", "--no-serial")
    assert plain["differing"] == ["mood"]
    grouped = kerntest.json("compare", "a.csv", "b.csv", "--group", "who")
    assert (grouped["reject"], grouped["notices"]) == (False, [])
    people("c.csv", who="c", mood=0)
    assert "--group puts a whole sample in one group" in kerntest.error(
        "compare", "a.csv", "c.csv", "--group", "who"
    )


def test_independence(kerntest, people, rng):
    frame = people("a.csv")
    frame.assign(bonus=(frame.team == "b") + rng.normal(0, 0.3, 200)).to_csv("a.csv", index=False)
    text = kerntest.text("independence", "a.csv", "--x", "age,team", "--y", "bonus")
    assert text.startswith("The columns are dependent")
    assert "team bonus <= 0.00" in text
    assert "age bonus" not in text
    assert not kerntest.json("independence", "a.csv", "--x", "age", "--y", "pay")["reject"]
    assert "both name" in kerntest.error("independence", "a.csv", "--x", "age", "--y", "Age")


def test_features(kerntest, people, rng):
    people("a.csv", 600)
    people("b.csv", 600, pay=rng.lognormal(9, 1, 600))
    found = kerntest.json("features", "a.csv", "b.csv", "-k", 2, "--report", "out.html")
    assert found["differing"] == [found["columns"][found["selected"][0]]] == ["pay"]
    assert found["adjusted_pvalues"][0] == 2 * found["pvalues"][0]
    assert "-k is 9" in kerntest.error("features", "a.csv", "b.csv", "-k", 9)
    for arguments in (["a.csv", "b.csv", "-k", 2], ["--help"]):
        assert "use `kerntest compare`" in kerntest.text("features", *arguments)


def test_named_methods_warn_of_a_column_in_large_units(kerntest, people, rng):
    for name in ("a.csv", "b.csv", "c.csv"):
        people(name, score=rng.normal(size=200))
    compare = ["compare", "a.csv", "b.csv"]
    relate = ["independence", "a.csv", "--x", "score", "--y", "pay,team"]
    for command in (compare, relate):
        assert re.search("values of 'pay'.* auto", kerntest.text(*command, "--method", "agginc"))
    for command in (relate, [*compare, "--method", "ks"], ["models", "a.csv", "b.csv", "c.csv"]):
        assert "one scale" not in kerntest.text(*command)


def test_models_are_not_judged_by_the_column_of_largest_units(kerntest, people, rng):
    people("data.csv", score=rng.normal(size=200))
    people("near.csv", score=rng.normal(0.1, size=200))
    people("far.csv", score=rng.normal(3, size=200))
    found = kerntest.json("models", "data.csv", "far.csv", "near.csv", "--report", "out.html")
    assert (found["best"], found["worse"]) == ("near.csv", ["far.csv"])
    assert "still differs" in kerntest.text("models", "data.csv", "far.csv", "--method", "closest")
    assert "needs at least 2" in kerntest.error("models", "data.csv", "far.csv")


def test_models_scales_heavy_tails_as_the_library_does(kerntest, rng):
    samples = {name: rng.standard_cauchy((150, 2)) for name in ("data.csv", "a.csv", "b.csv")}
    for name, rows in samples.items():
        pd.DataFrame(rows, columns=["u", "v"]).to_csv(name, index=False)
    found = kerntest.json("models", *samples)
    expected = compare_models(samples.pop("data.csv"), samples, standardise=True, rng=0)
    assert found["statistics"] == pytest.approx(expected.statistics, rel=1e-3)


def test_methods(kerntest):
    assert {"auto", "ost", "fuse"} < set(kerntest.json("methods")["two_sample"])
    assert kerntest.text("methods").startswith("kerntest compare agginc MMDAggInc")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("a.csv nowhere.csv", "nowhere.csv does not exist"),
        ("a.csv .", "is a folder"),
        ("a.csv", "two or more files, or one file and --by"),
        ("- -", "Only one file"),
        ("a.csv --by one", "2 to 100 values, and 'one' has '1'"),
        ("a.csv --by tema", "Did you mean 'team'"),
        ("a.csv a.csv --exclude age,pay,team,one", "No column is left"),
        ("a.csv a.csv --method otz", "Choose from"),
        ("a.csv a.csv --alpha 5", "between 0 and 1"),
        ("a.csv a.csv --report no/such/out.html", "cannot be written"),
        ("a.csv a.csv --report .", "cannot be written"),
        ("a.csv a.csv --report ./a.csv", "would overwrite an input"),
    ],
)
def test_a_bad_call_gets_one_message(arguments, cause, kerntest, people):
    people("a.csv", one=1)
    assert cause in kerntest.error("compare", *arguments.split())
    assert [path.name for path in Path().iterdir()] == ["a.csv"]


def test_a_full_disk_leaves_the_old_report(kerntest, people, monkeypatch):
    def fill_up(path, text, **options):
        path.write_bytes(text[:50].encode())
        raise OSError(28, "No space left on device")

    people("a.csv")
    Path("out.html").write_text("old")
    monkeypatch.setattr(report.Path, "write_text", fill_up)
    assert "No space" in kerntest.error("compare", "a.csv", "a.csv", "--report", "out.html")
    assert Path("out.html").read_text() == "old"
    assert len(list(Path().iterdir())) == 2


@pytest.fixture
def hostile_page(kerntest, rng):
    for name, shift in (("_$a^$.csv", 0), ("<b>.csv", 2)):
        frame = pd.DataFrame(rng.normal(shift, size=(80, 5)), columns=HOSTILE)
        frame.assign(kind=rng.choice(HOSTILE[shift:], 80)).to_csv(name, index=False)
    status, out, _ = kerntest("compare", "_$a^$.csv", "<b>.csv", "--report", "out.html")
    assert status == 0
    assert "\x1b" not in out
    assert r"\x1b[2J{{7*7}}" in out
    return Path("out.html").resolve()


def test_users_text_stays_text(hostile_page):
    page = hostile_page.read_text()
    assert not re.search("<script|<b>|https?:", page)
    pictures = [base64.b64decode(each).decode() for each in re.findall('base64,([^"]+)', page)]
    findings = page.count('<figure class="finding">')
    assert findings >= 5
    assert len(pictures) == findings + 8
    assert all("_$a^$.csv" in each and "<script" not in each for each in pictures)


def test_the_report_in_a_browser(hostile_page, tmp_path):
    browser = next(filter(None, map(shutil.which, ["chromium", "google-chrome"])), None)
    if browser is None:
        pytest.skip("needs Chromium")
    probe = "<script>onload = () => document.body.id = [...document.images].filter(i => i.naturalWidth).length</script>"  # noqa: E501
    # Without the policy that forbids scripts, the escaping alone must keep the page inert.
    hostile_page.write_text(re.sub("<meta http-equiv.*>", probe, hostile_page.read_text()))
    flags = ["--headless", "--no-sandbox", f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"]
    shown = subprocess.check_output(
        [browser, *flags, hostile_page.as_uri()], text=True, timeout=120
    )
    assert f'<body id="{shown.count("<img ")}">' in shown
    assert "<code>&lt;script&gt;document.title='owned'&lt;/script&gt;</code>" in shown
    assert "<title>kerntest: The samples differ" in shown
    assert "<figcaption>&lt;script&gt;document.title='owned'&lt;/script&gt;" in shown


def test_progress_shows_only_on_a_terminal(kerntest, people, monkeypatch):
    people("a.csv", 3000)
    monkeypatch.setattr(terminal, "PATIENCE", 0)
    assert kerntest("compare", "a.csv", "a.csv")[2] == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert re.search("(?s)Reading a.csv.*Testing", kerntest("compare", "a.csv", "a.csv")[2])


def test_help_loads_no_heavy_package():
    command = [sys.executable, "-X", "importtime", "-m", "kerntest", "compare", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--fail-on-reject" in done.stdout
    assert not re.search(r"\b(polars|matplotlib|h5py|cvxpy|scipy\.stats)\b", done.stderr)
