"""The default two-sample test's families of statistics, against slow and plain formulas."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from scipy.stats import binom, kstest

from kerntest import two_sample
from kerntest.arrays import Pooled, Rows
from kerntest.auto import two_sample as families
from kerntest.auto.combiner import Combination
from kerntest.auto.features import cells
from kerntest.auto.features.landmarks import KernelBank
from kerntest.auto.features.lookups import bin_numbers
from kerntest.auto.features.row_summaries import GROUPS, RowSummaries
from kerntest.auto.regression.robust import regress_each
from kerntest.auto.two_sample import _evidence
from kerntest.auto.two_sample._permutations import Permutations
from kerntest.auto.two_sample._witness import WitnessModel
from kerntest.auto.two_sample.kernels import KERNELS
from kerntest.auto.units import Units
from kerntest.auto.units.repeats import Repeats
from kerntest.resampling.blocks import Labels
from kerntest.resampling.groups import blocks_of_groups
from kerntest.resampling.pvalues import harmonic_mean
from kerntest.resampling.rows import blocks_of_rows


def awkward(rng, rows):
    base = rng.standard_t(3, size=(rows, 2))
    coded = np.where(rng.random(rows) < 0.05, -999, rng.normal(50, 20, rows).round())
    return np.column_stack([base, np.abs(base[:, 0]), base.sum(axis=1).round(1), coded])


def permutations_of(x, y, rng, resamples=19):
    rows = Pooled(*(Rows(each, rng.permutation(len(each))) for each in (x, y)))
    return Permutations.draw(rows, Repeats.of([rows]), Units(), resamples, rng)


def all_evidence(permutations):
    return Combination.of(families, permutations).evidence


@pytest.mark.parametrize("share", [0.5, 0.03])
def test_a_cell_has_the_bayes_factor_of_its_binomial_mixture(share):
    counts = np.arange(13)
    ratios = [(r**sign, prior / 2) for r, prior in cells.ODDS_RATIOS.items() for sign in (1, -1)]
    mixture = sum(p * binom.pmf(counts, 12, share * r / (1 + share * (r - 1))) for r, p in ratios)
    plain = np.log(mixture / binom.pmf(counts, 12, share))
    np.testing.assert_allclose(cells.log_bayes_factors(counts, np.full(13, 12), share), plain, 1e-5)
    sizes = np.array([12.0])
    lookup = cells.Lookup.of(sizes, share, share * sizes, share * (1 - share) * sizes)
    found = lookup(counts[None].astype(np.float32), slice(1))
    np.testing.assert_allclose(np.log(found[0]), plain, atol=1e-5)


@pytest.mark.parametrize("most", [3, 500])
def test_resampled_counts_and_their_moments(most, rng):
    groups = [np.arange(40).repeat(rng.integers(1, 4, 40)) for _ in "xy"]
    for blocks in (blocks_of_rows(700, 505), blocks_of_groups(groups, rng)[0]):
        labels = Labels.draw(blocks, 20_000, rng)
        counts = rng.integers(most, size=(5, len(blocks.sizes))).astype(np.float32)
        found = labels.counts(counts, blocks.sizes)
        np.testing.assert_array_equal(found, counts @ labels.in_x.T)
        mean, variance = blocks.moments(counts.T)
        np.testing.assert_allclose(mean, found.mean(axis=1), rtol=0.005)
        np.testing.assert_allclose(variance, found.var(axis=1), rtol=0.05)


@given(st.integers(0, 10**6), st.sampled_from([0, 1, 9]), st.integers(-150, 150))
def test_bins_are_those_of_a_binary_search(seed, decimals, exponent):
    rng = np.random.default_rng(seed)
    values = rng.standard_cauchy(3000).round(decimals) * 10.0**exponent
    values[:4] = np.nan, np.inf, -np.inf, 1e300
    edges = np.sort(rng.choice(values[1:], rng.integers(1, 90)))
    np.testing.assert_array_equal(bin_numbers(edges, values), edges.searchsorted(values, "right"))


def test_squared_kernels_are_their_formula(rng):
    rows = rng.normal(size=(300, 4))
    landmarks = KernelBank.of(rows, KERNELS, 50, None).landmarks
    distances = cdist(landmarks.scaler.transform(rows), landmarks.points)
    *_, widest, next_widest, _, _ = landmarks.base_kernels
    assert next_widest.squarings(widest)
    for kernel, values in zip(landmarks.base_kernels, landmarks.values(rows), strict=True):
        scaled = distances / kernel.bandwidth
        plain = np.exp(-scaled if kernel.laplace else -(scaled**2) / 2)
        np.testing.assert_allclose(values, plain, atol=1e-3 if kernel.laplace else 1e-4)


@pytest.mark.parametrize("sizes", [(400, 300), (25, 900)])
def test_counts_and_sums_are_those_of_the_functions_of_rows(sizes, rng, monkeypatch):
    seen = []
    for kind in (_evidence.Cells, _evidence.Features):

        def recording(self, name, permutations, evidence=kind.evidence):
            seen.append((name, self))
            return evidence(self, name, permutations)

        monkeypatch.setattr(kind, "evidence", recording)
    x, y = (awkward(rng, size) for size in sizes)
    y[:9] = y[0]
    permutations = permutations_of(x, y, rng)
    all_evidence(permutations)
    rows, ends = permutations.rows[:], permutations.blocks.sizes.cumsum()[:-1]
    assert len({name for name, _ in seen}) == 9
    for name, each in seen:
        for at in range(0, len(each.priors), 1 + len(each.priors) // 60):
            if isinstance(each, _evidence.Cells):
                values, found = each.indicator(at)(rows), each.counts[:, at]
            else:
                values, found = each.function(at)(rows), each.sums[:, at]
                values = values - values.mean(axis=0)
            plain = np.array([block.sum(axis=0) for block in np.split(values, ends)])
            # Single precision may move a row or two across a threshold.
            assert np.sum(np.abs(plain - found) > 0.01) <= 2 * found[0].size, (name, at)


def test_nothing_is_learned_from_the_labels(rng):
    """Exchanging two blocks between the samples must only exchange their labels."""
    permutations = permutations_of(awkward(rng, 300), awkward(rng, 300), rng)
    reordered = replace(permutations.labels, contrasts=permutations.labels.contrasts[::-1].copy())
    state = rng.bit_generator.state
    first = [each.values for each in all_evidence(permutations)]
    rng.bit_generator.state = state
    second = all_evidence(replace(permutations, comparisons=[reordered]))
    np.testing.assert_allclose(first, [each.values[::-1] for each in second], atol=2e-3)


@pytest.mark.parametrize("sizes", [(700, 700), (40, 1300)])
@pytest.mark.slow
def test_level_beyond_a_thousand_rows(sizes, rng):
    """Each statistic's observed value ranks uniformly, which many statistics a trial pin down."""
    ranks, pvalues = [], []
    for _ in range(40):
        permutations = permutations_of(*(awkward(rng, size) for size in sizes), rng, resamples=39)
        found = all_evidence(permutations)
        values = np.array([each.values for each in found])
        ranks.append(np.mean(values >= values[:, :1], axis=1).mean())
        pvalues.append(harmonic_mean(values, np.array([each.weight for each in found]))[1])
    assert np.mean(ranks) >= 0.5125 - 3 * np.std(ranks) / np.sqrt(len(ranks))
    assert kstest(pvalues, "uniform", alternative="greater").pvalue > 0.001


