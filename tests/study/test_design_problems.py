"""The problems and rivals of the benchmarks of pairs, several samples and distributions."""

import numpy as np
import pytest

from kerntest.study.papers.benchmarks.problems import (
    distribution_held_out,
    paired_held_out,
    samples_held_out,
)
from kerntest.study.questions import QUESTIONS, create_method, method_names

HELD_OUT = [paired_held_out, samples_held_out, distribution_held_out]


def pvalue(problem, name, draw, rng):
    method = create_method(problem.QUESTION, name, {})
    return QUESTIONS[problem.QUESTION].answer(method, {}, draw, 0.05, rng)["pvalue"]


@pytest.mark.parametrize("problem", HELD_OUT)
def test_every_method_sees_a_clear_difference(problem, rng):
    draw = problem.draw(rng, n=1500, number=1)
    for name in method_names(problem.QUESTION):
        assert pvalue(problem, name, draw, rng) <= 0.01, name


@pytest.mark.parametrize(
    ("problem", "rival"), list(zip(HELD_OUT, ["wilcoxon", "kruskal", "auto"], strict=True))
)
def test_without_its_strength_no_problem_differs(problem, rival, rng):
    numbers = range(1, 1 + len(problem.PROBLEMS))
    draws = (problem.draw(rng, n=1000, number=each, hypothesis="null") for each in numbers)
    assert np.min([pvalue(problem, rival, each, rng) for each in draws]) > 0.002
