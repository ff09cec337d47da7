"""Tests given other columns."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kerntest import ConditionalResult, InputError, independence, two_sample
from kerntest.arrays import Rows
from kerntest.auto.regression import misfit, smoother
from kerntest.auto.regression.covariates import Covariates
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


@pytest.mark.parametrize(("stored", "by_site"), [(0, False), (10**8, False), (10**8, True)])
def test_the_smoother_is_a_plain_ridge_regression(stored, by_site, rng, monkeypatch):
    monkeypatch.setattr(smoother, "STORED_VALUES", stored)
    monkeypatch.setattr(smoother, "CHUNK_ROWS", 70)
    monkeypatch.setattr(smoother, "PENALTIES", np.array([0.2 / smoother.UNDERSMOOTHING]))
    x, y, z, _ = confounded(rng, 150)
    x, site = x[:, None], rng.permutation(150) // 5 if by_site else None
    fitted = smoother.Smoother(Covariates.of(Rows(z)), [x, y[:, None]], site, rng)
    basis, count = fitted._basis(slice(None)), len(fitted._kernel.landmarks)
    basis[:, -count:] = basis[:, -count:] @ fitted._kernel.whitening()
    # A mean without a penalty is the limit of an indicator with a wide prior.
    prior = basis @ basis.T + (1e6 * (site[:, None] == site) if by_site else 0)
    left = 0.2 * np.linalg.inv(prior + 0.2 * np.eye(150))
    np.testing.assert_allclose(fitted.residuals(x), left @ x, atol=1e-4)
    assert fitted.free_share(2) == pytest.approx(np.trace(left @ left) / 150, rel=1e-4)
    left = 0.8 * np.linalg.inv(prior + 0.8 * np.eye(150))
    spread = np.linalg.norm(left, axis=1, keepdims=True) if stored else 1
    found = fitted.noise(x, fitted.projections(x))
    np.testing.assert_allclose(found, left @ x / spread, rtol=0.02, atol=1e-4)


def test_the_basis_stays_orthonormal_where_rows_come_in_clumps(rng):
    z = rng.normal(size=(40, 2))[rng.integers(40, size=4000)] + 1e-4 * rng.normal(size=(4000, 2))
    fitted = smoother.Smoother(Covariates.of(Rows(z)), [*rng.normal(size=(2, 4000, 1))], None, rng)
    basis = fitted._basis(slice(None)) @ fitted._axes
    np.testing.assert_allclose(basis.T @ basis, np.eye(basis.shape[1]), atol=0.01)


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
    [finding] = result.findings
    assert finding.text.startswith("Given `age` and `site`, `pulse` is higher in y: its mean is 7")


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


def of_two(rng, effect, rows=500):
    z = rng.normal(size=(rows, 2))
    return z, effect(*z.T)


def with_gaps(rng, column):
    age, site = rng.normal(size=500), rng.integers(3, size=500)
    given = pd.DataFrame({"age": age, "site": np.char.add("s", site.astype(str))})
    return given.assign(**{column: given[column].mask(rng.random(500) < 0.2)}), age + 2 * site


def many_sites(rng):
    age, site = rng.normal(size=1100), rng.permutation(1100) % 450
    given = pd.DataFrame({"age": age, "site": np.char.add("s", site.astype(str))})
    return given, age + 3 * rng.normal(size=450)[site]


#: Each situation's given columns and their effect, the noise, and whether values are rounded.
SITUATIONS = {
    "gaps in a number": (lambda rng: with_gaps(rng, "age"), 0.5, False),
    "gaps in a category": (lambda rng: with_gaps(rng, "site"), 0.5, False),
    "whole numbers": (lambda rng: of_two(rng, lambda a, b: 3 * a, 1000), 0.6, True),
    "nearly linear": (lambda rng: of_two(rng, np.add), 0.03, False),
    "nearly quadratic": (lambda rng: of_two(rng, lambda a, b: a + b**2), 0.03, False),
    "a fast wave": (lambda rng: of_two(rng, lambda a, b: np.sin(25 * a), 1000), 0.5, False),
    "sparse combinations": (lambda rng: crossed(rng, 600, count=24), 0.5, False),
    "many categories": (many_sites, 0.5, False),
}


@pytest.mark.parametrize("name", SITUATIONS)
def test_level_and_power_where_a_plain_regression_fails(name, rng):
    draw, noise, rounded = SITUATIONS[name]

    def rejects(dependence):
        given, effect = draw(rng)
        e, own = noise * rng.normal(size=(2, len(effect)))
        x, y = (effect + each for each in (e, own + dependence * e))
        x, y = (np.round(x), np.round(y)) if rounded else (x, y)
        return independence(x, y, given=given, resamples=99, rng=rng).reject

    assert sum(rejects(0) for _ in range(6)) <= 2  # fails once in 450
    assert rejects(0.7)


@settings(max_examples=8, deadline=None)
@given(st.sets(st.integers(0, 159), min_size=1, max_size=40), st.sampled_from(["age", "site"]))
def test_a_gap_in_given_takes_out_its_row_and_its_group_label(gaps, column):
    rng = np.random.default_rng(0)
    table, groups = people(rng, 160, 40), np.arange(160) // 2
    table[column] = table[column].mask(table.index.isin(gaps))

    def results(table):
        own, in_y = groups[table.index], table.index >= 80
        options = {"groups": own, "resamples": 99, "rng": 0}
        return [
            independence(table["pressure"], table["pulse"], given=table[[column]], **options),
            two_sample(table[~in_y], table[in_y], given=column, **options),
        ]

    for found, expected in zip(results(table), results(table.dropna()), strict=True):
        assert found.n_used == 160 - len(gaps)
        assert found.pvalue == pytest.approx(expected.pvalue, abs=0.011)
        assert any(f"gap in '{column}'" in each for each in found.notices)


def test_a_column_that_is_constant_but_for_gaps(rng):
    x, y = rng.normal(size=(2, 60))
    assert independence(x, y, given=pd.Series(["yes", None] * 30), rng=0).n_used == 30


def test_a_fixed_column_does_not_hide_the_others(rng):
    x, y, z, noise = confounded(rng)
    left, right = np.column_stack([z.sum(axis=1), x]), np.column_stack([2 * z[:, 0], y + noise[0]])
    result = independence(left, right, given=z, rng=0)
    assert [each.columns for each in result.findings] == [(1, 3)]
    assert (result.unexplained == 0).tolist() == [True, False, True, False]


def test_samples_are_compared_where_they_overlap(rng):
    z = rng.uniform(size=(2, 1500)) + np.array([[0], [0.9]])
    x, y = z + rng.normal(size=(2, 1500)) + np.array([[0], [1]])
    result = two_sample(x, y, given=tuple(z), rng=0)
    assert result.reject
    assert "only where they overlap" in result.notices[-1]


def test_what_cannot_be_tested_is_refused(rng):
    x, y, z, _ = confounded(rng, 400, columns=8)
    age, empty = np.sort(z[:, 0]), pd.Series(np.full(400, np.nan))
    rough = np.sin(z[:, 0] + z[:, 1]) + np.tanh(z[:, 2]) * z[:, 0]
    for call, message in [
        (lambda: independence(x[:90], y[:90], given=z[:90]), "90 rows are too few .* 8 given"),
        (lambda: independence(x, z[:, 0] - z[:, 1], given=z), "fix 'Column 0' of `y`"),
        (lambda: independence(rough, 2 * rough, given=z[:, :3], rng=0), "largely error of fit"),
        (lambda: two_sample(x, y, given=(age, age + 9), rng=0), "do not overlap"),
        (lambda: two_sample(x[:200], y[200:], given=(age[:200], age[200:]), rng=0), "not overlap"),
        (
            lambda: two_sample(x, y, given=(pd.Series(age), empty)),
            "Every row of y lacks a given value",
        ),
        (lambda: independence(x, y, given=pd.Series(age[:5]).reindex(range(400))), "leave 5 rows"),
    ]:
        with pytest.raises(InputError, match=message):
            call()


def test_neighbours_products_are_the_plain_sums(rng):
    x, y = rng.normal(size=(2, 1, 40))
    labels, units = np.sort(rng.integers(3, size=(1, 40))), rng.integers(9, size=(1, 40))
    sums, _, counts = misfit._lagged(x, y, labels, units)
    lags = np.abs(np.arange(40) - np.arange(40)[:, None])
    for at, most in enumerate([misfit.NEAR, misfit.FAR]):
        pairs = (lags <= most) & (labels == labels.T) & (units != units.T)
        assert sums[at, 0] == pytest.approx(np.sum(x.T * y * pairs) / 2)
        assert counts[at, 0] == pairs.sum() / 2


def test_dependence_is_seldom_taken_for_an_error_of_fit(rng):
    def is_doubted():
        x, y, z, noise = confounded(rng, 300, columns=3)
        result = independence(x, y + noise[0] / 2, given=z, resamples=99, rng=rng)
        return len(result.notices) > 1

    assert sum(is_doubted() for _ in range(30)) <= 3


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
        (lambda: two_sample(x, y, given=(np.zeros(40), np.ones(40))), "do not overlap"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
