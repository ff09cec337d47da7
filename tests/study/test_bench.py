"""A method's benchmark: its verdicts, its safety from the method, its record and its files."""

import json
import re
import shutil
import subprocess
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from kerntest.study import store
from kerntest.study.bench import scores, series
from kerntest.study.bench.in_python import InPython
from kerntest.study.bench.series import Series
from kerntest.study.bench.trials import FEWEST_TRIALS, Draws, run_task
from kerntest.study.planning.bench import PARTS, BenchJobs
from kerntest.study.planning.datasets import dataset_file
from kerntest.study.planning.reports import Reports
from kerntest.study.questions import create_method, run_test
from kerntest.study.report.curves import Results
from kerntest.study.report.records import Cell, Record
from kerntest.study.report.verdicts import decide
from kerntest.study.seeds import generator_for
from kerntest.study.summaries import Summary
from kerntest.study.table import CsvTable

QUICK = ("--config", "scale=quick")
FEW = "bench={problems: [blobs, scale, digits], time_limit: 1}"
MOODY = """
import os, time
import kerntest
from kerntest.methods import TwoSampleMethod
from kerntest.results import SampleResult

class Moody(TwoSampleMethod):
    def run(self, x, y, /, *, alpha, rng):
        if len(x) == 11:
            raise kerntest.InputError("It needs <b>12</b> rows.")
        if len(x) == 13:
            os._exit(9)
        time.sleep(100 * (len(x) == 14))
        pvalue = 1 / (len(x) - 12) * rng.random()
        return SampleResult.from_pvalue(0.0, pvalue, alpha=alpha, method=self.name, n_used=1)
"""


def made(rate, trials=2000, case="c", method="m", status="done"):
    pvalues = np.where(np.arange(trials) < rate * trials, 0.01, 0.5)
    about = {"alpha": 0.05, "message": "", "first_draw": 0.0, "seconds": np.ones(3)}
    return Series(case=case, method=method, status=status, pvalues=pvalues, **about)


@pytest.mark.parametrize(
    ("second", "level"),
    [
        (made(0.05), "holds"),
        (made(0.05, 100), "inconclusive"),
        (made(0.1), "fails"),
        (made(0, 0, status="refused"), "holds"),
        (made(0, 0, status="timed out"), "inconclusive"),
        (made(1, 20, status="crashed"), "fails"),
    ],
)
def test_the_level_is_that_of_the_worst_problem(second, level):
    assert scores.level_of([made(0.04), replace(second, case="d")]) == level


def test_a_method_whose_level_fails_has_no_rank_and_no_answer_counts_as_zero():
    rates = {"liar": (1, 1, 1), "weak": (0.05, 0.4, 0.4), "picky": (0.05, 0.7, None)}
    trials = {
        (case, method): made(rate or 0, case=case, status="done" if rate else "refused")
        for method in rates
        for case, rate in zip("nab", rates[method], strict=True)
    }
    rows = scores.standings(trials, rates, [{"name": "n"}], [{"name": "a"}, {"name": "b"}])
    found = [(row["method"], row["rank"], row["power"]) for row in rows]
    assert found == [("weak", 1, 0.4), ("picky", 2, 0.35), ("liar", None, 1)]


def test_pairing_shows_a_small_gap_and_equal_methods_seldom_win(rng):
    def powers(*rates):
        return {str(case): made(rate, 200, str(case)) for case, rate in enumerate(rates)}

    found = scores.against_rival(powers(0.55, 0.5, 0.45), powers(0.5, 0.5, 0.5))
    assert list(found.values()) == ["wins", "ties", "loses"]

    def alike(trials):
        drawn = powers(*[0] * 10).items()
        return {case: replace(each, pvalues=rng.random(trials) / 10) for case, each in drawn}

    for trials in (200, 10):
        runs = [scores.against_rival(alike(200), alike(trials)) for _ in range(60)]
        assert sum(set(each.values()) != {"ties"} for each in runs) <= 8


def test_a_published_power_has_its_rounding():
    ours = {"a": made(0.995, 200), "b": made(0.7, 200), "c": made(0.7, 200)}
    cases = [{"name": n, "published": p} for n, p in zip("abc", (1.0, 0.9, 0.5), strict=True)]
    assert scores.against_published(ours, cases) == {"a": "ties", "b": "loses", "c": "wins"}


def test_a_refusal_a_crash_or_a_hang_ends_only_its_problem(folder_at, tmp_path, monkeypatch):
    folder_at(tmp_path).write("methods/two_sample/moody.py", MOODY)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("kerntest.study.bench.in_python.FIRST_CALL", 0.5)

    def task(n, budget=None):
        point = {"n": n, "m": n, "kind": "tied"}
        case = {"name": "c", "question": "two_sample", "problem": "equal_samples", "point": point}
        return {"case": case | {"dataset": None}, "trials": 8, "budget": budget}

    tasks = [*map(task, (20, 11, 12, 13, 14, 20)), task(20, budget=1e-9)]
    draws = [Draws.of(each["case"], 0, {}) for each in tasks]
    entrant = {"label": "moody", "method": "moody", "options": {}, "tasks": tasks}
    with closing(InPython(entrant, 0.05, 1, draws[0])) as runner:
        found = [run_task(runner, "moody", *each, 0.05) for each in zip(tasks, draws, strict=True)]
    statuses = ["done", "refused", "crashed", "crashed", "timed out", "done", "done"]
    assert [each.status for each in found] == statuses
    assert "ZeroDivisionError" in found[2].message
    assert "status 9" in found[3].message
    np.testing.assert_array_equal(found[0].pvalues, found[5].pvalues)
    np.testing.assert_array_equal(found[6].pvalues, found[0].pvalues[:FEWEST_TRIALS])


