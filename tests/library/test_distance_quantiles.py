"""Quantiles of pairwise distances, against sorting them all."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from kerntest.kernels import order_statistics
from kerntest.kernels.bandwidths import _unequal_pairs, distance_quantiles, median_distance

LEVELS = [0.0, 0.01, 0.05, 0.5, 0.95, 1.0]
SAMPLES = {
    "normal": lambda rng, shape: rng.normal(size=shape),
    "offset": lambda rng, shape: 1e9 + rng.normal(size=shape),
    "heavy tails": lambda rng, shape: rng.standard_cauchy(shape),
    "binary": lambda rng, shape: rng.integers(2, size=shape).astype(float),
    "rounded": lambda rng, shape: rng.normal(size=shape).round(1),
    "mostly zero": lambda rng, shape: rng.normal(size=shape) * (rng.random(shape) < 0.05),
    "repeated rows": lambda rng, shape: rng.normal(size=shape)[rng.integers(2, size=shape[0])],
    "two clusters": lambda rng, shape: rng.normal(size=shape) + 1e3 * rng.integers(2, size=shape),
    "constant": lambda rng, shape: np.full(shape, 0.1),
}


@pytest.fixture(params=["numpy", "numba"])
def jit(request):
    pytest.importorskip(request.param)
    return request.param == "numba"


def plain_quantiles(points, levels):
    distances = pdist(points)
    return np.quantile(distances[distances > 0], levels) if distances.any() else 1.0


@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize("count", [2, 3, 50, 1000])
def test_quantiles_of_one_column_are_exact(kind, count, rng):
    points = SAMPLES[kind](rng, (count, 1))
    expected = plain_quantiles(points, LEVELS)
    np.testing.assert_allclose(distance_quantiles(points, LEVELS), expected, rtol=1e-9)


@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize("width", [1, 2, 49])
def test_the_median_of_many_rows_matches_the_plain_one(kind, width, jit, rng):
    points = SAMPLES[kind](rng, (1000, width))
    assert median_distance(points, jit=jit) == pytest.approx(plain_quantiles(points, 0.5), rel=1e-5)


@given(st.integers(0, 2**32), st.integers(3, 300), st.sampled_from(list(SAMPLES)), st.booleans())
def test_differences_are_selected_as_by_sorting(seed, count, kind, poor_sample):
    rng = np.random.default_rng(seed)
    ordered = np.sort(SAMPLES[kind](rng, (count,)))
    differences = np.sort(pdist(ordered[:, None], "cityblock"))
    upper = int(rng.integers(1, len(differences)))
    with pytest.MonkeyPatch.context() as patch:
        if poor_sample:
            patch.setattr(order_statistics, "SAMPLE_POINTS", 1)
        found = order_statistics.sorted_pair_of_differences(ordered, upper)
    np.testing.assert_allclose(found, differences[upper - 1 : upper + 1], rtol=1e-12)


@given(
    seed=st.integers(0, 2**32),
    count=st.sampled_from([2, 1000, 100_001]),
    kind=st.sampled_from(list(SAMPLES)),
    dtype=st.sampled_from([np.float32, np.float64]),
    misleading=st.booleans(),
)
def test_the_compiled_selection_is_exact(seed, count, kind, dtype, misleading):
    pytest.importorskip("numba")
    from kerntest.kernels.compiled_median import sorted_pair

    rng = np.random.default_rng(seed)
    values, upper = SAMPLES[kind](rng, (count,)).astype(dtype), int(rng.integers(1, count))
    if misleading:
        values[:: order_statistics.SAMPLE_STRIDE] *= 3
    assert list(sorted_pair(values, upper)) == list(np.sort(values)[upper - 1 : upper + 1])


def test_rows_with_equal_checksums_are_still_compared():
    points = np.array([[1.0, 2.0], [2.0, 1.0], [1.0, 2.0], [0.0, 3.0], [-0.0, 3.0], [5.0, 5.0]])
    assert _unequal_pairs(points) == np.count_nonzero(pdist(points)) == 13


@pytest.mark.parametrize("width", [1, 3])
def test_single_precision_and_column_major_rows_have_the_same_median(width, jit, rng):
    points = np.asfortranarray(rng.normal(size=(200, width)), dtype=np.float32)
    assert median_distance(points, jit=jit) == pytest.approx(plain_quantiles(points, 0.5), rel=1e-5)
