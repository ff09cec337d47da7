"""The fast paths of the linear-time MMD, against one exponential per kernel and term."""

import subprocess
import sys
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kerntest import Gaussian, Laplace, Linear, Polynomial
from kerntest.arrays import Rows
from kerntest.estimators import linear

DOUBLING = 2.0 ** np.arange(-2, 3)
BANDWIDTHS = {
    "doubling": DOUBLING,
    "very narrow": DOUBLING / 30,
    "very wide": DOUBLING * 1e3,
    "long chain": 2.0 ** np.arange(-8, 20),
    "unordered, with repeats": [1.0, 4.0, 0.7, 2.0, 2.0, 0.35, 3.0],
}
SAMPLES = {
    "normal": lambda rng, shape: rng.normal(size=shape),
    "offset": lambda rng, shape: 1e6 + rng.normal(size=shape),
    "ties": lambda rng, shape: rng.integers(3, size=shape).astype(float),
    "repeated rows": lambda rng, shape: rng.normal(size=shape)[:, rng.integers(3, size=shape[1])],
    "heavy tails": lambda rng, shape: rng.standard_cauchy(shape),
}


@pytest.fixture(scope="module", params=["numpy", "numba"])
def statistics(request):
    pytest.importorskip(request.param)
    return partial(linear.linear_statistics, jit=request.param == "numba")


def plain_terms(x, y, kernel):
    """Return the four signed terms of h."""
    m = len(x) // 2
    x, x_other, y, y_other = x[:m], x[m : 2 * m], y[:m], y[m : 2 * m]
    pairs = [(x, x_other), (y, y_other), (x, y_other), (y, x_other)]
    squared = np.array([((a - b) ** 2).sum(axis=1) for a, b in pairs])
    if isinstance(kernel, Linear):
        values = -squared / 2
    else:
        values = np.exp(np.maximum(-squared / (2 * kernel.bandwidth**2), -300))
    return values * [[1], [1], [-1], [-1]]


