import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest

from kerntest import two_sample
from kerntest.errors import InputError

GOOD = np.random.default_rng(0).normal(size=(200, 2))


def spoiled(value):
    rows = GOOD.tolist()
    rows[5][1] = value
    return rows


@pytest.mark.parametrize(
    ("y", "message"),
    [
        (spoiled(np.nan), "`y` holds NaN .* at row 5, column 1"),
        (spoiled(-np.inf), "`y` holds an infinite value at row 5, column 1"),
        (spoiled("n/a"), r"`y` holds text \('n/a'\) at row 5, column 1"),
        (spoiled("1.5"), "`y` holds text"),
        (spoiled(None), "`y` holds a missing value at row 5"),
        (spoiled(1e200), "Rescale"),
        (GOOD * 1e-200, "Rescale"),
        (GOOD * 1j, "complex"),
        (np.arange(200).astype("datetime64[ns]"), "datetime64"),
        (np.arange(200).astype("timedelta64[ns]"), "timedelta64"),
        (pd.DataFrame(GOOD * 1j), "complex"),
        (pd.DataFrame(spoiled(1e200)).assign(c="a").iloc[:, 1:], "Rescale"),
        (np.ma.masked_greater(GOOD, 1), "masked"),
        (GOOD[:1], "`y` has a single row"),
        (GOOD[:0], "`y` has no rows"),
        (GOOD[:, :0], "`y` has no columns"),
        (GOOD[:3], "at least 4"),
        (GOOD[:, 0], "unequal column counts: 2 and 1"),
        (GOOD[..., None], r"shape \(n, d\)"),
        ([[1, 2], [3]], "unequal length"),
        ("after.csv", "`y` holds text"),
    ],
)
def test_a_bad_sample_names_its_cause(y, message):
    with pytest.raises(InputError, match=message):
        two_sample(GOOD, y, method="ost")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "OST"}, "Unknown `method` 'OST'. Did you mean 'ost'"),
        ({"method": "naive"}, "Unknown `method` 'naive'"),
        ({"method": None}, "Unknown `method`"),
        ({"bandwidth": 1}, "no option `bandwidth`. Did you mean 'bandwidths'"),
        ({"alpha": 0}, "`alpha`"),
        ({"alpha": "0.05"}, "`alpha`"),
        ({"rng": -1}, "`rng`"),
        ({"shuffle": "no"}, "`shuffle`"),
    ],
)
def test_a_bad_option_names_its_cause(options, message):
    with pytest.raises(ValueError, match=message):
        two_sample(GOOD, GOOD, **options)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_frames_are_matched_by_column_name(frame, rng):
    a, b = rng.normal([[0], [5]], size=(2, 200))
    x = frame({"a": a, "b": b})
    result = two_sample(x, frame({"b": b[::-1], "a": a[::-1]}), rng=0)
    assert result.columns == ("a", "b")
    assert result.pvalue == two_sample(np.c_[a, b], np.c_[a, b][::-1], rng=0).pvalue
    with pytest.warns(UserWarning, match="Not in every table, so left out: '[bc]'"):
        assert two_sample(x, frame({"a": a, "c": b})).columns == ("a",)


@pytest.mark.parametrize("dtype", [np.uint8, bool, np.float32, object])
def test_other_types_give_the_result_of_float64(dtype, rng):
    x, y = rng.integers(2, size=(2, 300, 4))
    assert two_sample(x.astype(dtype), y.astype(dtype), rng=0) == two_sample(
        x * 1.0, y * 1.0, rng=0
    )


def test_importing_loads_nothing_heavy():
    code = "import sys, kerntest; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    heavy = {"scipy", "cvxpy", "h5py", "matplotlib", "narwhals", "polars", "snakemake", "torch"}
    assert heavy.isdisjoint(loaded.stdout.split())
