"""Tests given other columns."""

from contextlib import nullcontext
from warnings import catch_warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kerntest import ConditionalResult, independence, two_sample
from kerntest.arrays import Rows
from kerntest.auto.regression import smoother
from kerntest.auto.regression.covariates import Covariates
from kerntest.auto.regression.missed_effect import share_a_missed_effect
from kerntest.inputs.argument import Argument
from kerntest.inputs.notices import Notices
from kerntest.questions.cycles import with_cycles
from kerntest.resampling.signs import SignedProducts
from kerntest.tables.pairing import read_given

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def confounded(rng, n=300, columns=2):
    z = rng.normal(size=(n, columns))
    noise = rng.normal(size=(2, n)) * np.exp(0.3 * z[:, 0]) / 2
    return np.abs(z.sum(axis=1)) + noise[0], z[:, 0] ** 2 / 2 + noise[1], z, noise


def people(rng, n, mean_age, raised=0.0):
    age, site = rng.normal(mean_age, 10, n), rng.choice(["north", "south", "west"], n)
    pressure = 90 + 0.7 * age + 5 * (site == "west") + rng.normal(0, 6, n)
    pulse = rng.normal(70 + raised, 8, n)
    return pd.DataFrame({"pressure": pressure, "age": age, "pulse": pulse, "site": site})


@pytest.mark.parametrize("stored", [0, 10**8])
def test_the_smoother_is_a_plain_ridge_regression(stored, rng, monkeypatch):
    monkeypatch.setattr(smoother, "STORED_VALUES", stored)
    monkeypatch.setattr(smoother, "CHUNK_ROWS", 70)
    monkeypatch.setattr(smoother, "PENALTIES", np.array([0.2 / smoother.UNDERSMOOTHING]))
    x, y, z, _ = confounded(rng, 150)
    fitted = smoother.Smoother(Covariates.of(Rows(z)), [x[:, None], y[:, None]], rng)
    basis, count = fitted._basis(slice(None)), len(fitted._kernel.landmarks)
    basis[:, -count:] = basis[:, -count:] @ fitted._kernel.whitening()
    left = 0.2 * np.linalg.inv(basis @ basis.T + 0.2 * np.eye(150))
    np.testing.assert_allclose(fitted.residuals(x[:, None])[:, 0], left @ x, atol=1e-4)
    assert fitted.free_share(2) == pytest.approx(np.trace(left @ left) / 150, rel=1e-4)
    left = 0.8 * np.linalg.inv(basis @ basis.T + 0.8 * np.eye(150))
    spread = np.linalg.norm(left, axis=1) if stored else 1
    np.testing.assert_allclose(
        fitted.noise(x[:, None])[:, 0], left @ x / spread, rtol=0.02, atol=1e-4
    )


def test_the_metric_finds_the_direction_that_matters(rng):
    points, direction = rng.normal(size=(600, 6)), np.array([2, -1, 0, 0, 2, 0]) / 3
    target = np.cos(points @ direction)[:, None] + 0.2 * rng.normal(size=(600, 1))
    metric = smoother._learned_metric(points, target - target.mean())
    assert np.sum((direction @ metric) ** 2) > 0.9 * np.sum(metric**2)


def test_random_signs_give_the_plain_sums(rng):
    x, y = rng.normal(size=(2, 4503, 2))
    signs = SignedProducts.draw(np.arange(4503), 9, 1.5, rng)
    found = signs.products(Rows(x), Rows(y), np.sin, np.tanh)
    products = np.sin(x)[:, :, None] * np.tanh(y)[:, None]
    matrix = (-1.0) ** np.bitwise_count(signs.signs.chosen[:, None] & signs.signs.codes)
    plain = np.tensordot(matrix.repeat(5, axis=1)[:, :4503], products[signs.order], axes=1)
    np.testing.assert_allclose(found[1:], plain[1:], atol=1e-3)
    np.testing.assert_allclose(found[0], plain[0] / np.sqrt(1.5), rtol=0.1)


def test_level_under_regression(rng):
    draws = [confounded(rng, 200) for _ in range(120)]
    results = [independence(x, y, given=z, resamples=39, rng=rng) for x, y, z, _ in draws]
    assert sum(each.reject for each in results) <= 13  # three standard errors
    assert 0.4 < np.mean([each.pvalue for each in results]) < 0.65
    assert independence(*draws[0][:2], rng=0).reject
    assert not results[0].exact
    assert "asymptotic" in str(results[0])


