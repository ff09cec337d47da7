import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from kerntest import selective_test
from kerntest.methods import SelectiveMethod
from kerntest.selective.tails import log_chi_tail

CASES = json.loads((Path(__file__).parents[1] / "data" / "selective_cases.json").read_text())
VARIANTS = {
    "ost": ("ost", {}),
    "ost_positive": ("ost", {"constraints": "positive"}),
    "base": ("base", {}),
    "wald": ("wald", {}),
}
every_variant = pytest.mark.parametrize(("method", "options"), VARIANTS.values(), ids=VARIANTS)
seeds = st.integers(0, 2**32)


def random_case(seed, size, rank=None):
    rng = np.random.default_rng(seed)
    factor = rng.normal(size=(size, rank or size + 2))
    return factor @ rng.normal(0.3, size=factor.shape[1]), factor @ factor.T


def plain_ost(tau, covariance):
    """Algorithm 1 in canonical form, trying every active set."""
    size, candidates = len(tau), []
    for count in range(1, size + 1):
        for active in map(list, itertools.combinations(range(size), count)):
            beta = np.zeros(size)
            block = covariance[np.ix_(active, active)]
            beta[active] = np.linalg.solve(block, tau[active]) if count > 1 else 1
            if (beta >= 0).all():
                candidates.append((beta @ tau / math.sqrt(beta @ covariance @ beta), active))
    statistic, active = max(candidates)
    if len(active) > 1:
        return stats.chi.sf(statistic, len(active))
    return plain_base(tau, covariance)


def plain_base(tau, covariance):
    sd = np.sqrt(np.diag(covariance))
    best = np.argmax(tau / sd)
    z = tau - covariance[best] * tau[best] / sd[best] ** 2
    others = (j for j in range(len(tau)) if j != best)
    bounds = [sd[best] * z[j] / (sd[best] * sd[j] - covariance[best, j]) for j in others]
    return stats.norm.sf(tau[best] / sd[best]) / stats.norm.sf(max(bounds, default=-np.inf))


@pytest.mark.parametrize("solver", ["nnls", "cvxpy"])
@pytest.mark.parametrize("variant", VARIANTS)
def test_matches_the_authors_pvalues(variant, solver):
    method, options = VARIANTS[variant]
    options = {**options, "solver": solver} if method == "ost" else options
    for case in CASES:
        result = selective_test(case["tau"], case["covariance"], method=method, **options)
        assert result.pvalue == pytest.approx(case["pvalue"][variant], abs=1e-5)


@given(seeds, st.integers(1, 5))
def test_matches_the_plain_formulas(seed, size):
    tau, covariance = random_case(seed, size)
    precision = np.linalg.inv(covariance)
    expected = {
        "ost": plain_ost(precision @ tau, precision),
        "ost_positive": plain_ost(tau, covariance),
        "base": plain_base(tau, covariance),
        "wald": stats.chi2.sf(tau @ precision @ tau, size),
    }
    for variant, (method, options) in VARIANTS.items():
        result = selective_test(tau, covariance, method=method, **options)
        assert result.pvalue == pytest.approx(expected[variant], rel=1e-7)


@every_variant
@given(seed=seeds, size=st.integers(1, 6))
def test_units_and_order_do_not_matter(method, options, seed, size):
    tau, covariance = random_case(seed, size)
    rng = np.random.default_rng(seed)
    change = np.diag(10.0 ** rng.uniform(-12, 12, size))[rng.permutation(size)]
    before = selective_test(tau, covariance, method=method, **options)
    after = selective_test(change @ tau, change @ covariance @ change.T, method=method, **options)
    assert after.pvalue == pytest.approx(before.pvalue, rel=1e-7)


@every_variant
@given(seed=seeds, size=st.integers(1, 4))
def test_repeated_and_constant_statistics_change_nothing(method, options, seed, size):
    tau, covariance = random_case(seed, size)
    widen = np.vstack([np.zeros(size), np.eye(size), 3 * np.eye(size)])
    before = selective_test(tau, covariance, method=method, **options)
    after = selective_test(widen @ tau, widen @ covariance @ widen.T, method=method, **options)
    assert after.pvalue == pytest.approx(before.pvalue, rel=1e-6)


