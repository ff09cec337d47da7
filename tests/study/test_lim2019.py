"""What the claims of Lim et al. (2019) take for granted, and the check against their tables."""

import numpy as np
import pytest
from scipy import stats

from kerntest.study.papers.lim2019.claims import REFERENCES, THIRDS
from kerntest.study.problems import rbm_models, shifted_models
from kerntest.study.questions import QUESTIONS, create_method
from kerntest.study.report.agreement import with_authors
from kerntest.study.table import CsvTable


@pytest.fixture(scope="module")
def plan(plan_with):
    return plan_with(scale="full")


@pytest.mark.parametrize("models", ["samples", "scores"])
@pytest.mark.parametrize("d", [1, 3, 10])
def test_the_largest_size_exceeds_the_n_of_theorem_4_1(plan, rng, d, models):
    point = plan.experiments[f"lim2019/apart_{d}"].experiment.points[-1]
    method = create_method("models", "relative", {})

    def score():
        """Return the relative test's statistic, which estimates μ√n/σ."""
        draw = shifted_models.draw(rng, **point)
        answer = QUESTIONS["models"].answer(method, {"models": models}, draw, 0.05, rng)
        return stats.norm.isf(answer["pvalue"])

    assert np.mean([score() for _ in range(30)]) > stats.norm.isf(0.025) / (1 - np.sqrt(0.25))


def test_the_thirds_make_up_the_appendixs_grids(plan):
    for name, axis in (("ten_models", "n"), ("six_rbms", "epsilon")):
        grid = plan.experiments[f"lim2019/{name}"].experiment.config["grid"][axis]
        assert [value for third in THIRDS.values() for value in third[name]] == grid


def test_each_trial_has_its_own_machine(rng):
    draws = (rbm_models.draw(rng, n=500, epsilon=0, others=[0.3]) for _ in range(2))
    first, second = (draw["data"].mean(axis=0) for draw in draws)
    assert np.abs(first - second).max() > 2


def test_every_printed_rejection_rate_is_checked(plan, root):
    printed = CsvTable.read(root / "data/lim2019_published.csv").where(metric="rejection_rate")
    ours = []
    for name in ("table1", "table2"):
        spec = plan.figures[f"lim2019/{name}"].spec
        options = spec["options"]
        for method in set(spec["methods"]) - set(options["untested"]):
            column = options["columns"][method.replace("gaussian", "imq")]
            ours += [
                {"model": row["row"], "method": method, "rejection_rate": row["value"]}
                for row in printed.where(experiment=options["published"], method=column)
            ]
    references = {name: CsvTable.read(root / path) for name, path in REFERENCES.items()}
    for row in (row for table in references.values() for row in table):
        assert {key: row[key] for key in row if key != "trials"} in ours
    sentences = with_authors((row | {"trials": 100} for row in ours), references)
    assert len(sentences) == 3
    assert all(each.startswith("None of 10 rates") and "stand" in each for each in sentences)
