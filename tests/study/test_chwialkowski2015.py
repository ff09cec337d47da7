"""The code in Chwialkowski et al.'s folder, against plain versions."""

import numpy as np
import pytest
from scipy import stats

from kerntest.arrays import Rows
from kerntest.study import store
from kerntest.study.papers.chwialkowski2015.problems import narrow_spectra
from kerntest.study.papers.chwialkowski2015.summaries import chi_squared_limits
from kerntest.study.papers.chwialkowski2015.trade_offs import trades_better
from kerntest.study.problems import stretched_blobs
from kerntest.study.questions import create_method
from kerntest.study.report.curves import Curve, GridPoint
from kerntest.study.report.estimates import Estimate
from kerntest.study.report.verdicts import decide
from kerntest.study.summaries import TableInputs

GAMMA = 2.0


def features(name, rows, points):
    if name == "me":
        return np.exp(-np.square(rows[:, None] - points).sum(axis=2) / GAMMA**2)
    phases = rows @ points.T / GAMMA
    window = np.exp(-np.square(rows).sum(axis=1, keepdims=True) / GAMMA**2) if name == "scf" else 1
    return window * np.hstack([np.sin(phases), np.cos(phases)])


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize(("name", "degrees"), [("me", 3), ("scf", 6), ("cf", 6)])
def test_a_scan_and_a_run_refer_equation_13_to_its_limit(rng, name, degrees, dtype):
    x, y = rng.standard_normal((2, 300, 2)).astype(dtype)
    points = np.random.default_rng(1).standard_normal((3, 2))
    z = features(name, x.astype(float), points) - features(name, y.astype(float), points)
    statistic = len(z) * z.mean(axis=0) @ np.linalg.solve(np.cov(z.T, ddof=0), z.mean(axis=0))
    options = {"features": 3, "bandwidths": GAMMA / 2**0.5}
    method = create_method("two_sample", f"{name}_chwialkowski", options)
    scanned = method.scan(Rows(x), Rows(y), np.random.default_rng(1))(options["bandwidths"])
    run = method.run(Rows(x), Rows(y), alpha=0.05, rng=np.random.default_rng(1))
    found = [np.exp(scanned.log_pvalue.item()), run.pvalue]
    np.testing.assert_allclose(found, stats.chi2.sf(statistic, degrees), rtol=1e-4)


def test_narrow_spectra_are_triangles_that_frequencies_seldom_hit(rng):
    draw = narrow_spectra.draw(rng, n=200_000, epsilon=0.2, frequencies=3)
    width, shares = narrow_spectra.width(0.2, 3), np.array([0.1, 0.2, 0.5, 1, 3])
    for name, reach in (("x", 1), ("y", 0.25)):
        found = np.exp(1j * draw[name] * width * shares).mean(axis=0)
        np.testing.assert_allclose(found, np.maximum(0, 1 - shares / reach), atol=0.008)
    hits = (np.abs(rng.standard_normal((200_000, 3))) < width).any(axis=1)
    assert hits.mean() == pytest.approx(0.1, abs=0.003)


def test_blobs_lie_their_spacing_apart(rng):
    x = stretched_blobs.draw(rng, n=1000, variance=4, spacing=100)["x"]
    assert set(np.round(x / 50).flat) == {-3, -1, 1, 3}


def test_the_table_counts_statistics_below_each_quantile(tmp_path, rng):
    statistics = rng.chisquare(4, 500)
    cell = {"n": 9, "hypothesis": "null", "method": "m"}, {"pvalue": stats.chi2.sf(statistics, 3)}
    store.write(tmp_path / "a.h5", "tests", {"experiment": "e"}, [cell])
    job = {"curves": [], "options": {"degrees": {"m": 3}}}
    table = chi_squared_limits.summarise(job, TableInputs([tmp_path / "a.h5"]))
    assert table.column("below") == [np.sum(statistics <= q) for q in table.column("quantile")]
    assert len(table) == 19


def trade_off(label, powers, seconds):
    keys = [GridPoint("e", n, "") for n in range(len(powers))]
    rates = (Estimate.mean(n, np.arange(1000) < 1000 * p) for n, p in enumerate(powers))
    times = (Estimate.mean(n, [np.log(s)], -np.inf, np.inf) for n, s in enumerate(seconds))
    return tuple(Curve(label, "", dict(zip(keys, e, strict=True))) for e in (rates, times))


def test_powers_are_compared_at_equal_times():
    fast, slow = trade_off("a", [0.2, 0.6], [1, 100]), trade_off("b", [0.3, 0.7], [10, 1000])
    # At 10 seconds they have 0.4 and 0.3, and at 100 they have 0.6 and 0.5.
    assert trades_better(fast, slow).estimate.value == pytest.approx(0.1)
    assert [decide(trades_better(*two)) for two in ((fast, slow), (slow, fast))] == [
        "holds",
        "fails",
    ]


def test_more_power_in_more_time_is_no_evidence():
    fast, slow = trade_off("a", [0.2, 0.3], [1, 2]), trade_off("b", [0.8, 0.9], [10, 20])
    assert decide(trades_better(slow, fast)) == decide(trades_better(fast, slow)) == "inconclusive"
    assert decide(trades_better(trade_off("c", [0.5, 0.9], [1, 2]), slow)) == "holds"
