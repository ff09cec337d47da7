"""Goodness of fit to a `model` that can be sampled."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from kerntest import InputError, goodness_of_fit, plot_findings
from kerntest.auto.simulated import smooth
from kerntest.auto.simulated.cells import Cells
from kerntest.inputs.grids import Grid

TAIL = (
    r"It is (\S+) or (more|less) in ([\d,]+) rows? \(\S+\), where the model has (?:under )?(\S+)%"
)


@given(st.integers(3, 3000), st.booleans())
@settings(max_examples=20)
def test_cells_count_the_values_between_their_edges(count, is_discrete):
    rng = np.random.default_rng(count)
    x = rng.poisson(4, count) * 1.0 if is_discrete else rng.normal(size=count)
    cells = Cells.of(x[None], is_discrete=is_discrete)
    plain = np.bincount(cells.edges[0].searchsorted(x), minlength=cells.counts.shape[1])
    plain[-1] += not is_discrete
    assert cells.counts[0].tolist() == plain.tolist()


@given(st.sampled_from([1, 0.1, 0.25, 2.54, 1e-3]), st.sampled_from([0, 0.5, 1e6]))
@settings(max_examples=15)
def test_a_grid_rounds_as_its_values_were(step, origin):
    x = origin + step * np.random.default_rng(0).normal(0, 9, 200).round()
    places = np.array([-300.4, -0.6, 0.2, 7.49, 500.1])
    expected = origin + step * np.add.outer([-0.5, 0, 0.5], places.round())
    np.testing.assert_allclose(
        Grid.of(x).intervals(origin + step * places), expected, 0, step / 1000
    )


def test_unrounded_values_have_no_grid(rng):
    assert Grid.of(rng.normal(size=100)) is None
    assert Grid.of(np.append(rng.normal(size=100), [0, 0])) is None


def test_the_summaries_are_legendres_polynomials_and_the_moments(rng):
    chances = rng.dirichlet(np.ones(30))
    counts, middles = rng.multinomial(200, chances) * 1.0, chances.cumsum() - chances / 2
    found = smooth.summaries(counts, chances) / np.sqrt(200)
    scores = special.ndtri(middles).repeat(counts.astype(int))
    moments = [
        scores.mean(),
        np.log(scores.std()),
        stats.skew(scores),
        np.log(stats.kurtosis(scores) + 3),
    ]
    polynomials = [
        (counts / 200 - chances) @ special.eval_sh_legendre(k, middles) * np.sqrt(2 * k + 1)
        for k in range(1, 13)
    ]
    np.testing.assert_allclose(found, [*moments, stats.entropy(counts, chances), *polynomials])


@pytest.mark.parametrize(
    ("source", "known"),
    [
        (stats.norm(loc=1e6, scale=3), {}),
        (stats.gumbel_r(loc=30, scale=4), {}),
        (stats.expon(loc=2, scale=1e-4), {}),
        (stats.gamma(a=0.5, scale=7), {"loc": 0}),
        (stats.t(df=3, loc=1, scale=2), {}),
    ],
)
def test_the_fit_is_near_scipys(source, known, rng):
    x = source.rvs(3000, random_state=rng)
    result = goodness_of_fit(x, model=source.dist, known_params=known, rng=0, resamples=19)
    plain = source.dist.fit(x, **{f"f{name}": each for name, each in known.items()})
    ours = list(result.parameters[0].values())
    assert source.dist.logpdf(x, *ours).sum() > source.dist.logpdf(x, *plain).sum() - 2
    assert result.fitted


def test_rounding_does_not_bias_the_fit(rng):
    result = goodness_of_fit(
        rng.normal(0.3, 1, 50_000).round(), model="Normal", rng=0, resamples=99
    )
    assert result.parameters[0] == pytest.approx({"loc": 0.3, "scale": 1}, abs=0.012)
    assert "rounded alike" in result.notices[0]
    counts = rng.poisson(2.5, 1000)
    fitted = goodness_of_fit(counts, model=stats.poisson, rng=0, resamples=19).parameters
    assert fitted[0]["mu"] == pytest.approx(counts.mean(), abs=0.01)


@pytest.mark.parametrize(
    ("source", "family", "step"),
    [
        (stats.beta(0.7, 3), None, 0),
        (stats.poisson(2), stats.poisson, 0),
        (stats.gumbel_r(), stats.gumbel_r, 0),
        (stats.norm(0.2), stats.norm, 1),
        (stats.multivariate_normal(np.zeros(3), np.eye(3) + 1), stats.multivariate_normal, 0),
    ],
)
def test_the_level_holds(source, family, step, rng):
    def pvalue(x):
        x = x.round() if step else x
        return goodness_of_fit(x, model=family or source, rng=rng, resamples=19).pvalue

    pvalues = np.array([pvalue(source.rvs(100, random_state=rng)) for _ in range(100)])
    assert np.mean(pvalues <= 0.05) <= 0.115
    assert 0.35 < np.mean(pvalues <= 0.5) < 0.65


def test_the_power_is_near_shapiro_wilks(rng):
    draws = [*rng.logistic(size=(40, 300)), *rng.gamma(30, size=(40, 300))]
    ours = sum(goodness_of_fit(x, model=stats.norm, rng=rng, resamples=99).reject for x in draws)
    assert ours >= sum(stats.shapiro(x).pvalue <= 0.05 for x in draws) - 8 > 25


@pytest.mark.parametrize(
    ("source", "model", "kind", "words"),
    [
        (stats.norm(0.5), stats.norm(), "shift", "higher"),
        (stats.norm(0, 0.7), stats.norm(), "spread", "varies less"),
        (stats.gamma(6), stats.norm, "skew", "to the right"),
        (stats.uniform(), stats.norm, "tails", "lighter tails"),
        (stats.t(2), stats.norm, "tails", "`v` has heavier tails"),
        (stats.lognorm(1), stats.norm, "skew", "to the right"),
        (stats.nbinom(3, 0.4), stats.poisson, "spread", "varies more"),
    ],
)
def test_a_finding_says_how_and_its_numbers_are_true(source, model, kind, words, rng):
    x = pd.DataFrame({"v": source.rvs(600, random_state=rng)})
    result = goodness_of_fit(x, model=model, rng=0, resamples=99)
    [finding] = result.findings
    assert (finding.kind, finding.columns, words in finding.text) == (kind, ("v",), True)
    bound, side, count, share = re.search(TAIL, finding.text).groups()
    inside = x["v"] >= float(bound) if side == "more" else x["v"] <= float(bound)
    assert finding.counts == (int(count),) == (inside.sum(),)
    assert finding.rows(x).tolist() == inside.tolist()
    fitted = getattr(stats, result.model)(**result.parameters[0])
    chance = fitted.sf(float(bound) - 1e-9) if side == "more" else fitted.cdf(float(bound))
    assert float(share) == pytest.approx(100 * chance, rel=0.06, abs=0.01)
    assert plot_findings(result).axes[0].get_xlabel() == "The model's quantiles"


def test_the_band_holds_most_quantiles_of_the_model_and_not_of_another(rng):
    def inside(x):
        [chart] = goodness_of_fit(x, model=stats.norm, rng=rng, resamples=199).quantiles
        return np.mean((chart.lower <= chart.data) & (chart.data <= chart.upper))

    assert 0.9 < np.mean([inside(each) for each in rng.normal(5, 2, (15, 200))]) < 0.99
    assert inside(rng.exponential(size=200)) < 0.5


@pytest.mark.parametrize(
    ("value", "model"), [(-1, stats.poisson(3)), (2.5, stats.poisson), (np.inf, stats.poisson(3))]
)
def test_one_impossible_value_rejects(value, model, rng):
    x = pd.Series(np.append(rng.poisson(3, 500), value))
    [finding] = goodness_of_fit(x, model=model, rng=0, resamples=99).findings
    assert finding.text.endswith(f"1 value that the model cannot give, such as {value}.")


def test_a_heap_is_told_as_such(rng):
    x = pd.DataFrame({"v": rng.permutation(np.append(np.zeros(60), rng.gamma(3, size=240)))})
    [finding] = goodness_of_fit(x, model=stats.gamma, rng=0, resamples=99).findings
    assert finding.text == "`v` is 0 in 60 rows (20%), where the model gives no value twice."


@pytest.mark.parametrize(
    "model",
    [stats.binom(20, 0.3), stats.hypergeom(50, 9, 20), stats.randint(1, 7), stats.geom(0.2)],
)
def test_discrete_models_of_whole_parameters(model, rng):
    x = model.rvs(400, random_state=rng)
    assert goodness_of_fit(x, model=model, rng=0, resamples=199).pvalue > 0.01
    assert goodness_of_fit(np.maximum(x, x[::-1]), model=model, rng=0, resamples=199).reject


def test_known_params_are_not_fitted(rng):
    x = rng.binomial(20, 0.3, 400)
    result = goodness_of_fit(x, model="binomial", known_params={"n": 20}, rng=0, resamples=19)
    assert result.parameters[0] == pytest.approx({"n": 20, "p": x.mean() / 20, "loc": 0}, abs=1e-3)


def test_each_column_has_its_own_fit_and_gaps(rng):
    base = rng.normal(size=300)
    x = pd.DataFrame({"a": 5 + base, "b": 2 * base, "c": np.exp(base), "site": list("xy") * 150})
    x.loc[:9, "b"], x["flag"] = np.nan, 1 * (base > 0)
    result = goodness_of_fit(x, model=stats.norm, rng=0)
    assert (result.columns, result.differing) == (("a", "b", "c"), ("c",))
    assert [round(each["loc"]) for each in result.parameters[:2]] == [5, 0]
    assert json.loads(json.dumps(result.to_dict()))["model"] == "norm"
    assert not goodness_of_fit(
        x, model=stats.norm([5, 0], [1, 2]), columns=["a", "b"], rng=0
    ).reject


def test_a_joint_model_sees_how_columns_go_together(rng):
    x = rng.multivariate_normal([0, 0, 0], [[1, 0, 0.4], [0, 1, 0], [0.4, 0, 1]], 400)
    [finding] = goodness_of_fit(
        x, model=stats.multivariate_normal(np.zeros(3)), rng=0, resamples=199
    ).findings
    assert (finding.kind, finding.columns) == ("correlation", (0, 2))
    assert f"{np.corrcoef(x.T)[0, 2]:.2f}" in finding.text
    x[:, 1] = np.abs(x[:, 1]) * np.sign(x[:, 0])  # each column is still normal
    result = goodness_of_fit(x, model=stats.multivariate_normal, rng=0, resamples=199)
    assert (result.reject, result.differing) == (True, ())
    assert [each.kind for each in result.findings] == ["dependence"]
    assert plot_findings(result).subfigs


@pytest.mark.parametrize(
    ("model", "wrong"),
    [
        (stats.dirichlet([1, 2, 3]), stats.dirichlet([2, 4, 6])),
        (stats.multinomial(9, [0.2, 0.3, 0.5]), stats.multinomial(9, [0.3, 0.3, 0.4])),
        (stats.multivariate_t(np.zeros(2), df=1), stats.multivariate_t(np.zeros(2), df=3)),
    ],
)
def test_other_joint_models(model, wrong, rng):
    x = model.rvs(300, random_state=rng)
    assert goodness_of_fit(x, model=model, rng=0, resamples=199).pvalue > 0.01
    assert goodness_of_fit(x, model=wrong, rng=0, resamples=199).pvalue <= 0.01


def test_scipys_newer_distributions(rng):
    x = rng.normal(3, 2, 300)
    rejects = [goodness_of_fit(x, model=stats.Normal(mu=m, sigma=2), rng=0).reject for m in (3, 4)]
    assert rejects == [False, True]


def test_a_series_is_thinned_and_a_sorted_sample_is_not(rng):
    series = np.convolve(rng.normal(size=3000), np.ones(10), "valid")
    assert goodness_of_fit(series, model="norm", rng=0, resamples=19).n_used < 500
    assert goodness_of_fit(np.sort(series), model="norm", rng=0, resamples=19).n_used == len(series)


class Broken:
    def rvs(self, size, random_state):
        raise NotImplementedError


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "either a `score` or a `model`"),
        ({"model": "norm", "score": np.negative}, "either a `score` or a `model`"),
        ({"score": stats.norm()}, "Give it as `model`"),
        ({"model": np.negative}, "cannot be sampled"),
        ({"model": Broken()}, "cannot be sampled"),
        ({"model": stats.norm(0, -1)}, "cannot be sampled: norm does not allow"),
        ({"model": stats.norm([0, 1, 2])}, "one for each of the data's 1 column"),
        ({"model": "gama"}, "Did you mean gamma"),
        ({"model": stats.dirichlet}, "cannot be fitted"),
        ({"model": stats.multivariate_normal([0, 0])}, "the data have 1 column"),
        ({"model": "gamma", "known_params": {"rate": 1}}, "are a, loc, scale"),
        ({"model": "gamma", "known_params": {"a": -1}}, "No gamma could be fitted"),
        ({"model": stats.norm(), "known_params": {"loc": 0}}, "needs a univariate family"),
        ({"model": "binom"}, "'n' of binom is a whole number"),
        ({"model": "norm", "method": "fssd"}, "needs a `score`"),
        ({"model": "norm", "x": [1.0, 2, 4]}, "needs at least 5 values"),
        ({"model": "norm", "x": [0, 1] * 10}, "leaves nothing to test"),
        ({"model": "norm", "x": pd.Series(list("abc") * 9)}, "tested on numbers"),
        (
            {"model": "multivariate_normal", "x": np.outer(np.arange(20.0) ** 2, [1, 2])},
            "linear function",
        ),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        goodness_of_fit(**{"x": np.arange(20) % 7} | options)
