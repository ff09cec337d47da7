"""For each question, how a method is run on one draw, and what is recorded of its answer."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.random import Generator

from kerntest.arrays import Rows
from kerntest.inputs.options import check_choice
from kerntest.methods import (
    Candidates,
    ConditionalMethod,
    FeatureSelectionMethod,
    GoodnessOfFitMethod,
    IndependenceMethod,
    Method,
    ModelMethod,
    TwoSampleMethod,
)
from kerntest.registry import Registry
from kerntest.results import Result
from kerntest.study import plugins
from kerntest.study.jobs import MethodSpec
from kerntest.study.methods.distribution import DistributionMethod
from kerntest.study.methods.estimate import EstimateMethod
from kerntest.study.methods.k_sample import KSampleMethod
from kerntest.study.methods.paired import PairedMethod
from kerntest.study.problems import DRAW_KEYS, Draw

Record = dict[str, Any]


@dataclass(frozen=True)
class Question:
    kind: type[Method]
    #: Takes the method, its entry in the job, the draw, α and a generator.
    answer: Callable[[Any, MethodSpec, Draw, float, Generator], Record]


def check_rule_method(name: str, question: str) -> None:
    """A rule gets its question's arrays, and gives a p-value."""
    if not re.fullmatch(r"[\w.]+", name, re.ASCII) or name == "all":
        raise ValueError(f"A method cannot be named {name!r}. Use letters, digits and _.")
    check_choice("question", question, [q for q in QUESTIONS if QUESTIONS[q].answer is _test])
    if name in method_names(question):
        raise ValueError(f"There is a method {name!r} in Python. Give the rule's another name.")


def methods_of(question: str) -> Registry:
    """Return the library's methods, with those of the study and of the user."""
    return plugins.registry("method", f"methods.{question}")


def method_names(question: str) -> list[str]:
    return list(methods_of(question).modules)


def create_method(question: str, name: str, options: Mapping[str, Any]) -> Method:
    return QUESTIONS[question].kind.create(name, options, methods_of(question))


def run_test(method: Any, draw: Draw, alpha: float, rng: Generator) -> Record:
    """Beside the question's arrays, the draw may offer options, such as a `sampler`."""
    names = DRAW_KEYS[method.question]
    offered = {key: draw[key] for key in draw if key not in names and hasattr(method, key)}
    result = replace(method, **offered).run(*(Rows(draw[n]) for n in names), alpha=alpha, rng=rng)
    if not isinstance(result, Result):
        raise ValueError(f"`run` must return a SampleResult, not a {type(result).__name__}.")
    if not 0 <= result.pvalue <= 1:
        raise ValueError(f"Its p-value is {result.pvalue}, and must be from 0 to 1.")
    if np.isnan(result.statistic):
        raise ValueError("Its statistic is NaN.")
    return {"pvalue": result.pvalue, "reject": result.reject}


def _test(method: Any, spec: MethodSpec, draw: Draw, alpha: float, rng: Generator) -> Record:
    return run_test(method, draw, alpha, rng)


def _design(method: Any, spec: MethodSpec, draw: Draw, alpha: float, rng: Generator) -> Record:
    """For a `distribution`, the draw also holds the `model`."""
    pvalue = method.pvalue(draw, rng)
    return {"pvalue": pvalue, "reject": pvalue <= alpha}


def _estimate(method: Any, spec: MethodSpec, draw: Draw, alpha: float, rng: Generator) -> Record:
    statistic, pairs = method.run(Rows(draw["x"]), Rows(draw["y"]), rng)
    return {"statistic": statistic, "pairs": pairs}


def _features(method: Any, spec: MethodSpec, draw: Draw, alpha: float, rng: Generator) -> Record:
    """The draw holds `x` and `y`, whose first `changed` columns truly differ."""
    result = method.run(Rows(draw["x"]), Rows(draw["y"]), alpha=alpha, rng=rng)
    unchanged = result.selected >= draw["changed"]
    false = np.sum(result.significant & unchanged)
    return {
        "tpr": np.sum(result.significant & ~unchanged) / draw["changed"],
        "fpr": false / (method.k - draw["changed"]),
        "selective_fpr": false / max(unchanged.sum(), 1),
        "changed": draw["changed"],
        "few_blocks": method.has_few_blocks(len(draw["x"]) // 3),
    }


def _models(method: Any, spec: MethodSpec, draw: Draw, alpha: float, rng: Generator) -> Record:
    """The draw holds `data`, what each model gives, and if that is known, which are `worse`."""
    rows = dict(enumerate(map(Rows, draw[spec["models"]])))
    candidates = Candidates(Rows(draw["data"]), rows, spec["models"] == "scores")
    result = method.run(candidates, alpha=alpha, rng=rng)
    called, worse = np.isin(list(rows), result.worse), draw.get("worse")
    if worse is None:
        return {
            "pvalue": result.pvalues[result.best],
            "reject": result.pvalues[result.best] <= alpha,
            "best": result.best,
            "rejected": called,
            "statistics": list(result.statistics.values()),
        }
    return {
        "pvalue": result.pvalues[0],
        "reject": result.pvalues[0] <= alpha,
        "tpr": np.sum(called & worse) / max(worse.sum(), 1),
        "fpr": np.mean(called[~worse]),
        "fdr": np.sum(called & ~worse) / max(called.sum(), 1),
    }


QUESTIONS = {
    question.kind.question: question
    for question in (
        Question(TwoSampleMethod, _test),
        Question(IndependenceMethod, _test),
        Question(GoodnessOfFitMethod, _test),
        Question(ConditionalMethod, _test),
        Question(PairedMethod, _design),
        Question(KSampleMethod, _design),
        Question(DistributionMethod, _design),
        Question(FeatureSelectionMethod, _features),
        Question(ModelMethod, _models),
        Question(EstimateMethod, _estimate),
    )
}
