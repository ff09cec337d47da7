"""An option beyond its limit is refused by name, before the work that it asks for."""

import numpy as np
import pytest

import kerntest
from kerntest import InputError

CALLS = {
    "two_sample": kerntest.two_sample,
    "independence": kerntest.independence,
    "fit": lambda x, y, **options: kerntest.goodness_of_fit(x, -x, **options),
    "models": lambda x, y, **options: kerntest.compare_models(x, {"a": y}, **options),
}


def scales(count):
    return np.geomspace(0.1, 10, count)


@pytest.mark.parametrize(
    ("question", "method", "option", "value"),
    [
        ("two_sample", "me", "features", 1001),
        ("two_sample", "me", "locations", np.zeros((1001, 2))),
        ("two_sample", "scf", "bandwidths", scales(1001)),
        ("two_sample", "me_opt", "features", 1001),
        ("two_sample", "scf_opt", "steps", 100_001),
        ("two_sample", "block", "block_size", 2001),
        ("two_sample", "ost", "kernels", ["gaussian"] * 201),
        ("two_sample", "agginc", "bandwidths", scales(1001)),
        ("two_sample", "agginc", "two_pool", (500_000, 500_001, 50)),
        ("two_sample", "agginc", "two_pool", (500, 500, 1001)),
        ("independence", "agginc", "bandwidths", (scales(32), scales(32))),
        ("independence", "fsic", "features", 1001),
        ("independence", "fsic", "steps", 100_001),
        ("fit", "fssd", "features", 1001),
        ("fit", "fssd", "steps", 100_001),
        ("fit", "lsd", "steps", 100_001),
        ("fit", "l1_imq", "features", 1001),
        ("fit", "cauchy_rff", "model_draws", 100_001),
        ("models", "closest", "ratio", 1001),
        ("models", "closest", "block_size", 2001),
    ],
)
def test_a_count_beyond_its_limit_is_refused(question, method, option, value, rng):
    with pytest.raises(InputError, match=f"`{option}`.* the limit is"):
        CALLS[question](*rng.normal(size=(2, 60, 2)), method=method, **{option: value})


def test_a_polynomials_degree_is_limited():
    with pytest.raises(InputError, match="`degree` is 101"):
        kerntest.Polynomial(101)


def test_options_that_multiply_are_limited_together(rng):
    x, y = rng.normal(size=(2, 200_000))
    with pytest.raises(InputError, match="101 kernels may have 990,099 resamples"):
        kerntest.two_sample(x, y, method="agginc", bandwidths=scales(101), resamples=10**6)
    with pytest.raises(InputError, match=r"`ratio` gives 133,334,000 pairs"):
        kerntest.select_features(x, y, k=1, ratio=1000)


def test_superdiagonals_beyond_the_rows_cost_nothing_more(rng):
    x, y = rng.normal(size=(2, 60))
    huge, whole = (
        kerntest.two_sample(x, y, method="agginc", superdiagonals=count, rng=0)
        for count in (10**400, 59)
    )
    assert huge == whole
    with pytest.raises(InputError, match="Lower `superdiagonals`"):
        kerntest.two_sample(*rng.normal(size=(2, 200_000)), method="agginc", superdiagonals=10**9)


def test_each_of_many_columns_may_have_its_bandwidth(rng):
    x, y = rng.normal(size=(2, 30, 1001))
    y[:, 7] += 5
    assert list(kerntest.select_features(x, y, k=1, bandwidths=np.ones(1001), rng=0).selected) == [
        7
    ]


@pytest.mark.parametrize(
    ("question", "method", "option", "value"),
    [
        ("two_sample", "agginc", "two_pool", (500, [500, 1], 50)),
        ("two_sample", "ost", "kernels", lambda a, b: "near"),
        ("independence", "agginc", "bandwidths", np.array(1.0)),
        ("fit", "l1_imq", "sampler", lambda count, rng: rng.normal(size=(count, 2))),
    ],
)
def test_a_malformed_option_is_bad_input(question, method, option, value, rng):
    with pytest.raises(InputError, match=f"`{option}` must"):
        CALLS[question](*rng.normal(size=(2, 100, 2)), method=method, **{option: value})
