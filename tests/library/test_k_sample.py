"""Several samples."""

import json

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from kerntest import InputError, k_sample, plot_findings
from kerntest.arrays import Pooled, Rows
from kerntest.auto.two_sample import kernels
from kerntest.auto.two_sample._permutations import Permutations
from kerntest.auto.units import Units
from kerntest.auto.units.repeats import Repeats
from kerntest.resampling.blocks import Labels
from kerntest.resampling.groups import blocks_of_groups
from kerntest.resampling.rows import blocks_of_rows


def sites(rng, count=4, rows=200):
    def site():
        return {
            "wait": rng.normal(30, 5, rows),
            "price": rng.gamma(3, 9, rows),
            "plan": rng.choice(["a", "b"], rows),
        }

    return {name: pd.DataFrame(site()) for name in "ABCDEFGHIJKLMNOPQRST"[:count]}


@given(st.lists(st.integers(2, 5000), min_size=3, max_size=12))
@settings(max_examples=25)
def test_blocks_hold_every_row_and_trade_with_their_like(sizes):
    blocks = blocks_of_rows(*sizes)
    assert np.bincount(blocks.samples, blocks.sizes).tolist() == sizes
    assert blocks.is_even
    comparisons = Labels.of_each_sample(blocks, 3, np.random.default_rng(0))
    assert all(each.blocks.compared.any() for each in comparisons)
    # In every resample, a compared block belongs to just one sample.
    owners = sum(each.contrasts < 0 for each in comparisons)
    assert (owners[:, blocks.permutable] == 1).all()


def test_a_tiny_sample_leaves_the_large_ones_to_be_permuted():
    blocks = blocks_of_rows(3, 50_000, 50_000)
    assert blocks.sizes[blocks.permutable].sum() > 0.98 * 100_003
    assert len(blocks.sizes) < 1000


def test_groups_move_whole_or_stay_in_their_strata(rng):
    groups = [np.r_[np.arange(10), 100 * at + np.arange(30).repeat(3)] for at in (1, 2, 3)]
    blocks, orders = blocks_of_groups(groups, rng)
    arranged = np.concatenate([own[order] for own, order in zip(groups, orders, strict=True)])
    for labels in Labels.of_each_sample(blocks, 3, rng):
        for in_y in (labels.contrasts < 0).repeat(blocks.sizes, axis=1):
            counts = np.bincount(arranged, in_y)
            assert (counts[:10] == 1).all()
            assert set(counts[10:]) == {0, 3}


def test_the_kernel_statistic_is_the_sum_of_squares_between_samples(rng):
    sizes, values = np.array([12, 20, 28]), rng.normal(size=(60, 2))
    rows = Pooled(Rows(values[:12]), Rows(values[12:]))
    drawn = Permutations.draw(rows, Repeats.of([rows]), Units(), 9, rng, np.array([1.0]), sizes)
    gram, centring = np.exp(-cdist(values, values, "sqeuclidean") / 2), np.eye(60) - 1 / 60
    members = np.eye(3).repeat(sizes, axis=0)
    plain = np.diag(members.T @ centring @ gram @ centring @ members) @ (1 / sizes)
    assert next(kernels.evidence(drawn)).values[0] == pytest.approx(plain, rel=1e-4)


@pytest.mark.parametrize("sizes", [(10, 45, 200), (4, 8, 15, 30, 60, 700)])
def test_the_level_holds(sizes, rng):
    trials = ([rng.lognormal(size=(n, 1)) for n in sizes] for _ in range(100))
    pvalues = np.array([k_sample(each, rng=rng, resamples=19).pvalue for each in trials])
    assert np.mean(pvalues <= 0.05) <= 0.115
    assert 0.35 < np.mean(pvalues <= 0.5) < 0.65


def test_each_fault_is_laid_to_its_own_sample(rng):
    samples = sites(rng)
    samples["B"]["wait"] += 10
    samples["D"].loc[:14, "price"] = -999
    result = k_sample(samples, rng=0)
    told = {(each.sample, each.columns, each.kind): each for each in result.findings}
    assert set(told) == {("B", ("wait",), "shift"), ("D", ("price",), "value")}
    code = told["D", ("price",), "value"]
    assert code.text == "`price` is -999 in 15 rows of D (7.5%), and in none of the other samples."
    assert code.counts == tuple(code.rows(each).sum() for each in samples.values()) == (0, 0, 0, 15)
    assert set(result.differing) == {"wait", "price"}
    assert result.sample_pvalues.shape == (3, 4)
    wait = result.to_frame().row(0, named=True)
    rest = pd.concat([samples[each] for each in "ACD"])
    assert wait["sample"] == "B"
    assert wait["estimate"] == pytest.approx(samples["B"]["wait"].mean() - rest["wait"].mean())
    assert json.loads(json.dumps(result.to_dict()))["most_different"][:2] == ["B", "D"]
    assert len(plot_findings(result, samples).subfigs) == 2


