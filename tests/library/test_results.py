"""What every result offers: text, data, a frame, a notebook's view, and its warnings."""

import json
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest

import kerntest

HOSTILE = "<b>$a$\x1b[2J"
CALLS = {
    "two_sample": (lambda x, y: kerntest.two_sample(x, y, rng=0), 3),
    "given": (lambda x, y: kerntest.two_sample(x, y, given="c", rng=0), 2),
    "me": (lambda x, y: kerntest.two_sample(x, y, method="me", rng=0), 1),
    "agginc": (lambda x, y: kerntest.two_sample(x, y, method="agginc", rng=0), 1),
    "independence": (lambda x, y: kerntest.independence(x, x[["b", "c"]] ** 2, rng=0), 6),
    "fit": (lambda x, y: kerntest.goodness_of_fit(y, lambda rows: -rows, rng=0), 3),
    "selective": (lambda x, y: kerntest.selective_test([3, 4], np.eye(2)), 1),
    "features": (lambda x, y: kerntest.select_features(x, y, k=2, rng=0), 2),
    "models": (lambda x, y: kerntest.compare_models(x, {HOSTILE: y, (1, 2): -x}, rng=0), 2),
}


@pytest.fixture
def frames(rng):
    x, y = rng.normal(size=(2, 300, 3))
    y[:, 0] += 1.5
    return [pd.DataFrame(each, columns=[HOSTILE, "b", "c"]) for each in (x, y)]


@pytest.mark.parametrize("name", CALLS)
def test_every_view_of_a_result(name, frames):
    call, rows = CALLS[name]
    result = call(*frames)
    plain = result.to_dict()
    assert json.loads(json.dumps(plain, allow_nan=False)) == plain
    assert (plain["method"], plain["notices"]) == (result.method, list(result.notices))
    assert len(result.to_frame()["pvalue"]) == rows
    page = result._repr_html_()
    assert page.count("<tr>") == 1 + rows
    assert "<b>" not in page
    assert "\x1b" not in page + str(result)
    assert pickle.loads(pickle.dumps(result)) == result
    assert not [field for field in vars(result) if field.startswith("_")]


def test_a_frame_names_each_column_or_pair(frames):
    x, y = frames
    result = kerntest.two_sample(x, y, rng=0)
    assert result.to_frame()["column", "pvalue"].rows() == list(
        zip(x, result.column_pvalues, strict=True)
    )
    assert result.to_dict()["differing"] == [HOSTILE]
    pairs = kerntest.independence(x[["b", "c"]], y.assign(c=x.b), rng=0).to_frame()
    assert pairs.sort("pvalue").row(0)[:2] == ("b", "c")
    unnamed = kerntest.independence(x.to_numpy()[:, :2], y.b.to_numpy(), rng=0).to_frame()
    assert unnamed.select("column", "other_column").rows() == [(0, 0), (1, 0)]


def test_every_warning_is_a_notice(rng):
    x, y = rng.normal(size=(2, 40, 2)) * [1, 1000]
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = kerntest.two_sample(x, y, method="ost")
    assert [f"Warning: {each.message}" for each in caught] == list(result.notices)
    assert {(each.category, each.filename) for each in caught} == {
        (kerntest.KerntestWarning, __file__)
    }
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"resamples": 10**9}, "`resamples` is 1,000,000,000, and the limit is 1,000,000"),
        ({"method": "ks", "tolerance": 0.1}, "`tolerance` works only with `method` auto, not ks"),
        ({"method": "ost", "resamples": 99}, "`resamples` works only with `method` agginc, auto"),
        ({"categorical": "\x1b"}, r"names '\\x1b'"),
    ],
)
def test_bad_options_raise_an_input_error(options, message, frames):
    with pytest.raises(kerntest.InputError, match=message):
        kerntest.two_sample(*frames, **options)


def test_a_tested_column_is_found_among_given_ones_that_start_alike(rng):
    x, y, z = rng.normal(size=(3, 300))
    x[:20] = z[:20] = 0
    for given in (np.c_[z, x], np.c_[x, z]):
        with pytest.raises(kerntest.InputError, match="both tested and given"):
            kerntest.independence(x, y, given=given)