def slope_by_site(rng, n):
    age, site = rng.normal(size=n), rng.integers(20, size=n)
    given = pd.DataFrame({"age": age, "site": np.char.add("s", site.astype(str))})
    return given, rng.normal(size=20)[site] * age


def weekends_and_nights(rng, n):
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.uniform(0, 700, n), "D")
    return pd.Series(times), 1.0 * (times.day_of_week > 4) + (times.hour < 6)


def time_between(rng, n):
    start, days = rng.uniform(0, 1000, n), rng.uniform(0, 10, n)
    return np.column_stack([start, start + days]), np.abs(days - 5) / 2


def crossed(rng, n, count=12):
    codes = rng.integers(count, size=(n, 2))
    given = pd.DataFrame(np.char.add("c", codes.astype(str)), columns=["shop", "product"])
    return given, rng.normal(size=(count, count))[*codes.T]


def crossed_and_age(rng, n):
    (given, effect), age = crossed(rng, n, count=10), rng.normal(size=n)
    return given.assign(age=age), effect + age


@pytest.mark.parametrize(
    "draw", [slope_by_site, weekends_and_nights, time_between, crossed, crossed_and_age]
)
def test_effects_that_tables_often_have_are_allowed_for(draw, rng):
    def pvalue(dependence):
        given, effect = draw(rng, 600)
        e, own = rng.normal(size=(2, 600)) / 2
        x, y = effect + e, effect + own + dependence * e
        with catch_warnings(action="ignore"):
            return independence(x, y, given=given, resamples=99, rng=rng).pvalue

    assert sum(pvalue(0) <= 0.05 for _ in range(10)) <= 3  # fails once in 1000
    assert pvalue(0.4) == 0.01


def test_cycles_are_the_calendars(rng):
    times = weekends_and_nights(rng, 200)[0].dt.round("30min")
    frame = pd.DataFrame({"at": times.mask(times.index == 0), "day": times.dt.normalize()})
    found = with_cycles(read_given([Argument("given", frame)], [], Notices()))
    at, day = frame["at"].dt, frame["day"].dt
    expected = [at.day_of_week, at.hour, day.day_of_week]
    # Days count from a Thursday.
    np.testing.assert_array_equal(
        (found.values[0][:, 2:] + [3, 0, 3]) % [7, 24, 7], np.transpose(expected)
    )
    notices = independence(*rng.normal(size=(2, 200)), given=frame[["day"]], rng=0).notices
    assert "The test also allows for the weekday of 'day'." in notices


def test_only_skewed_and_collinear_columns_add_others(rng):
    a, b, c = rng.normal(size=(3, 500))
    for columns, added in [([a, b, 2 * a], []), ([a, np.exp(2 * b)], [b]), ([a, a + c / 99], [c])]:
        numbers = Covariates.of(Rows(np.transpose(columns))).numbers[:, len(columns) :]
        for found, expected in zip(numbers.T, added, strict=True):
            assert abs(np.corrcoef(found, expected)[0, 1]) > 0.99


def test_level_within_categories(rng):
    rejections = 0
    for _ in range(200):
        z = rng.integers(4, size=24)
        x, y = z + z * rng.standard_cauchy(size=(2, 24))
        result = independence(x, y, given=z, categorical=2, alpha=0.2, resamples=19, rng=rng)
        rejections += result.reject
        assert result.exact
    assert 23 <= rejections <= 57  # three standard errors


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("kind", ["mean", "spread", "changing sign"])
def test_power(kind, discrete, rng):
    def is_found():
        z, e, own = rng.normal(size=(3, 600))
        z = np.sign(z) * (1 + (np.abs(z) > 1)) if discrete else z
        noise = {
            "mean": own + 0.3 * e,
            "spread": own * np.exp(0.3 * e),
            "changing sign": own + 0.3 * z * e,
        }
        x = np.column_stack([z + rng.normal(size=600), z**2 + e])
        result = independence(x, np.sin(z) + noise[kind], given=z, alpha=0.01, rng=rng)
        assert result.exact == discrete
        return [each.columns for each in result.findings] == [(1, 2)]

    assert sum(is_found() for _ in range(6)) >= 4  # the hardest has a power of 0.9