def assert_tau(found, x, y, kernels):
    for tau, kernel in zip(found, kernels, strict=True):
        terms = plain_terms(x, y, kernel) / np.sqrt(len(x) // 2)
        assert abs(tau - terms.sum()) <= 1e-12 * np.abs(terms).sum()


def assert_plain(statistics, x, y, bandwidths, shares):
    kernels = [*map(Gaussian, bandwidths), Linear()]
    found = statistics(Rows(x), Rows(y), kernels, shares)
    assert_tau(found.tau[0], x, y, kernels)
    for share, train, test in zip(shares, found.train[0], found.test[0], strict=True):
        cut = linear.training_rows(len(x), share)
        assert_tau(train, x[:cut], y[:cut], kernels)
        assert_tau(test, x[cut:], y[cut:], kernels)
    return found, np.array([plain_terms(x, y, kernel).sum(axis=0) for kernel in kernels])


@pytest.mark.parametrize("bandwidths", BANDWIDTHS)
@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize("width", [1, 2, 5, 49])
def test_every_tau_matches_the_plain_formula(statistics, bandwidths, kind, width, rng):
    x, y = SAMPLES[kind](rng, (2, 701, width)) / np.sqrt(width)
    assert_plain(statistics, x, y, BANDWIDTHS[bandwidths], [0.1, 0.5])


@given(
    seed=st.integers(0, 2**32),
    count=st.integers(20, 600),
    width=st.integers(1, 20),
    block=st.integers(1, 400),
    powers=st.lists(st.integers(-6, 8), min_size=1, max_size=8),
    shares=st.lists(st.floats(0.2, 0.8), max_size=3),
)
def test_any_blocks_and_bandwidths_match_the_plain_formula(
    statistics, seed, count, width, block, powers, shares
):
    x, y = np.random.default_rng(seed).normal(size=(2, count, width))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(linear, "BLOCK_ROWS", block)
        assert_plain(statistics, x, y, 1.3 * 2.0 ** np.array(powers), shares)


@pytest.mark.parametrize("bandwidths", ["doubling", "very narrow", "long chain"])
def test_the_covariance_matches_the_plain_one(statistics, bandwidths, rng):
    x, y = rng.normal(size=(2, 1000, 2))
    found, h = assert_plain(statistics, x, y, BANDWIDTHS[bandwidths][:15], [])
    scales = np.outer(h.std(axis=1), h.std(axis=1))
    expected = np.cov(h, bias=True) / scales
    np.testing.assert_allclose(found.covariance[0] / scales, expected, rtol=0, atol=1e-11)


def test_a_wide_kernel_loses_no_digits_to_wider_ones(statistics, rng):
    x, y = map(Rows, rng.normal(size=(2, 500, 2)))
    kernels = [Gaussian(bandwidth) for bandwidth in 1e6 * DOUBLING]
    together, alone = statistics(x, y, kernels), statistics(x, y, kernels[:1])
    assert together.tau[0, 0] == alone.tau[0, 0]


@pytest.mark.parametrize("width", [1, 2, 49])
def test_equal_samples_give_zero_and_constant_ones_a_constant(statistics, width, rng):
    kernels = [*map(Gaussian, DOUBLING), Linear()]
    x = Rows(rng.normal(size=(1111, width)))
    assert not statistics(x, x, kernels).tau.any()
    found = statistics(*(Rows(np.full((1111, width), value)) for value in (0.1, 0.4)), kernels)
    np.testing.assert_allclose(np.diag(found.covariance[0]), found.tau[0] ** 2 / 555)


def test_shuffled_single_precision_rows_stored_by_column_are_read_alike(statistics, rng):
    samples = [np.asfortranarray(rng.normal(size=(300, 3)), dtype=np.float32) for _ in "xy"]
    order, kernels = rng.permutation(300), [Gaussian(1.0), Gaussian(2.0)]
    for view in (slice(None), order):
        rows = (Rows(sample, order if view is order else None) for sample in samples)
        plain = (sample[view].astype(float) for sample in samples)
        assert_tau(statistics(*rows, kernels).tau[0], *plain, kernels)


def test_other_kernels_may_stand_between_the_gaussians(statistics, rng):
    x, y = map(Rows, rng.normal(size=(2, 200, 2)))
    kernels = [Gaussian(1.0), Laplace(1.0), Gaussian(2.0), Polynomial(2), Gaussian(0.5)]
    alone = [statistics(x, y, [kernel], [0.3]).test.item() for kernel in kernels]
    np.testing.assert_allclose(statistics(x, y, kernels, [0.3]).test[0, 0], alone, rtol=1e-11)


def test_an_overflow_names_its_kernel(statistics, rng):
    x, y = map(Rows, 1e200 * rng.normal(size=(2, 100, 2)))
    with pytest.raises(ValueError, match=r"Linear.*overflows"):
        statistics(x, y, [Gaussian(1.0), Gaussian(2.0), Linear()], [0.5])


def test_a_missing_value_is_not_hidden_by_the_floor_on_exponents(statistics, rng):
    x, y = rng.normal(size=(2, 100, 2))
    x[7, 0] = np.nan
    with pytest.raises(ValueError, match=r"Gaussian\(1\).*gives NaN"):
        statistics(Rows(x), Rows(y), [Gaussian(1.0), Gaussian(2.0)])


def test_without_numba_the_statistics_come_from_numpy(rng, monkeypatch):
    monkeypatch.setattr(linear, "has_numba", lambda: False)
    x, y = map(Rows, rng.normal(size=(2, 100, 2)))
    asked, plain = (linear.linear_statistics(x, y, [Gaussian(1)], jit=jit) for jit in (True, False))
    assert asked.tau == plain.tau


def test_a_single_test_does_not_wait_for_numba_to_load():
    script = (
        "import sys, kerntest; kerntest.two_sample(range(400), range(400), method='ost'); "
        "sys.exit('numba' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
