"""What the study records of a method's answers."""

import numpy as np
import pytest

from kerntest.arrays import Rows
from kerntest.study.problems import Problem
from kerntest.study.questions import QUESTIONS, create_method


def test_feature_rates_count_against_the_changed_columns(rng):
    x, y = rng.normal(size=(2, 600, 8))
    y[:, [0, 1, 7]] += 3  # so of three "changed" columns two are found, and one other is reported
    method = create_method("features", "naive", {"k": 5})
    record = QUESTIONS["features"].answer(method, {}, {"x": x, "y": y, "changed": 3}, 1e-6, rng)
    assert (record["tpr"], record["fpr"]) == pytest.approx((2 / 3, 1 / 2))


def test_model_rates_count_against_the_truly_worse(rng):
    data = rng.normal(size=(100, 1))
    scores = [shift - data for shift in (2, 0, 3, 4)]
    draw = {"data": data, "scores": scores, "worse": np.array([False, False, True, True])}
    method = create_method("models", "all_but_best", {})
    record = QUESTIONS["models"].answer(method, {"models": "scores"}, draw, 0.05, rng)
    assert [record[name] for name in ("tpr", "fpr", "fdr")] == pytest.approx([1, 1 / 2, 1 / 3])


def test_the_published_scf_finds_a_scale_where_all_are_singular(rng):
    method = create_method("two_sample", "scf_schrab", {})
    point = {"n": 1000, "d": 1, "perturbations": 1, "inverse_scale": 1}
    draws = (Problem.find("perturbed_uniform").draw(rng, **point) for _ in range(20))
    results = [method.run(Rows(each["x"]), Rows(each["y"]), alpha=0.05, rng=rng) for each in draws]
    assert sum(result.reject for result in results) >= 12  # published: 92%