def test_two_samples_that_differ_in_one_column_are_both_told(rng):
    samples = sites(rng, 5)
    samples["A"]["wait"] += 10
    samples["C"]["wait"] -= 5
    told = [each.text.partition(":")[0] for each in k_sample(samples, rng=0).findings]
    assert told == ["`wait` is higher in A", "`wait` is lower in C"]


def test_many_small_differences_are_told_as_a_range(rng):
    samples = [rng.normal(size=100) for _ in range(20)]
    samples = [each - each.mean() + 0.17 * (-1) ** at for at, each in enumerate(samples)]
    [finding], medians = k_sample(samples, rng=0).findings, np.median(samples, axis=1)
    assert (finding.kind, finding.sample) == ("among_samples", None)
    assert finding.text.endswith(f"to {medians.max():.3g} in sample {medians.argmax()}.")


def test_a_frames_groups_are_samples_and_their_key_is_not_tested(rng):
    samples = sites(rng, 3)
    whole = pd.concat(each.assign(site=name) for name, each in samples.items())
    expected = k_sample(samples, rng=0)
    for parts in (
        whole.groupby("site"),
        pl.from_pandas(whole).group_by("site", maintain_order=True),
    ):
        result = k_sample(parts, rng=0)
        assert (result.sample_names, result.pvalue) == (("A", "B", "C"), expected.pvalue)
        assert result.columns == ("wait", "price", "plan")


def test_two_samples_are_told_by_both_names(rng):
    x, y = rng.normal([[0], [1]], size=(2, 100))
    [finding] = k_sample({"old": x, "new": y}, rng=0).findings[:1]
    assert " in old" in finding.text
    assert " in new" in finding.text


def test_groups_weigh_units_and_gain_from_repeated_measures(rng):
    groups = {name: 10 * at + np.arange(10).repeat(20) for at, name in enumerate("abc")}
    effects = rng.normal(size=30)
    samples = {name: rng.normal(effects[own], 0.1) for name, own in groups.items()}
    assert k_sample(samples, groups=False, serial=False, rng=0).reject
    assert not k_sample(samples, groups=groups, rng=0).reject
    level = rng.normal(0, 5, 60)
    visits = [
        pd.DataFrame({"id": range(60), "w": rng.normal(level + each)}) for each in (0, 0, 1.5)
    ]
    plain = k_sample(visits, rng=0)
    assert not plain.reject
    assert any("matches one to one" in each for each in plain.notices)
    result = k_sample(visits, groups=[each["id"] for each in visits], rng=0)
    assert result.findings[0].sample == "sample 2"


@pytest.mark.parametrize("step", [1, 1e-6])
def test_given_allows_for_a_confounder(step, rng):
    ages = [
        (rng.normal(mean, 1, 300) / step).round().clip(-2 / step, 3 / step) * step
        for mean in (0, 0.5, 1)
    ]
    samples = [pd.DataFrame({"age": each, "y": rng.normal(each)}) for each in ages]
    assert k_sample([each[["y"]] for each in samples], rng=0).reject
    assert not k_sample(samples, given="age", rng=0).reject
    samples[1]["y"] -= 0.6
    result = k_sample([each[["y"]] for each in samples], given=ages, rng=0)
    assert (result.findings[0].sample, result.exact) == ("sample 1", step == 1)
    assert result.changes[0].lower < -0.6 < result.changes[0].upper


def test_counts_are_expanded():
    tables = [pd.DataFrame({"plan": ["a", "b"], "n": [n, 500 - n]}) for n in (250, 250, 150)]
    result = k_sample(tables, counts="n", rng=0)
    assert (result.n_used, result.findings[0].sample) == (1500, "sample 2")


ROWS = np.arange(12.0).reshape(6, 2) ** 2


@pytest.mark.parametrize(
    ("samples", "options", "message"),
    [
        ([ROWS], {}, "from 2 to 100 samples, and there is 1"),
        ([ROWS] * 101, {}, "there are 101"),
        (ROWS, {}, "must be a mapping"),
        (pd.DataFrame(ROWS), {}, "must be a mapping"),
        ({"a": ROWS, "b": ROWS, "c": ROWS[:1]}, {}, r"`samples\['c'\]`"),
        ([ROWS, ROWS, ROWS[:, :1]], {}, r"`samples\[2\]`"),
        ([ROWS] * 3, {"groups": [range(6), range(6)]}, "a list for each sample"),
        ({"a": ROWS, "b": ROWS}, {"groups": {"a": range(6)}}, "the keys of `samples`"),
        ([ROWS] * 3, {"groups": [range(6), range(6), range(6, 12)]}, "has only its own"),
        ([ROWS] * 3, {"resamples": 5}, "could never reject"),
    ],
)
def test_bad_input(samples, options, message):
    with pytest.raises(InputError, match=message):
        k_sample(samples, **options)
