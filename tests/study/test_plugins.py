"""Plug-ins are checked on loading, and a draw's arrays are taken by name."""

import sys
from types import ModuleType
from typing import ClassVar, get_origin, get_type_hints

import numpy as np
import pytest

from kerntest.methods import TwoSampleMethod
from kerntest.study import plugins, store
from kerntest.study.bandwidths import BandwidthRule
from kerntest.study.datasets import Dataset
from kerntest.study.plots import Plot
from kerntest.study.problems import Problem
from kerntest.study.questions import QUESTIONS, create_method, methods_of
from kerntest.study.report.claims import Paper
from kerntest.study.statistics import Statistic
from kerntest.study.summaries import Summary
from workflow.scripts import arrays, data


@pytest.fixture
def file(monkeypatch):
    def made_from(source):
        module = ModuleType("mine")
        module.__file__ = "mine.py"
        monkeypatch.setitem(sys.modules, "mine", module)
        exec(source, vars(module))
        return module

    return made_from


@pytest.mark.parametrize("kind", [Problem, Dataset, Statistic, BandwidthRule, Summary, Plot])
def test_every_shipped_plugin_loads(kind):
    modules = plugins.registry(kind.kind, kind.folder).modules
    assert {name: kind.find(name).module for name in modules} == modules != {}


@pytest.mark.parametrize(
    ("kind", "source", "message"),
    [
        (Problem, "draw = print", "mine.py does not define `QUESTION`, which every problem needs"),
        (Problem, "QUESTION = 'two_sample'", "does not define `draw`"),
        (Problem, "QUESTION = 'twosample'; draw = print", "Did you mean 'two_sample'"),
        (Problem, "QUESTION = 'models'; draw = print; prepare = 1", "`prepare` in mine.py must"),
        (Dataset, "read = print", "one of `SOURCES` and `SHIPPED`"),
        (Statistic, "compute = print", "does not define `RESULT`"),
        (Summary, "summarize = print", "does not define `summarise`"),
        (Plot, "", "does not define `draw`"),
        (Paper, "TITLE = 3", "`TITLE` in mine.py must be a str"),
    ],
)
def test_a_missing_or_wrong_part_is_named(file, kind, source, message):
    with pytest.raises(ValueError, match=message):
        kind.load(file(source).__name__)


@pytest.mark.parametrize("question", QUESTIONS)
def test_a_method_takes_the_options_of_all_its_bases(question):
    """A class needs `@dataclass` where it adds an option, or joins the options of two bases."""
    known = methods_of(question)
    for name in known.modules:
        method = QUESTIONS[question].kind.defined_in(known.load(name))
        hints = get_type_hints(method)
        declared = [key for key in hints if get_origin(hints[key]) is not ClassVar]
        assert sorted(declared) == method.option_names(), name


def test_a_method_without_run_is_named(file):
    module = file("from kerntest.methods import TwoSampleMethod\nclass Mine(TwoSampleMethod): ...")
    with pytest.raises(ValueError, match=r"mine\.py does not define `run`"):
        TwoSampleMethod.defined_in(module)


def test_the_order_of_a_draws_arrays_does_not_matter(rng):
    method, answer = (
        create_method("goodness_of_fit", "auto", {}),
        QUESTIONS["goodness_of_fit"].answer,
    )
    rejections = 0
    for x in rng.normal(3, size=(20, 300, 1)):
        first, second = (
            answer(method, {}, draw, 0.05, np.random.default_rng(0))
            for draw in ({"note": 1, "score": 3 - x, "x": x}, {"x": x, "score": 3 - x})
        )
        assert first == second
        rejections += first["reject"]
    assert rejections <= 4


def test_a_rule_gets_the_arrays_of_its_question(tmp_path, monkeypatch):
    def draw(rng):
        return {"extra": [0], "score": [[1]], "x": [[2]]}

    problem = Problem(module="mine", QUESTION="goodness_of_fit", draw=draw)
    monkeypatch.setattr(Problem, "find", lambda name: problem)
    job = {"seed": 0, "problem": "mine", "dataset": None, "question": "goodness_of_fit"}
    job |= {"points": [{}], "most_trials": [None], "trials": [0, 1]}
    data.run(job, tmp_path / "a.h5")
    arrays.run(job, tmp_path / "b.h5", data=tmp_path / "a.h5")
    assert next(store.read_cells(tmp_path / "b.h5"))[1] == {"score": 1, "x": 2}


@pytest.mark.parametrize(
    ("question", "draw", "message"),
    [
        ("two_sample", {"a": 1, "b": 2}, "['x', 'y'], and returned ['a', 'b']"),
        ("goodness_of_fit", {"scores": 1, "x": 2}, "['x', 'score'], and returned ['scores', 'x']"),
        ("two_sample", {"x": 1}, "['x', 'y'], and returned ['x']"),
        ("two_sample", (1, 2), "['x', 'y'], not a tuple"),
    ],
)
def test_a_draw_with_other_keys_is_refused(question, draw, message):
    with pytest.raises(ValueError, match="'mine' must return a dict with the keys") as refusal:
        Problem(module="mine", QUESTION=question, draw=print).checked(draw)
    assert message in str(refusal.value)