@pytest.mark.slow
def test_the_whole_test_keeps_its_level_beyond_a_thousand_rows(rng):
    trials = 400
    pvalues = [
        two_sample(*rng.exponential(size=(2, 510)), rng=rng, resamples=19).pvalue
        for _ in range(trials)
    ]
    for level in (0.05, 0.25):
        assert np.mean(np.array(pvalues) <= level) <= binom.ppf(0.998, trials, level) / trials


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.integers(1, 5), st.booleans())
def test_the_harmonic_mean_rejects_no_more_columns_than_its_level(seed, count, tied):
    rng = np.random.default_rng(seed)
    statistics = (
        rng.integers(4, size=(count, 40)) * 1.0 if tied else rng.lognormal(size=(count, 40))
    )
    weights = rng.uniform(0.1, 3, count)
    pvalues = np.array([harmonic_mean(np.roll(statistics, -at, 1), weights)[1] for at in range(40)])
    assert all(np.mean(pvalues <= level) <= level for level in (0.025, 0.05, 0.5))


def test_overwhelming_evidence_wins_at_any_weight(rng):
    statistics = rng.normal(size=(5, 200))
    statistics[0, 0] = 30
    assert harmonic_mean(statistics, np.array([0.01, 1, 1, 1, 1]))[1] == 1 / 200


