"""The user's own code, files and style: what reruns, what is refused, and how it is drawn."""

import os
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from kerntest.methods import TwoSampleMethod
from kerntest.results import SampleResult
from kerntest.study import own
from kerntest.study.draws import Sampler, redraw
from kerntest.study.planning.figures import panels_of
from kerntest.study.plots._latex import tables
from kerntest.study.plots._style import Style
from kerntest.study.problems import Problem
from kerntest.study.questions import QUESTIONS
from kerntest.study.table import CsvTable

DIGEST = """
from kerntest.study.digests import code_digest
print(code_digest([], ["kerntest.study.own.problems.mine"]))
"""
IMPORTS = """import importlib
import pinned
from data import a
importlib.import_module("by_name")
def draw():
    import mine.inner.deep
"""
SOURCES = {
    "problems/mine.py": IMPORTS,
    "data.py": "from further import *",
    "further.py": "a = 1",
    "by_name.py": "a = 1",
    "elsewhere/mine/__init__.py": "a = 1",
    "elsewhere/mine/inner/deep.py": "from ..sibling import a",
    "elsewhere/mine/sibling.py": "a = 1",
    "elsewhere/mine/unused.py": "a = 1",
    "site-packages/pinned.py": "a = 1",
    "site-packages/a_pin-1.dist-info/METADATA": "Name: a-pin\nVersion: 1",
    "site-packages/a_pin-1.dist-info/top_level.txt": "pinned",
}


@pytest.mark.parametrize(
    ("file", "text", "counts"),
    [
        ("further.py", "a = 2", True),
        ("further.py", '"""Words."""\na = 1  # and more', False),
        ("by_name.py", "a = 2", True),
        ("elsewhere/mine/__init__.py", "a = 2", True),
        ("elsewhere/mine/sibling.py", "a = 2", True),
        ("elsewhere/mine/unused.py", "a = 2", False),
        ("site-packages/a_pin-1.dist-info/METADATA", "Name: a-pin\nVersion: 2", True),
    ],
)
def test_all_that_a_problem_imports_counts(folder_at, tmp_path, file, text, counts):
    def digest():
        paths = [tmp_path / "elsewhere", tmp_path / "site-packages", os.getenv("PYTHONPATH", "")]
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, paths))}
        return subprocess.check_output(
            [sys.executable, "-Pc", DIGEST], cwd=tmp_path, env=environment
        )

    folder = folder_at(tmp_path)
    for source in SOURCES.items():
        folder.write(*source)
    before = digest()
    folder.write(file, text)
    assert (digest() != before) is counts


@pytest.fixture
def sampler(monkeypatch):
    def of(draw, question="two_sample"):
        problem = Problem(module=f"{own.__name__}.problems.mine", QUESTION=question, draw=draw)
        monkeypatch.setattr(Problem, "find", lambda name: problem)
        return Sampler("mine")

    return of


def fixed(seed=0):
    return np.random.default_rng(seed).normal(size=9)


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda rng: {"x": fixed(), "y": fixed()}, "ignores `rng`"),
        (lambda rng: {"x": rng.permutation(fixed()), "y": fixed()}, "ignores `rng`"),
        (lambda rng: {"x": rng.random(9), "y": fixed(None)}, "anew for the same `rng`"),
        (lambda rng: {"x": rng.random(9), "y": [np.nan]}, "trial 0: `y` must be finite"),
    ],
)
def test_a_faulty_problem_is_refused(sampler, draw, message):
    with pytest.raises(ValueError, match=message):
        sampler(draw).check_randomness({})


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: {"x": fixed(), "y": rng.random(9)},
        lambda rng: dict.fromkeys("xy", rng.random(9) < 1e-9),
    ],
)
def test_a_fixed_reference_and_rare_events_pass(sampler, draw):
    sampler(draw).check_randomness({})
    assert redraw("mine", {}, trial=0)["y"].shape == (9, 1)


@pytest.mark.parametrize(
    ("question", "keys", "together"),
    [
        ("two_sample", ["x", "y"], False),
        ("independence", ["x", "y"], True),
        ("goodness_of_fit", ["x", "score"], True),
        ("conditional", ["x", "y", "given"], True),
    ],
)
def test_rows_are_shuffled_and_pairs_kept(sampler, question, keys, together):
    first, *others = (
        sampler(lambda rng: dict.fromkeys(keys, range(50)), question).draw(1, {}).values()
    )
    assert sorted(first.ravel()) == list(range(50)) != first.ravel().tolist()
    assert {np.array_equal(first, each) for each in others} == {together}


def answer(result):
    class Mine(TwoSampleMethod):
        def run(self, x, y, /, *, alpha, rng):
            return result(self)

    return QUESTIONS["two_sample"].answer(Mine(), {}, dict.fromkeys("xy", np.eye(2)), 0.05, None)


def made(statistic, pvalue):
    return SampleResult.from_pvalue(statistic, pvalue, alpha=0.05, method="mine", n_used=4)


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (lambda _: made(1, 1.5), "p-value is 1.5"),
        (lambda _: made(1, -0.1), "p-value is -0.1"),
        (lambda _: replace(made(1, 1), pvalue=np.nan), "p-value is nan"),
        (lambda _: made(np.nan, 0.5), "statistic is NaN"),
        (lambda mine: mine.resampled_result([1, np.nan], alpha=0.05, n_used=4), "is NaN"),
        (lambda _: 0.5, "must return a SampleResult"),
    ],
)
def test_a_methods_answer_is_checked(result, message):
    with pytest.raises(ValueError, match=message):
        answer(result)


