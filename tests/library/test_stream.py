import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

from kerntest import InputError, TwoSampleStream, two_sample
from kerntest.questions import stream, stream_order

COUNT = 30_001  # beyond the rows that a stream holds before it starts
X, Y = np.random.default_rng(0).normal(size=(2, COUNT, 2))
cuts = st.lists(st.integers(0, COUNT), min_size=4, max_size=4).map(sorted)


def streamed(x_cuts, y_cuts, **options):
    test = TwoSampleStream(rng=0, **options)
    for x, y in zip(np.split(X, x_cuts), np.split(Y, y_cuts), strict=True):
        test.update(x, y)
    return test.result()


@pytest.mark.parametrize("method", ["me", "scf", "ost"])
@pytest.mark.parametrize("fixed", [{}, {"bandwidths": 1.0}])
@settings(max_examples=8)
@given(x_cuts=cuts, y_cuts=cuts)
def test_the_cuts_do_not_matter(method, fixed, x_cuts, y_cuts):
    whole, cut = (
        streamed([], [], method=method, **fixed),
        streamed(x_cuts, y_cuts, method=method, **fixed),
    )
    assert cut.log_pvalue == pytest.approx(whole.log_pvalue, rel=1e-6)
    assert cut.n_used == whole.n_used


@pytest.mark.parametrize("method", ["me", "scf", "cf"])
def test_a_stream_is_the_unshuffled_test(method):
    expected = two_sample(X, Y, method=method, shuffle=False, rng=0)
    found = streamed([7, 26_001], [7, 26_001], method=method)
    assert (found.pvalue, found.n_used) == (pytest.approx(expected.pvalue), expected.n_used)


@pytest.mark.parametrize("method", ["ost", "wald", "base"])
def test_a_stream_pairs_each_row_with_the_next(method):
    order = np.r_[0 : COUNT - 1 : 2, 1:COUNT:2]
    options = {"method": method, "bandwidths": [0.5, 2]}
    expected = two_sample(X[order], Y[order], shuffle=False, **options)
    found = streamed([25_003, 28_000], [25_003, 28_000], **options)
    assert found.pvalue == pytest.approx(expected.pvalue)
    np.testing.assert_allclose(found.statistics, expected.statistics)


@pytest.mark.parametrize("method", ["me", "ost"])
def test_looking_reused_buffers_and_refused_chunks_change_nothing(method):
    test, buffer = TwoSampleStream(method=method, rng=0), np.empty((2, 9001, 2))
    for start, stop in itertools.pairwise([*range(0, COUNT, 9001), COUNT]):
        buffer[:, : stop - start] = X[start:stop], Y[start:stop]
        test.update(*buffer[:, : stop - start])
        assert test.result() == test.result()
        with pytest.raises(ValueError, match="`y` holds NaN"):
            test.update(X[:5], Y[:5] * np.nan)
    assert test.result().pvalue == pytest.approx(streamed([], [], method=method).pvalue)


def test_frames_are_matched_to_the_first_chunk():
    x, y = (pd.DataFrame(rows, columns=["a", "b"]) for rows in (X, Y))
    test = TwoSampleStream(rng=0)
    test.update(x[:100], y[:100])
    test.update(x[["b", "a"]][100:], y[100:])
    assert test.result().columns == ("a", "b")
    assert test.result().pvalue == pytest.approx(streamed([], []).pvalue)


def result_of(x, y, **options):
    test = TwoSampleStream(rng=0, **options)
    for chunks in zip(np.array_split(x, 7), np.array_split(y, 7), strict=True):
        test.update(*chunks)
    return test.result()


@pytest.mark.parametrize("method", ["me", "ost", "wald"])
@pytest.mark.parametrize("count", [21, 201])
def test_a_short_stream_is_the_shuffled_test(method, count):
    x, y = X[:count], Y[: count + 3]
    assert result_of(x, y, method=method) == two_sample(x, y, method=method, rng=0)


ORDERS = {
    "sorted": lambda rows: rows[rows[:, 0].argsort()],
    "sorted by a category": lambda rows: np.column_stack([np.sort(rows[:, 0] > 0), rows[:, 1]]),
    "a series": lambda rows: lfilter([1], [1, -0.8], rows, axis=0),
    "a late shift": lambda rows: rows + 3 * (np.arange(len(rows)) > 0.85 * len(rows))[:, None],
}


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("count", [300, COUNT])
def test_ordered_rows_are_refused_unless_overruled(order, count):
    x, y = ORDERS[order](X[:count]), Y[:count]
    with pytest.raises(InputError, match=r"Shuffle .*`check_order=False`"):
        result_of(x, y)
    assert result_of(x, y, check_order=False).n_used > count


def test_independent_rows_are_not_refused_for_their_rare_values(rng):
    for _ in range(30):
        result_of(*rng.random((2, 1000, 40)) < 0.024)


@given(cuts)
def test_the_runs_that_are_judged_span_the_stream_wherever_it_is_cut(at):
    runs = stream_order.Runs()
    for chunk in np.split(np.arange(COUNT)[:, None], at):
        runs.add(chunk)
    assert runs.rows.ravel().tolist() == [row for row in range(COUNT) if row % 128 < 16]


def test_misuse_names_its_cause(monkeypatch):
    monkeypatch.setattr(stream, "LONGEST_WAIT", 100)
    with pytest.raises(ValueError, match="needs all rows at once"):
        TwoSampleStream(method="permutation")
    test = TwoSampleStream()
    with pytest.raises(ValueError, match="`x` has 0 rows"):
        test.result()
    test.update(X[:5], Y[:5])
    with pytest.raises(ValueError, match="unequal column counts: 2 and 1"):
        test.update(X[:5, 0], Y[:5, 0])
    with pytest.raises(ValueError, match="60 rows ahead"):
        test.update(X[:60], Y[:0])