def test_a_difference_that_vanishes_and_one_that_stays(rng):
    x, y = people(rng, 500, 40), people(rng, 400, 48, raised=3)
    assert two_sample(x, y, rng=0).column_pvalues[0] <= 0.01
    result = two_sample(x, y[y.columns[::-1]], given=["age", "site"], alpha=0.01, rng=0)
    assert isinstance(result, ConditionalResult)
    assert (result.columns, result.given) == (("pressure", "pulse"), ("age", "site"))
    assert list(map(str, result.findings)) == [
        "`pulse` still differs between x and y, given `age`, `site`."
    ]


def test_a_change_of_correlation_alone(rng):
    z, (x, y) = rng.normal(size=(2, 400)), rng.normal(size=(2, 400, 3))
    y[:, 2] = 0.6 * y[:, 1] + 0.8 * y[:, 2]
    assert two_sample(
        x + z[0, :, None], y + z[1, :, None], given=tuple(z), alpha=0.01, rng=0
    ).reject


def test_every_form_of_given_agrees(rng):
    x, y = people(rng, 150, 40), people(rng, 120, 44)
    expected = two_sample(x, y, given="age", rng=0)
    for form in (pl.from_pandas, pa.table):
        assert two_sample(form(x), form(y), given=["age"], rng=0) == expected
    rest = [each.drop(columns="age") for each in (x, y)]
    assert two_sample(*rest, given=(x["age"], y["age"]), rng=0) == expected
    arrays = two_sample(*rest, given=[x["age"].to_numpy(), y["age"].tolist()], rng=0)
    assert arrays.pvalue == expected.pvalue


@settings(max_examples=8)
@given(st.floats(-9, 9), st.integers(0, 2))
def test_neither_units_nor_a_constant_column_change_anything(exponent, place):
    x, y, z, _ = confounded(np.random.default_rng(0), 120)
    expected = independence(x, y, given=z, resamples=99, rng=0)
    wider = np.insert(z, place, 10**exponent, axis=1)
    assert independence(x, y, given=wider, resamples=99, rng=0) == expected
    scaled = independence(np.exp(x), y, given=z * [10**exponent, 1], resamples=99, rng=0)
    assert scaled.pvalue == pytest.approx(expected.pvalue, abs=0.021)


def test_given_only_constants_it_is_the_plain_test(rng):
    x, y = rng.normal(size=(2, 60))
    assert independence(x, y, given=np.ones(60), rng=0) == independence(x, y, rng=0)
    frames = [pd.DataFrame({"v": each, "same": "a"}) for each in (x, y)]
    found = two_sample(*frames, given="same", rng=0)
    assert found.pvalue == two_sample(x, y, rng=0).pvalue
    assert "constant" in found.notices[0]


def test_a_category_of_one_row_is_left_out(rng):
    x, y = rng.normal(size=(2, 61))
    result = independence(x, y, given=pd.Series([*"abc" * 20, "lone"]), rng=0)
    assert (result.exact, result.n_used) == (True, 60)
    assert "leaves out 1 row" in result.notices[-1]


@pytest.mark.parametrize(("lone", "pairs"), [(300, 60), (0, 6000)])
def test_rare_categories_are_kept_apart(lone, pairs, rng):
    site = rng.permutation(np.append(np.arange(pairs).repeat(2), pairs + np.arange(lone)))
    x, y = 3 * rng.normal(size=pairs + lone)[site] + rng.normal(size=(2, len(site)))
    labels = np.char.add("site ", site.astype(str))
    with pytest.warns(UserWarning, match="leaves out 300 rows") if lone else nullcontext():
        result = independence(x, y, given=labels, alpha=0.01, resamples=199, rng=0)
    assert (result.exact, result.n_used, result.reject) == (True, 2 * pairs, False)


def test_text_needs_no_frame(rng):
    x, y = rng.normal(size=(2, 60))
    labels = [*"abc" * 20]
    series = pd.Series(labels)
    for form in (list, np.array, pd.Categorical):
        own, halves = form(labels), (form(labels[:30]), form(labels[30:]))
        assert independence(x, y, given=own, rng=0) == independence(x, y, given=series, rng=0)
        assert independence(x, own, rng=0) == independence(x, series, rng=0)
        assert two_sample(x[:30], x[30:], given=halves, rng=0).exact