def test_a_pvalue_of_zero_rejects():
    assert answer(lambda _: made(np.inf, 0.0)) == {"pvalue": 0, "reject": True}
    assert "p-value 0," in str(made(1, 0.0))


def test_added_methods_take_a_label_a_colour_and_options(plan_with):
    added = [{"method": "ost", "options": {"constraints": "positive"}, "colour": "red"}]
    added += [{"method": "ks", "label": "Wald"}, "auto", "me", "fuse", "gamma", "cross", "block"]
    plan = plan_with(add_methods={"fig2": added})
    spec, name = plan.figures["fig2"].spec, "ost.constraints_positive"
    method = plan.experiments["kubler2020/blobs"].methods[name].method
    assert (method.name, method.constraints, method.cutoff) == ("ost_kubler", "positive", 1e-6)
    style = Style.of(plan.run.style, spec)
    lines = [style.line(each) for each in panels_of(spec)[0]["methods"]]
    assert style.line(name)["color"] == "red"
    assert len({line["label"] for line in lines}) == len(lines) == 15
    assert len({(line["color"], line["marker"]) for line in lines}) == 15
    assert len({line["color"] for line in lines}) == len(style.palette) + 1


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"method": "ks", "colour": "bleu"}, "bleu"),
        ({"method": "ks", "lable": "KS"}, "Did you mean 'label'"),
        ({"method": "kz", "options": {"a": 1}}, "'kz'"),
        ({"method": "me", "options": {"location": 3}}, "no option `location`"),
        ("auto", "listed twice"),
    ],
)
def test_a_faulty_entry_is_named(plan_with, entry, message):
    with pytest.raises(ValueError, match=message):
        plan_with(add_methods={"fig2": ["auto", entry]})


def test_the_working_directorys_style_applies(plan_with, folder_at, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = folder_at(tmp_path)
    folder.write("config/style.yaml", "{settings: {font.size: 12}, methods: {ost: {color: pink}}}")
    plan = plan_with()
    style = Style.of(plan.run.style, plan.figures["fig2"].spec)
    assert (style.settings["font.size"], style.settings["pdf.fonttype"]) == (12, 42)
    assert style.line("ost") == {"label": "OST", "color": "pink", "marker": "o"}
    for text, message in (("widht: 3", "mean 'width'"), ("settings: {font.sise: 1}", "font.sise")):
        folder.write("config/style.yaml", text)
        with pytest.raises(ValueError, match=message):
            plan_with()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_a_table_of_awkward_text_compiles(plan_with, tmp_path):
    text = r"[$5] & 10% #1 a_b {c} ~^ \end α < $9"
    entry = {"problem": "diff_var", "parameters": {"deviation": 2}, "sizes": [9], "title": text}
    plan = plan_with(figures={"a": {**entry, "methods": [{"method": "ks", "label": text}]}})
    spec = plan.figures["own/a"].spec
    row = {"method": "ks", "n": 9, "valid": True, "rejection_rate": 0.5, "lower": 0, "upper": 1}
    table = CsvTable(row | {"experiment": each["experiment"]} for each in panels_of(spec))
    body = tables(spec, table, Style.of(plan.run.style, spec))
    page = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "a.tex").write_text(f"{page}\n{body}\\end{{document}}")
    assert subprocess.run(["pdflatex", "-halt-on-error", "a"], cwd=tmp_path).returncode == 0


FAILING = """
from kerntest.methods import TwoSampleMethod
from kerntest.results import SampleResult

class Mine(TwoSampleMethod):
    def run(self, x, y, /, *, alpha, rng):
        from data import pvalue
        return SampleResult.from_pvalue(0, pvalue(x[:]), alpha=alpha, method="mine", n_used=1)
"""


@pytest.mark.slow
def test_a_researchers_afternoon(folder_at, tmp_path, rng):
    def power():
        folder.output(*command)
        rows = CsvTable.read(tmp_path / "figures/own/w.csv").where(hypothesis="alternative")
        return {row["method"]: (row["rejection_rate"], row["trials"]) for row in rows}

    folder = folder_at(tmp_path)
    for name, mean in (("a", 0), ("b", 0), ("older", 9)):
        np.savetxt(tmp_path / f"{name}.csv", rng.normal(mean, size=99), header="u", comments="")
    entry = "{files: [a.csv, b.csv], sizes: [30], title: '$5 (10%) to $9', methods: [ks, mine]}"
    command = ["figures/own/w.pdf", "--config", "trials=20", f"figures={{w: {entry}}}"]
    folder.write("methods/two_sample/mine.py", FAILING)

    folder.write("data.py", "def pvalue(x): return 2.0 if x[0, 0] > 0.8 else 0.0")
    output = folder.output(*command, fails=True)
    assert "The method 'mine' failed at {" in output
    call = next(line.strip() for line in output.splitlines() if line.strip().startswith("redraw("))
    check = f"from kerntest.study.draws import redraw; assert {call}['x'][0, 0] > 0.8"
    subprocess.run([sys.executable, "-Pc", check], cwd=tmp_path, check=True)

    folder.write("data.py", "def pvalue(x): return 0.0")
    assert power()["mine"] == (1, 20)
    folder.write("data.py", "def pvalue(x): return 1")
    found = power()
    assert found["mine"] == (0, 20)
    assert found["ks"][0] < 0.5
    (tmp_path / "older.csv").replace(tmp_path / "b.csv")
    assert power()["ks"] == (1, 20)