# The record


@pytest.fixture(scope="module")
def recorded(root):
    return series.read([root / "data" / "rivals.h5"])


def test_the_record_is_small_and_serves_every_rival(plan_with, root):
    assert (root / "data" / "rivals.h5").stat().st_size < 5_000_000
    plan = plan_with(scale="full")
    assert plan.figures["leaderboard"].tests == [root / "data" / "rivals.h5"]
    for question in plan.bench.suite.questions:
        files = BenchJobs(plan.bench, f"{question}/auto").trials[1:]
        assert {file.parts[-4:-2] for file in files} == {("method", "auto")}


@pytest.mark.parametrize(
    "question", ["two_sample", "independence", "goodness_of_fit", "conditional"]
)
def test_todays_code_makes_the_recorded_draws_and_pvalues(plan_with, recorded, question):
    """If this fails after a deliberate change, record the rivals again: see docs/bench.md."""
    suite = plan_with(scale="full").bench.suite
    for case in suite.cases(question, *PARTS):
        name = case["dataset"]
        draws = Draws.of(case, 0, {name: dataset_file(name, suite.run)} if name else {})
        rivals = [each for each in recorded.values() if each.case == case["name"]]
        assert [each.first_draw for each in rivals] == pytest.approx(
            [draws.first] * len(rivals), 1e-4
        )
        for each in rivals:
            entry = suite.entry(each.method)
            method = create_method(question, entry["method"], entry["options"])
            # Optimisers amplify another processor's rounding.
            is_repeatable = not (method.extra or hasattr(method, "steps"))
            if is_repeatable and len(each.pvalues) and np.median(each.seconds) < 0.05:
                for trial in {0, len(each.pvalues) - 1} if case["set"] == "level" else {0}:
                    rng = generator_for(draws.seed(trial), each.method)
                    pvalue = run_test(method, draws[trial], 0.05, rng)["pvalue"]
                    assert pvalue == pytest.approx(each.pvalues[trial], abs=0.02), (case, entry)


@pytest.mark.parametrize(
    ("settings", "run"),
    [
        ({"trials": 50}, set()),
        ({"trials": 500}, {"ks leaderboard", "ks published"}),
        ({"seed": 1}, {"ks level", "ks leaderboard", "ks published"}),
        (
            {"problems": [{"problem": "diff_var", "parameters": {"n": 9, "deviation": 2}}]},
            {"ks own"},
        ),
        (
            {"problems": ["blobs"], "rivals": [{"method": "me", "options": {"features": 2}}]},
            {"me.features_2 level", "me.features_2 leaderboard"},
        ),
    ],
)
def test_a_rival_runs_only_where_the_record_cannot_serve(plan_with, settings, run):
    chosen = {"rivals": ["ks"]} | {k: v for k, v in settings.items() if k in ("rivals", "problems")}
    plan = plan_with(bench=chosen, **{k: v for k, v in settings.items() if k not in chosen})
    files = [file for file in BenchJobs(plan.bench, "gamma").trials if "rival" in file.parts]
    found = {f"{file.parts[-3]} {file.stem}" for file in files}
    assert {each for each in found if each.startswith(("ks", "me"))} == run


@pytest.mark.parametrize(
    ("target", "chosen", "message"),
    [
        ("agginx", {}, "Did you mean 'agginc'"),
        ("independence/ks", {}, "method"),
        ("ks", {"rivals": ["fuze"]}, "Did you mean 'fuse'"),
        ("ks", {"problems": ["blobz"]}, "Did you mean 'blobs'"),
        ("ks", {"problems": ["joint_2d"]}, "asks the question 'two_sample'"),
        ("ks", {"problems": [{"problem": "diff_var"}]}, "do not fit the problem"),
        ("ks", {"time_limit": 0}, "bench.time_limit"),
    ],
)
def test_a_wrong_choice_is_named(plan_with, target, chosen, message):
    with pytest.raises(ValueError, match=message):
        BenchJobs(plan_with(bench=chosen).bench, target).job()


