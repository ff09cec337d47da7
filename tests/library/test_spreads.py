"""Columns in different units: `standardise`, and the warning where it is not used."""

import math

import h5py
import numpy as np
import pandas as pd
import pytest

from kerntest import compare_models, goodness_of_fit, independence, select_features, two_sample

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

UNITS = np.array([1, 1, 1000])
FIRST, _, LAST = np.eye(3)


def shifted(rng, shifts, *, scores, units=UNITS, count=200, draw="standard_normal"):
    """Return data, and a model for each of `shifts`. Scores are those of a normal model."""
    data, *noise = getattr(rng, draw)((1 + len(shifts), count, 3))
    models = {
        at: (lambda x, s=shift: (s - x / units) / units) if scores else (noise[at] + shift) * units
        for at, shift in enumerate(shifts)
    }
    return data * units, models


@pytest.mark.parametrize("scores", [False, True])
def test_standardising_restores_the_power(scores, rng):
    # Samples hide a misfit in a narrow column, and scores one in the wide column.
    hidden, seen = (LAST, FIRST) if scores else (FIRST, LAST)
    shifts = [(hidden + seen) / 4, hidden - seen / 4]
    draws = [shifted(rng, shifts, scores=scores) for _ in range(10)]
    with pytest.warns(UserWarning, match="values of 'Column 2' .* Set `standardise=True`"):
        plain = [compare_models(*each, standardise=False, rng=rng).worse for each in draws]
    scaled = [compare_models(*each, rng=rng).worse for each in draws]
    assert plain.count((1,)) <= 3
    assert scaled.count((1,)) >= 9


@pytest.mark.parametrize(
    ("scores", "draw"), [(True, "standard_normal"), (False, "standard_cauchy")]
)
def test_standardising_keeps_the_level_between_models_that_err_in_different_columns(
    scores, draw, rng
):
    trials, options = 200, {"standardise": True, "bandwidths": 2, "rng": rng}
    draws = (
        shifted(rng, [2 * FIRST, 2 * LAST], scores=scores, count=100, draw=draw)
        for _ in range(trials)
    )
    rate = np.mean([bool(compare_models(*each, **options).worse) for each in draws])
    assert rate <= 0.05 + 3 * math.sqrt(0.0475 / trials)


@pytest.mark.parametrize("scores", [False, True])
@pytest.mark.parametrize(
    "options",
    [{"method": name} for name in ("rel_psi", "rel_multi", "relative", "closest")]
    + [{"bandwidths": 2, "kernel": "imq", "estimator": "linear"}],
)
def test_units_change_no_standardised_result(scores, options):
    def result(units):
        rng = np.random.default_rng(0)
        given = shifted(rng, [FIRST / 2, LAST / 4], scores=scores, units=units, count=100)
        return compare_models(*given, standardise=True, rng=rng, **options)

    plain, scaled = result(np.ones(3)), result(np.array([1e-20, 3, 1e20]))
    assert scaled.pvalues == pytest.approx(plain.pvalues, rel=1e-3)
    assert scaled.statistics == pytest.approx(plain.statistics, rel=1e-3)


def test_standardising_takes_categories_missing_cells_and_constants(rng):
    def people(shares, count=300):
        pay = np.where(rng.random(count) < 0.1, np.nan, rng.lognormal(8, 2, count))
        return pd.DataFrame({"pay": pay, "plan": rng.choice(list("abc"), count, p=shares), "k": 7})

    def result(unit, **options):
        data, near, far = (each.assign(pay=each.pay * unit, k=each.k * unit) for each in frames)
        return compare_models(data, {"near": near, "far": far}, rng=0, **options)

    frames = people([0.6, 0.2, 0.2]), people([0.5, 0.3, 0.2]), people([0.1, 0.1, 0.8])
    with pytest.warns(UserWarning, match="values of 'pay' spread"):
        result(1, bandwidths=1000)
    scaled = result(1)
    assert scaled.worse == ("far",)
    assert result(1e-7).statistics == pytest.approx(scaled.statistics, rel=1e-3)


