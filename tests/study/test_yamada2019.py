"""What is particular to Yamada et al. (2019), and the check against a printed table's means."""

import math
from pathlib import Path

import numpy as np
import pytest

from kerntest.arrays import Rows
from kerntest.study import store
from kerntest.study.papers.yamada2019.summaries import (
    normal_limit,
    simulated_thresholds,
    yamada2019,
)
from kerntest.study.questions import create_method
from kerntest.study.report import agreement
from kerntest.study.summaries import TableInputs
from kerntest.study.summaries.rates import measure


def plain_h(x, y, x_other, y_other):
    def kernel(a, b):
        return np.exp(-((a - b) ** 2) / 2)

    return kernel(x, x_other) + kernel(y, y_other) - kernel(x, y_other) - kernel(y, x_other)


@pytest.mark.parametrize(("spread", "shift"), [(1, 0), (1, 0.5), (0.1, 0), (20, 100)])
def test_the_complete_estimator_is_the_mean_over_all_pairs(rng, spread, shift):
    x, y = rng.normal(0, spread, (60, 1)), rng.normal(shift, spread, (60, 1))
    expected = plain_h(x, y, x.T, y.T)[np.triu_indices(60, 1)]
    found = create_method("estimate", "complete", {}).run(Rows(x), Rows(y), rng)
    assert found == (pytest.approx(expected.mean(), abs=1e-12), len(expected))


@pytest.mark.parametrize("name", ["mmdinf_yamada", "naive"])
def test_widening_multiplies_the_bandwidths(rng, name):
    x, y = map(Rows, rng.normal(size=(2, 90, 5)))

    def scores(method, **options):
        created = create_method("features", method, {"k": 2, **options})
        return created.run(x, y, alpha=0.05, rng=np.random.default_rng(0)).statistics

    np.testing.assert_allclose(
        scores(name, bandwidths=1, widening=2), scores("mmdinf", bandwidths=2)
    )
    np.testing.assert_allclose(scores(name), scores("mmdinf"))


@pytest.mark.parametrize("shift", [0, 0.5])
def test_the_limits_moments_are_those_of_random_rows(rng, shift):
    first, second, third = rng.normal([[0], [shift]], 1, (3, 2, 500_000))
    h, sharing_a_row = plain_h(*first, *second), plain_h(*first, *third)
    mmd, pair_variance, row_variance = normal_limit.moments(shift)
    assert mmd == pytest.approx(2 * (1 - math.exp(-(shift**2) / 6)) / math.sqrt(3), abs=1e-6)
    assert pair_variance == pytest.approx(h.var(), rel=0.01)
    assert row_variance == pytest.approx(4 * np.cov(h, sharing_a_row)[0, 1], abs=0.01)


def test_the_simulated_law_nears_its_limit_only_in_large_samples():
    options = {"cases": [{"ratio": 10, "shift": 0.5, "n": [4, 400]}], "trials": [1500, 1500]}
    table = normal_limit.summarise({"options": options}, TableInputs())

    def gap(**wanted):
        return max(abs(r["below"] / r["trials"] - r["probability"]) for r in table.where(**wanted))

    assert gap(n=400) < 0.06 < gap(n=4, limit="null")


def written(path, experiment, cells):
    valid = {point["method"]: True for point, _ in cells}
    job = {"experiment": experiment, "problem": "p", "timed": False, "valid": valid}
    store.write(path, "tests", job, cells)
    return path


def test_one_null_gives_the_thresholds_of_every_shift(tmp_path):
    def cell(hypothesis, shift):
        point = {"method": "m", "n": 9, "hypothesis": hypothesis}
        return point, {"statistic": shift + np.arange(100.0)}

    tests = [
        written(tmp_path / "a.h5", "far", [cell("alternative", 50)]),
        written(tmp_path / "b.h5", "near", [cell("null", 0), cell("alternative", 10)]),
    ]
    job = {"options": {"alpha": 0.05}, "curves": []}
    table = simulated_thresholds.summarise(job, TableInputs(tests=tests))
    assert table.column("rejection_rate") == [0.55, 0.15]


def test_each_variant_is_checked_against_the_printed_table(tmp_path):
    rates = {"incomplete_r10": 0.74, "incomplete_r10_pair": 0.5}
    noise = np.tile([-0.05, 0.05], 100)
    cells = [({"method": m}, {"tpr": rates[m] + noise, "fpr": 0.06 + noise}) for m in rates]
    curves = {"experiment": "y/wine_white", "times": None, "methods": list(rates), "kernels": None}
    inputs = TableInputs(
        tests=[written(tmp_path / "a.h5", "y/wine_white", cells)],
        published=[Path(__file__).parents[2] / "data/yamada2019_published.csv"],
    )
    table = yamada2019.summarise({"curves": [curves]}, inputs)
    summands, pairs = agreement.with_authors(iter(table), {})
    assert summands.startswith("None of 2 rates differs from that of the paper's Table 1")
    assert pairs.startswith("1 of 2 rates differ")
    assert "a TPR of 0.50 against the printed 0.74" in pairs


def test_printed_means_differ_by_chance_at_most_as_often_as_stated(rng):
    def differs(gap, trials=400):
        rows = [
            measure({"fpr": rng.binomial(20, rate + gap, trials) / 20})
            | {"published_fpr": round(rng.binomial(20, rate, 200).mean() / 20, 2)}
            | {"printed_in": "t", "printed_trials": 200, "method": "m", "experiment": "e"}
            for rate in np.linspace(0.02, 0.7, 20)
        ]
        return any(not each.startswith("None") for each in agreement.with_authors(rows, {}))

    assert sum(differs(0) for _ in range(200)) <= 10
    assert differs(0.04)
    assert not differs(0.2, trials=5)  # too few for a standard error
