"""MMD-FUSE, cross-MMD and the per-column test, against their plain formulas."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist, squareform
from scipy.special import logsumexp
from scipy.stats import hypergeom, ks_2samp, norm

from kerntest import two_sample
from kerntest.kernels import distance_strips
from kerntest.methods.two_sample import fuse


def plain_fuse(x, y):
    pooled, m, n, terms = np.vstack([x, y]), len(x), len(y), []
    pairs = min(m, n) * (min(m, n) - 1)
    for metric, shape in [("euclidean", lambda r: r**2 / 2), ("cityblock", lambda r: 2**0.5 * r)]:
        distances = pdist(pooled, metric)
        short, long = np.quantile(distances[distances > 0], [0.05, 0.95])
        for bandwidth in np.linspace(short / 2, 2 * long, 10):
            k = squareform(np.exp(-shape(distances / bandwidth)))
            within = k[:m, :m].sum() / (m * (m - 1)) + k[m:, m:].sum() / (n * (n - 1))
            terms.append((within - 2 * k[:m, m:].mean()) / np.sqrt(np.sum(k**2) / pairs))
    return (logsumexp(pairs * np.array(terms)) - np.log(20)) / pairs


@pytest.mark.parametrize(("m", "n", "outlier"), [(150, 40, 0), (5, 124, 0), (60, 60, 1e25)])
def test_fuse(m, n, outlier, rng, monkeypatch):
    monkeypatch.setattr(fuse, "BLOCK_ROWS", 100)
    x, y = rng.normal(size=(m, 3)), rng.normal(0.3, size=(n, 3))
    x[0] += outlier
    result = two_sample(x, y, method="fuse", rng=0)
    assert result.statistic == pytest.approx(plain_fuse(x, y), rel=1e-4)
    assert result.resamples == 2000


@pytest.mark.filterwarnings("ignore:neighbouring rows")
def test_fuse_counts_ties_as_all_permutations_do():
    """With two values, the statistic depends only on how many of the 30 ones are in x."""

    def samples(ones):
        return (np.arange(40.0)[:, None] < ones) * 1.0, (np.arange(50.0)[:, None] < 30 - ones) * 1.0

    statistics = np.array([plain_fuse(*samples(ones)) for ones in range(31)])
    for ones in (13, 15, 17):
        exact = hypergeom(90, 30, 40).pmf(range(31))[statistics >= statistics[ones]].sum()
        found = two_sample(*samples(ones), method="fuse", rng=0).pvalue
        assert found == pytest.approx(exact, abs=0.035)  # three standard errors


@pytest.mark.parametrize("kept_rows", [0, 1000])
@pytest.mark.parametrize("decimals", [0, 8])
def test_the_quantiles_of_all_distances_are_exact(kept_rows, decimals, rng, monkeypatch):
    monkeypatch.setattr(distance_strips, "MOST_KEPT_ROWS", kept_rows)
    points, levels = rng.normal(size=(300, 2)).round(decimals), [0, 0.05, 0.5, 0.95, 1]
    distances = pdist(points)
    found = distance_strips.DistanceStrips(points, "euclidean").quantiles(levels)
    assert found == pytest.approx(np.quantile(distances[distances > 0], levels), rel=2e-7)


def test_cross(rng):
    x, y = rng.normal(size=(300, 3)), rng.normal(0.3, size=(40, 3))

    def witness(points):
        kernels = (np.exp(-cdist(points, each, "sqeuclidean") / 8) for each in (x[150:], y[20:]))
        return np.subtract(*(each.mean(axis=1) for each in kernels))

    at_x, at_y = witness(x[:150]), witness(y[:20])
    own, pooled = at_x.var() / 150 + at_y.var() / 20, np.var([*at_x, *at_y], ddof=1) * 170 / 3000
    plain = (at_x.mean() - at_y.mean()) / np.sqrt(max(own, pooled))
    result = two_sample(x, y, method="cross", bandwidths=2, shuffle=False)
    assert (result.statistic, result.pvalue) == pytest.approx((plain, norm.sf(plain)))


def test_ks(rng):
    x, y = rng.normal(size=(80, 3)), rng.normal([0, 0.7, 0], size=(60, 3))
    plain = 3 * ks_2samp(x[:, 1], y[:, 1]).pvalue
    assert two_sample(x, y, method="ks").pvalue == pytest.approx(plain)