def test_standardised_scores_bear_outliers_constant_columns_and_zeros(rng):
    def result(units):
        scores = {shift: ([shift, 0, 0, 0] - data) * [1, 1, 0, 0] / units for shift in (0.2, 1)}
        # As functions of a point, these would be refused: a flat density never fades.
        models = {shift: lambda _, own=own: own for shift, own in scores.items()}
        return compare_models(data * units, models, rng=0)

    data = rng.normal(size=(300, 4)) * [1, 0, 1, 0] + [0, 0.5, 0, 2]
    data[0, 0] = 1e4
    plain = result(np.ones(4))
    assert plain.worse == (1,)
    assert result(np.array([1e3, 1e-3, 1e5, 9])).statistics == pytest.approx(plain.statistics, 1e-3)


@pytest.mark.parametrize("scores", [False, True])
def test_wild_models_hide_no_other_misfit(scores, rng):
    data, models = shifted(rng, [FIRST / 8, FIRST, 1e4 * FIRST, -1e4 * LAST], scores=scores)
    assert 1 in compare_models(data, models, rng=0).worse


def test_standardise_is_a_flag(rng):
    with pytest.raises(ValueError, match="`standardise`"):
        compare_models(*shifted(rng, [0, 1], scores=False), standardise="yes")


def test_named_methods_name_the_wide_column_and_the_remedy(rng):
    x, y = rng.normal(size=(2, 200, 3)) * UNITS
    for call in (
        lambda: two_sample(x, y, method="agginc"),
        lambda: two_sample(x, y, method="ost"),
        lambda: independence(x, y[:, 0], method="agginc"),
        lambda: independence(x[:, 0], y, method="incomplete"),
        lambda: goodness_of_fit(x, -x / UNITS**2, method="agginc"),
    ):
        with pytest.warns(UserWarning, match="values of 'Column 2' .* Use the method auto") as seen:
            notices = call().notices
        assert (len(notices), len(seen), seen[0].filename) == (1, 1, __file__)


def test_the_scores_of_one_narrow_column_drown_the_others(rng):
    units = np.array([1, 1, 1, 1e-3])
    x = rng.normal(size=(100, 4)) * units
    with pytest.warns(UserWarning, match="scores of 'Column 3'"):
        goodness_of_fit(x, -x / units**2, method="agginc")


def test_methods_that_scale_each_column_do_not_warn(rng):
    x, y = rng.normal(size=(2, 200, 3)) * UNITS
    results = [
        two_sample(x, y, resamples=19),
        two_sample(x, y, method="ks"),
        two_sample(x, y, method="ost", kernels=lambda a, b: np.vecdot(a / UNITS, b / UNITS)),
        two_sample(x[:, 2], y[:, 2], method="agginc"),
        independence(x[:, :2], y[:, 2], method="agginc"),  # each side has its own kernel
        select_features(x, y, k=1),
    ]
    assert [each.notices for each in results] == [()] * len(results)


@pytest.mark.parametrize(
    "columns",
    [
        lambda rng, n: rng.normal(size=(n, 3)) * [1, 2, 4],
        lambda rng, n: rng.standard_cauchy((n, 3)),
        lambda rng, n: np.c_[rng.lognormal(0, 2, n), rng.normal(size=n)],
        lambda rng, n: np.c_[rng.random((n, 4)) < [0.01, 0.02, 0.1, 0.5], rng.normal(size=n)],
        lambda rng, n: np.c_[np.zeros((n, 5)), rng.normal(size=n)],
        lambda rng, n: np.c_[1e4 * (rng.random(n) < 0.03), rng.normal(size=(n, 2))],
        lambda rng, n: np.c_[15 * rng.normal(size=n), rng.normal(size=(n, 500))],
    ],
)
def test_columns_that_drown_nothing_get_no_warning(columns, rng):
    x, y = columns(rng, 100), columns(rng, 100)
    assert two_sample(x, y, method="cross").notices == ()
    y[:, -1] += 1000
    assert two_sample(x, y, method="cross").notices == ()


def test_images_get_no_warning(root):
    with h5py.File(root / "data/mnist_7x7.h5") as file:
        digits = file["block_sums"][:400]
    assert two_sample(digits[:200], digits[200:], method="cross").notices == ()