def test_row_summaries_are_their_formulas(rng):
    for shape in [(64, 5), (32, 50)]:
        rows = rng.normal(size=shape).astype(np.float32)
        count, width = shape
        ridge, inner = 0.01 + width / count, rows @ rows.T
        norms = np.diag(inner)
        inverse = np.linalg.inv(rows.T @ rows / count + ridge * np.eye(width))
        nearest = cdist(rows, rows, "sqeuclidean").reshape(count, GROUPS, -1).min(axis=2)
        logs = np.log(np.sort(nearest)[:, 1:])
        plain = [
            norms,
            ridge * np.vecdot(rows @ inverse, rows),
            (np.square(inner).sum(axis=1) - norms**2) / norms,
            logs[:, 0],
            logs.mean(axis=1),
        ]
        np.testing.assert_allclose(RowSummaries.of(rows, count)(rows).T, plain, 2e-3, 1e-3)


def test_the_regression_finds_a_formula_among_faulty_rows(rng):
    values = rng.normal(size=(500, 4))
    values[50:, 2] = 0.6 * values[50:, 0] - 0.8 * values[50:, 1]
    targets, coefficients, _ = regress_each(values, np.arange(4), least=0.2)
    assert targets.tolist() == [0, 1, 2]
    np.testing.assert_allclose(coefficients[2], [-0.6, 0.8, 1, 0, 0], atol=0.002)


def test_the_effect_size_has_delongs_standard_error(rng):
    x, y = rng.normal(0.5, size=(300, 1)), rng.normal(size=(200, 1))
    model = WitnessModel("fixed", lambda _: lambda rows: rows[:, 0])
    effect = model.effect(Pooled(Rows(x), Rows(y)), blocks_of_rows(300, 200), 1000)
    signs = np.sign(x - y.T)
    variance = signs.mean(axis=1).var() / 300 + signs.mean(axis=0).var() / 200
    assert effect.size == pytest.approx(signs.mean(), abs=0.01)
    assert effect.standard_error == pytest.approx(np.sqrt(variance), rel=0.05)


PARITY = '''
"""Whether the first column's whole part is odd."""

from kerntest.auto.findings.wording import Statement
from kerntest.auto.two_sample._derived import Derived
from kerntest.auto.two_sample._evidence import Hypothesis
from kerntest.results.findings import View


def is_odd(rows):
    return rows[:, 0] // 1 % 2


def describe(wording):
    text = f"{wording.name(0)} is odd more often in one sample"
    return Statement("parity", text, View(score=is_odd, label="Odd"))


def evidence(permutations):
    derived = Derived.of(permutations.subsample, [is_odd], weight=1.0)
    yield derived.ranked(lambda at, z: Hypothesis((0,), describe)).evidence("parity", permutations)
'''


def test_one_new_file_adds_a_family(rng, tmp_path, monkeypatch):
    x, y = rng.uniform(0, 10_000, size=(2, 200))
    y += 1 - y // 1 % 2
    assert not two_sample(x, y, rng=0).reject

    (tmp_path / "parity.py").write_text(PARITY)
    monkeypatch.setattr(families, "__path__", [*families.__path__, str(tmp_path)])
    result = two_sample(x, y, rng=0)
    assert result.pvalue == 0.001
    assert result.findings[0].text == "Column 0 is odd more often in one sample."
    assert (result.witness.kernel, result.effect) == ("parity", "large")
