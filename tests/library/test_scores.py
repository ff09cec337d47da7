"""What a score function may be: its support, rounded values, and the frames that it returns."""

import math

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from kerntest import InputError, compare_models, goodness_of_fit
from kerntest.inputs.schema import Samples
from kerntest.inputs.scores import Scores
from kerntest.questions.rounding import Rounding
from kerntest.questions.support import Edges

pytestmark = pytest.mark.filterwarnings("error")
QUICK = {"resamples": 99, "rng": 0}


def edges_of(x, score):
    x = x.reshape(len(x), -1)
    return Edges.of(Scores("score", x, score(x), score), Samples.of_arrays(x).schema)


def raising_below_zero(x):
    if (x < 0).any():
        raise ValueError("negative")
    return -x


def simplex(x, power):
    return power / x - power / (1 - x.sum(axis=1, keepdims=True))


NO_DENSITY = {
    "exponential": (stats.expon(), lambda x: -np.ones_like(x)),
    "gamma 0.5": (stats.gamma(0.5), lambda x: -0.5 / x - 1),
    "gamma 1.05": (stats.gamma(1.05), lambda x: 0.05 / x - 1),
    "gamma 1.5": (stats.gamma(1.5), lambda x: 0.5 / x - 1),
    "clipped gamma": (stats.gamma(1.2), lambda x: 0.2 / np.maximum(x, 1e-12) - 1),
    "Weibull": (stats.weibull_min(1.3), lambda x: 0.3 / x - 1.3 * x**0.3),
    "beta 0.9": (stats.beta(0.9, 0.9), lambda x: 0.1 / (1 - x) - 0.1 / x),
    "beta 5, 1": (stats.beta(5, 1), lambda x: 4 / x),
    "uniform": (stats.uniform(), np.zeros_like),
    "Pareto": (stats.pareto(3), lambda x: -4 / x),
    "Lomax": (stats.lomax(3), lambda x: -4 / (1 + x)),
    "von Mises": (stats.vonmises(1), lambda x: -np.sin(x)),
    "half-normal, raising": (stats.halfnorm(), raising_below_zero),
    "half-normal, 0": (stats.halfnorm(), lambda x: np.where(x > 0, -x, 0)),
    "truncated": (stats.truncnorm(-1, 2), lambda x: np.where(abs(x - 0.5) < 1.5, -x, np.nan)),
    "log density": (stats.norm(), stats.norm.logpdf),
    "wrong sign": (stats.norm(), np.positive),
    "simplex": (stats.dirichlet([1.5] * 3), lambda x: simplex(x, 0.5)),
}
DENSITIES = {
    "normal": (stats.norm(), np.negative),
    "far": (stats.norm(1e6), np.negative),
    "narrow": (stats.norm(), lambda x: -1e12 * x),
    "wide": (stats.norm(), lambda x: -1e-12 * x),
    "Cauchy": (stats.cauchy(), lambda x: -2 * x / (1 + x**2)),
    "t of 0.5": (stats.t(0.5), lambda x: -1.5 * x / (0.5 + x**2)),
    "Laplace": (stats.laplace(), lambda x: -np.sign(x)),
    "Gumbel": (stats.gumbel_r(), lambda x: np.exp(-x) - 1),
    "quartic": (stats.norm(), lambda x: -4 * x**3),
    "mixture": (stats.norm(0, 5), lambda x: 5 * np.tanh(5 * x) - x),
    "gamma 5": (stats.gamma(5), lambda x: 4 / x - 1),
    "simplex": (stats.dirichlet([6] * 3), lambda x: simplex(x, 5)),
    "correlated": (
        stats.multivariate_normal(cov=[[1, 999], [999, 1e6]]),
        lambda x: -x @ np.linalg.inv([[1, 999], [999, 1e6]]),
    ),
}


def drawn(law, rng, count=200):
    return law.rvs(size=count, random_state=rng).reshape(count, -1)[:, :2]


@pytest.mark.parametrize("name", NO_DENSITY)
def test_a_score_of_no_density_on_the_whole_space_is_refused(name, rng):
    law, score = NO_DENSITY[name]
    with pytest.raises(InputError, match="not the score of a smooth density on the whole space"):
        edges_of(drawn(law, rng), score)


@pytest.mark.parametrize("name", DENSITIES)
def test_a_density_that_fades_has_no_edge(name, rng):
    law, score = DENSITIES[name]
    assert edges_of(drawn(law, rng), score) is None


@given(st.floats(-9, 9), st.floats(-1000, 1000), st.sampled_from([-1, 1]))
def test_an_edge_is_found_in_any_unit_and_removed(exponent, origin, sign):
    unit, z = sign * 10**exponent, np.random.default_rng(0).gamma(2.5, size=(50, 1))

    def score(x):
        return (1.5 / (x / unit - origin) - 1) / unit

    x = (z + origin) * unit
    edges = edges_of(x, score)
    [found] = edges.low if sign > 0 else edges.high
    assert found / unit == pytest.approx(origin, abs=1e-3)
    logs = edges.removed(Scores("score", x, score(x)))
    np.testing.assert_allclose(sign * logs.values, 2.5 - z, atol=0.01)


@pytest.mark.parametrize("method", ["auto", "agginc", "incomplete", "fssd", "l1_imq", "cauchy_rff"])
def test_every_method_names_the_bounded_column(method, rng):
    x = pd.DataFrame({"u": rng.normal(size=400), "wait": rng.exponential(size=400)})
    with pytest.raises(InputError, match=r"along 'wait', .* u = log x"):
        goodness_of_fit(x, lambda rows: np.where([True, False], -rows, -1), method=method, rng=0)