@pytest.mark.parametrize(("own", "verdict"), [((0.03, 0.8), "holds"), ((0.2, 0.3), "fails")])
def test_the_leaderboards_claims_can_hold_and_fail(plan_with, tmp_path, own, verdict):
    plan = plan_with(bench={"rivals": ["auto", "ks", "agginc"]})
    figure, rates = plan.figures["leaderboard"], {"auto": own, "ks": (1, 1), "agginc": (0.03, 0.5)}
    trials = [
        # In one question only, so that `auto` keeps a rank in the others.
        made(
            0.03 if is_null and method == "auto" and board["title"] != "Goodness of fit" else rate,
            1000,
            case["name"],
            method,
        )
        for board in figure.spec["options"]["boards"]
        for case in board["cases"]
        for method in board["methods"]
        for is_null in [case["set"] == "level"]
        for rate in [rates[method][not is_null]]
    ]
    store.write(tmp_path / "t.h5", series.STAGE, {}, (each.cell for each in trials))
    inputs = type("Inputs", (), {"tests": [tmp_path / "t.h5"]})
    Summary.find("leaderboard").summarise(figure.table_job(), inputs).write(tmp_path / "t.csv")
    shown = {"job": figure.spec, "table": CsvTable.read(tmp_path / "t.csv")}
    cells = [
        Cell(each.case, {"method": each.method}, 0, {"reject": each.rejects}) for each in trials
    ]
    results = Results(Record(paper="", figures={"leaderboard": shown}, cells=cells), {})
    claims = Reports(plan).papers["leaderboard"].paper.claims
    assert [decide(claim.condition(results)) for claim in claims] == [verdict] * 3


# From one command


@pytest.fixture
def folder(root, folder_at, tmp_path):
    """The methods of docs/extending.md, and one whose observed statistic is tripled."""
    folder, page = folder_at(tmp_path), (root / "docs" / "extending.md").read_text()
    for name, text in re.findall(r"^`([\w./]+)`\n\n```\w+\n(.*?)^```", page, re.M | re.S):
        if name != "config/config.yaml":
            folder.write(name, text)
    honest = (tmp_path / "methods/two_sample/mean_gap.py").read_text()
    tripled = honest.replace("        return", "        gaps[0] *= 3\n        return")
    folder.write("methods/two_sample/tripled.py", tripled)
    return folder


def summary_of(folder, method):
    return json.loads((folder.path / f"figures/bench/{method}.json").read_text())


@pytest.mark.slow
def test_a_tripled_statistic_fails_and_is_never_ranked(folder):
    folder.write("config/style.yaml", "methods: {tripled: {label: '<i>3 & 50% _more'}}")
    targets = [
        "figures/bench/mean_gap.html",
        "figures/bench/tripled.html",
        "figures/leaderboard.pdf",
    ]
    call = (
        *targets,
        "figures/leaderboard/claims.md",
        *QUICK,
        FEW,
        "add_methods={leaderboard: [tripled]}",
    )
    folder.output(*call)
    honest, tripled = summary_of(folder, "mean_gap"), summary_of(folder, "tripled")
    assert (honest["level"], tripled["level"]) == ("inconclusive", "fails")
    assert honest["rivals_run_here"] == {}
    [own] = (row for row in tripled["standings"] if row["method"] == "tripled")
    assert own["rank"] is None
    assert not any("wins" in row for row in tripled["standings"])
    rows = CsvTable.read(folder.path / "figures/leaderboard.csv").where(method="tripled")
    assert {(row["valid"], row["level"], row.get("rank")) for row in rows} == {
        (False, "fails", None)
    }
    assert "<i>" not in (folder.path / "figures/bench/tripled.html").read_text()

    trials = CsvTable.read(folder.path / "figures/bench/mean_gap.csv").where(problem="digits")
    [digits] = (row for row in honest["power_by_problem"] if row["name"] == "digits")
    assert np.mean(trials.column("reject")) == digits["rejection_rate"]
    assert len(trials.column("pvalue_auto")) == digits["trials"] == 20
    if shutil.which("pdflatex"):
        body = r"\usepackage{booktabs}\begin{document}\input{figures/bench/tripled}\end{document}"
        folder.write("paper.tex", r"\documentclass{article}" + body)
        command = ["pdflatex", "-halt-on-error", "paper"]
        subprocess.run(command, cwd=folder.path, check=True, capture_output=True)

    folder.edit("methods/two_sample/mean_gap.py", "99", "199")
    planned = folder.output(*call, "--dry-run")
    assert set(re.findall(r"(?:label|target|figure)=(\w+)", planned)) == {"mean_gap"}


@pytest.mark.slow
def test_a_rule_that_fails_on_one_problem_goes_on(folder):
    mood = "        assert len(x) != 30, 'not <30>'\n        started ="
    folder.edit("welch.py", "        started =", mood)
    folder.edit("welch.py", "counter() - started", "counter() - started + 2 * (len(x) == 40)")
    folder.output("figures/bench/welch.html", *QUICK, "trials=10", FEW)
    summary = summary_of(folder, "welch")
    statuses = {row["name"]: row["status"] for row in summary["power_by_problem"]}
    assert statuses == {"blobs": "crashed", "digits": "timed out", "scale": "done"}
    assert "not &lt;30&gt;" in (folder.path / "figures/bench/welch.html").read_text()
    assert all(row["seconds"] for row in summary["times"] if row["method"] == "welch")
    assert not list(folder.path.glob("results/**/arrays/*/*"))