def test_given_no_column_it_is_the_plain_test(rng):
    x, y = rng.normal(size=(2, 60))
    for nothing in ([], np.empty((60, 0)), pd.DataFrame(index=range(60))):
        assert independence(x, y, given=nothing, rng=0) == independence(x, y, rng=0)
    for nothing in ([], np.empty((60, 0)), (np.empty((60, 0)),) * 2):
        assert two_sample(x, y, given=nothing, rng=0) == two_sample(x, y, rng=0)


def test_doubts(rng):
    x, y, z, _ = confounded(rng, 150, columns=8)
    with pytest.warns(UserWarning, match="150 rows are too few for 8 given columns"):
        independence(x, y, given=z, rng=0)
    with pytest.warns(UserWarning, match="of `y` is nearly a function of the given columns"):
        independence(x, 2 * z[:, 0] + 0.01 * y, given=z[:, 0], rng=0)
    with pytest.warns(UserWarning, match="hardly overlap"):
        two_sample(x, y, given=(z[:, 0], z[:, 1] + 6), rng=0)


@pytest.mark.parametrize(
    "effect", [lambda z: np.sin(60 * z[:, 0]), lambda z: np.sin(12 * z[:, 0] * z[:, 1]) * z[:, 0]]
)
def test_a_rejection_that_a_missed_effect_causes_is_doubted(effect, rng):
    z = rng.uniform(-2, 2, size=(1000, 2))
    x, y = effect(z) + 0.5 * rng.normal(size=(2, 1000))
    with pytest.warns(UserWarning, match="the regression missed an effect"):
        independence(np.column_stack([rng.normal(size=1000), x]), -y, given=z, rng=0)


def test_a_missed_effect_within_categories_is_seen(rng):
    age, site = rng.normal(size=(1000, 1)), rng.integers(40, size=(1000, 1))
    x, y = (rng.choice([-1, 1], 40)[site] * age).T + rng.normal(size=(2, 1000))
    assert share_a_missed_effect(x, y, age, site)
    assert not share_a_missed_effect(x, y, age, site[:, :0])


def test_an_effect_of_sparse_combinations_is_doubted(rng):
    given, effect = crossed(rng, 800, count=30)
    x, y = effect + rng.normal(size=(2, 800)) / 2
    with pytest.warns(UserWarning, match="the regression missed an effect"):
        assert not independence(x, y, given=given, rng=0).exact


def test_true_dependence_is_seldom_taken_for_a_missed_effect(rng):
    def is_doubted():
        z, (x, own) = rng.normal(size=(300, 3)), rng.normal(size=(2, 300))
        return share_a_missed_effect(x, own + 0.3 * x, z, rng.integers(20, size=(300, 1)))

    assert sum(is_doubted() for _ in range(200)) <= 3


def test_bad_input(rng):
    x, y, z, _ = confounded(rng, 40)
    frame, pair = pd.DataFrame({"a": x, "b": y}), (z[:, 0], z[:, 1])
    ids = [f"customer {number}" for number in range(99)]
    rare = [*ids, *ids, "once", "once more"]
    for call, message in [
        (lambda: independence(frame, z, given=frame["b"]), "'b' of `x` is both tested and given"),
        (lambda: independence(rare, rng.random(200), given=rare), "both tested and given"),
        (lambda: two_sample(x, y, given=(x, y)), "both tested and given"),
        (lambda: two_sample(frame, frame, given=["a", "b"]), "every column"),
        (lambda: independence(x, y, given=z[1:]), "unequal row counts: 40, 40 and 39"),
        (lambda: two_sample(x, y, given=(z[1:], z)), "unequal row counts"),
        (lambda: independence(x, y, given=z, method="agginc"), "only with `method` auto"),
        (lambda: two_sample(x, y, given=pair, method="ks"), "only with `method` auto"),
        (lambda: independence(x, y, given=z, groups=np.arange(40) % 4), "4 groups: too few"),
        (lambda: two_sample(x, y, given=pair, tolerance=0.1), "not work with `tolerance`"),
        (lambda: independence(x, y, given="age"), "not their names"),
        (lambda: two_sample(frame, frame, given="c"), "`given` names 'c', which is not a column"),
        (lambda: two_sample(x, y, given=z), "or a pair of arrays"),
        (lambda: independence(x, y, given=range(40), categorical=2), "as an identifier would"),
        (lambda: independence(*rng.random((2, 99)), given=ids), "as an identifier would"),
        (lambda: two_sample(x, y, given=(np.zeros(40), np.ones(40))), "there are none"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