def test_one_bounded_column_is_found_among_many(rng):
    x = np.column_stack([rng.normal(size=(300, 199)), rng.exponential(size=300)])
    with pytest.raises(InputError, match="along 'Column 199',"):
        edges_of(x, lambda rows: np.where(np.arange(200) < 199, -rows, -1))


def test_a_steep_edge_keeps_the_level_and_the_power(rng):
    def score(x):
        return -(1 + np.log(x) / 2.25) / x

    results = [goodness_of_fit(x, score, **QUICK) for x in rng.lognormal(0, 1.5, (60, 100))]
    assert sum(each.reject for each in results) <= 8  # three standard errors
    assert sum("log scale" in str(each) for each in results) > 8
    # An array is not probed, so it shows which rejections there were to lose.
    wrong = rng.lognormal(1, 1.5, (10, 100))
    unprobed = [goodness_of_fit(x, score(x), **QUICK).reject for x in wrong]
    assert [goodness_of_fit(x, score, **QUICK).reject for x in wrong] == unprobed != [False] * 10


def test_a_wrong_model_is_rejected_even_if_it_cannot_be_probed(rng):
    x, means = np.abs(rng.normal(size=200)), rng.normal(0, 0.01, 200)
    for score in (np.negative, -x, lambda rows: means - rows, lambda rows: 1 / rows * 4 - 1):
        assert goodness_of_fit(x + 0.5, score, rng=0).reject


def test_models_whose_score_has_no_density_are_refused(rng):
    models = {"true": lambda x: -np.ones_like(x), "normal": lambda x: 1 - x}
    with pytest.raises(InputError, match=r"models\['true'\]` is not the score"):
        compare_models(rng.exponential(size=200), models)
    models = {rate: lambda x, rate=rate: 2 / x - rate for rate in (1, 3)}
    assert compare_models(rng.gamma(3, size=500), models, rng=0).worse == (3,)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_returned_frame_is_matched_by_label(frame, rng):
    x = frame({"a": rng.normal(size=200), "b": rng.normal(0, 5, 200)})

    def score(rows, second="b"):
        return frame({second: -rows[:, 1] / 25, "a": -rows[:, 0]})

    plain = goodness_of_fit(x, lambda rows: -rows / [1, 25], rng=0)
    assert goodness_of_fit(x, score, rng=0) == plain
    assert compare_models(x, {"true": score, "other": np.negative}, rng=0).best == "true"
    with pytest.raises(InputError, match="do not match"):
        goodness_of_fit(x, lambda rows: score(rows, "c"))


@pytest.mark.parametrize("as_array", [False, True])
def test_rounded_values_keep_the_level_and_the_power(as_array, rng):
    def result(mean):
        x = np.round(rng.normal(mean, 3, 200))
        return goodness_of_fit(x, -x / 9 if as_array else lambda u: -u / 9, resamples=99, rng=rng)

    assert sum(result(0).reject for _ in range(60)) <= 8  # three standard errors
    shifted = result(1.5)
    assert shifted.reject
    assert "are rounded" in shifted.notices[0]


def test_a_value_is_spread_as_the_tilted_density_says(rng):
    x = np.tile([[0.0], [2.0], [4.0]], (1000, 1))
    spread = Rounding.of(x).spread(
        Scores("score", x, np.tile([[-1.5], [0], [1.5]], (1000, 1))), rng
    )
    falling, flat, rising = spread.points.reshape(-1, 3).T
    law = stats.truncexpon(3, scale=1 / 1.5)
    for offsets, own in ((falling + 1, law), (5 - rising, law), (flat - 1, stats.uniform(0, 2))):
        assert stats.kstest(offsets, own.cdf).pvalue > 1e-3


@given(st.floats(-6, 6), st.floats(-100, 100), st.sampled_from([np.float32, np.float64]))
def test_a_grid_is_found_in_any_unit(exponent, origin, dtype):
    step, whole = 10**exponent, np.random.default_rng(0).normal(0, 4, (300, 1)).round()
    grid = Rounding.of(((whole + origin) * step).astype(dtype))
    assert np.median(grid.widths) == pytest.approx(step, rel=1e-3)


def test_repeated_draws_are_not_rounding(rng):
    chains = (np.repeat(rng.normal(size=(n, 1)), rng.geometric(0.3, n), 0) for n in [300] * 100)
    assert sum(Rounding.of(each) is not None for each in chains) <= 1
    assert Rounding.of(rng.normal(size=(500, 1)).clip(-1, 1)) is None


def test_steps_that_are_too_coarse_are_refused(rng):
    x = np.round(rng.normal(0, 0.3, 1500))
    with pytest.raises(InputError, match=r"rounded to a step that is coarse.* as a function"):
        goodness_of_fit(x, -x / 0.09, rng=0)
    with pytest.raises(InputError, match="discrete"):
        goodness_of_fit(rng.poisson(1, 1500), lambda k: -special.digamma(k + 1), rng=0)


@pytest.mark.parametrize(("rows", "alpha"), [(4, 0.05), (5, 0.05), (10, 0.001)])
def test_too_few_rows_ever_to_reject_are_refused(rows, alpha, rng):
    fewest = next(n for n in range(99) if math.ldexp(2, -n) <= alpha)
    with pytest.raises(InputError, match=rf"at least {fewest}\. Its shape is \({rows}, 1000\)"):
        goodness_of_fit(rng.normal(3, size=(rows, 1000)), np.negative, alpha=alpha)