@every_variant
@pytest.mark.parametrize("spectrum", [[1, 1, 1, 1], [1, 1e-3, 1e-6, 1e-9], [1, 0.1, 0, 0]], ids=str)
def test_null_pvalues_are_uniform(method, options, spectrum, rng):
    factor = stats.ortho_group.rvs(4, random_state=rng) * np.sqrt(spectrum)
    tau = rng.normal(size=(4000, 4)) @ factor.T
    covariances = np.tile(factor @ factor.T, (len(tau), 1, 1))
    outcome = SelectiveMethod.create(method, options).evaluate(tau, covariances)
    assert stats.kstest(np.exp(outcome.log_pvalue), "uniform").pvalue > 1e-3


@given(seeds, st.integers(2, 6), st.integers(1, 6), st.sampled_from(["covariance", "positive"]))
def test_solvers_agree_on_singular_covariances(seed, size, rank, constraints):
    tau, covariance = random_case(seed, size, rank)
    fast, slow = (
        selective_test(tau, covariance, constraints=constraints, solver=solver).pvalue
        for solver in ("nnls", "cvxpy")
    )
    assert slow == pytest.approx(fast, abs=1e-6)


@every_variant
def test_no_variance_is_no_evidence(method, options):
    assert selective_test([0, 0], np.zeros((2, 2)), method=method, **options).pvalue == 1


def test_a_statistic_that_is_left_out_is_named():
    with pytest.warns(UserWarning, match=r"entries \[1\]"):
        assert selective_test([2, 1], np.diag([1, 0])).pvalue == pytest.approx(stats.norm.sf(2))


@pytest.mark.parametrize(
    ("tau", "method", "expected"),
    [
        ([40], "ost", stats.norm.logsf(40)),
        ([40], "wald", math.log(2) + stats.norm.logsf(40)),
        ([24, 32], "ost", -800),
        ([40, -1], "ost", stats.norm.logsf(40) - stats.norm.logsf(-1)),
        ([40, 39.9], "base", stats.norm.logsf(40) - stats.norm.logsf(39.9)),
    ],
)
def test_log_pvalue_is_accurate_40_deviations_out(tau, method, expected):
    result = selective_test(tau, np.eye(len(tau)), method=method)
    assert result.log_pvalue == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("degrees", [1, 2, 3, 6, 21])
@pytest.mark.parametrize("value", [2.0, 33.0, 40.0, 200.0])
def test_chi_tail_matches_quadrature(degrees, value):
    anchor = stats.chi.logpdf(value, degrees)
    area, _ = integrate.quad(
        lambda t: math.exp(stats.chi.logpdf(t, degrees) - anchor), value, value + 12
    )
    found = log_chi_tail(np.array([value]), np.array([degrees]))
    assert found.item() == pytest.approx(anchor + math.log(area), abs=1e-7)


def test_an_underflowed_pvalue_still_prints():
    assert "p-value 3.66e-350" in str(selective_test([40], [[1]]))


@pytest.mark.parametrize(
    ("tau", "covariance", "options", "message"),
    [
        ([1, 1], [[1, 2], [2, 1]], {}, "`covariance` is not positive semidefinite"),
        ([1, 1], [[1, 0], [0, -1e-20]], {}, "not positive semidefinite"),
        ([1, 1], [[1, 0.5], [0.5, 0]], {}, "not positive semidefinite"),
        ([1, 1], [[1, 0.5], [0, 1]], {}, "not symmetric"),
        ([1, 1], np.eye(3), {}, "2 × 2"),
        ([], [], {}, "`tau` has shape"),
        ([1, np.nan], np.eye(2), {}, "`tau` holds NaN"),
        ([1], [[np.inf]], {}, "`covariance` holds an infinite"),
        ([1], [[1]], {"method": "naive"}, "base, ost, wald"),
        ([1], [[1]], {"solver": "osqp"}, "nnls, cvxpy"),
        ([1], [[1]], {"constraints": "none"}, "covariance, positive"),
        ([1], [[1]], {"alpha": 5}, "`alpha`"),
    ],
)
def test_bad_input_names_its_cause(tau, covariance, options, message):
    with pytest.raises(ValueError, match=message):
        selective_test(tau, covariance, **options)
