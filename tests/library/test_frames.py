"""Frames as people have them, in every function on samples."""

import math
import pickle
import re
import subprocess
import sys
import warnings
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import narwhals as nw
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest
from scipy import sparse

import kerntest
from kerntest import compare_models, goodness_of_fit, independence, select_features, two_sample
from kerntest.errors import InputError
from kerntest.inputs.argument import Argument
from kerntest.inputs.notices import Notices
from kerntest.tables.in_memory import Reader
from kerntest.tables.pairing import read_with_given

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

LIBRARIES = {
    "pandas": lambda frame: frame,
    "nullable": lambda frame: frame.convert_dtypes(),
    "backed by Arrow": lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"),
    "objects": lambda frame: frame.astype(object),
    "Polars": pl.from_pandas,
    "Narwhals": nw.from_native,
    "lazy": lambda frame: pl.from_pandas(frame).lazy(),
    "Arrow": pa.Table.from_pandas,
    "record batch": pa.RecordBatch.from_pandas,
    "stream": lambda frame: pa.Table.from_pandas(frame).to_reader(),
}
TESTED = ("age", "plan", "town", "paid", "wait", "vector")


def customers(rng, count=200, **changed):
    columns = {
        "age": np.where(rng.random(count) < 0.1, np.nan, rng.normal(40, 9, count)),
        "plan": pd.Categorical(rng.choice(["card", "cash", "bank"], count)),
        "note": [f"the parcel {n} came very late" for n in rng.permutation(10**4)[:count]],
        "town": rng.choice(np.array(["Oslo", "Rome", "Bern", None]), count),
        "paid": rng.random(count) < 0.5,
        "wait": pd.to_timedelta(rng.integers(10**5, size=count), "ms"),
        "vector": list(rng.normal(size=(count, 3))),
    }
    return pd.DataFrame(columns | changed)


def vouchers(rng, count=200):
    return customers(rng, count, plan=rng.choice(["card", "cash", "voucher"], count))


def differing(result):
    pairs = zip(result.columns, result.column_pvalues, strict=True)
    return [name for name, pvalue in pairs if result.reject and pvalue <= result.alpha]


@pytest.mark.parametrize("library", LIBRARIES)
def test_every_library_gives_the_same_answer_in_the_users_columns(library, rng):
    x, y = customers(rng), vouchers(rng)
    before = x.copy()
    result = two_sample(*map(LIBRARIES[library], (x, y[y.columns[::-1]])), rng=0)
    assert (result.columns, differing(result), result.n_used) == (TESTED, ["plan"], 400)
    assert result == two_sample(x, y, rng=0)
    assert "'note' (free text)" in result.notices[0]
    assert result.notices[0] in str(result)
    pd.testing.assert_frame_equal(x, before)


@pytest.mark.parametrize("library", LIBRARIES)
def test_a_numeric_frame_gives_the_numbers_of_its_array(library, rng):
    x, y = rng.normal(size=(2, 200, 3))
    frames = (LIBRARIES[library](pd.DataFrame(each, columns=list("abc"))) for each in (x, y))
    result = two_sample(*frames, method="ost", rng=0)
    assert result.statistic == pytest.approx(two_sample(x, y, method="ost", rng=0).statistic)
    assert (result.columns, result.notices) == (("a", "b", "c"), ())


@pytest.mark.parametrize("method", ["agginc", "me", "ks", "fuse"])
def test_named_methods_take_mixed_frames(method, rng):
    x, y = (each[["plan", "town", "paid"]] for each in (customers(rng, 600), vouchers(rng, 600)))
    result = two_sample(x, y, method=method, rng=0)
    assert (result.reject, result.columns) == (True, ("plan", "town", "paid"))
    if method == "me":
        assert result.locations.shape == (5, 3)
        assert set(result.locations[:, 0]) <= {"card", "cash", "bank", "voucher"}
        assert re.search(r"denser near \['\w+', ", str(result))
        with pytest.raises(ValueError, match="`locations` needs"):
            two_sample(x, y, method="me", locations=np.ones((1, 3)))


def test_the_other_functions_take_mixed_frames(rng):
    x, y = customers(rng, 900), vouchers(rng, 900)
    selection = select_features(x, y, k=len(TESTED), rng=0)
    assert selection.columns == TESTED
    assert (TESTED[selection.selected[0]], selection.significant[0]) == ("plan", True)
    moved = customers(rng, 900, vector=list(rng.normal(0.7, size=(900, 3))))
    assert TESTED[select_features(x, moved, k=1, rng=0).selected[0]] == "vector"

    bonus = pd.Series((x.town == "Rome") + rng.normal(0, 0.5, 900), name="bonus")
    related = independence(x[["age", "town", "plan"]], bonus, rng=0)
    assert related.columns == ("age", "town", "plan", "bonus")
    assert (related.column_pvalues <= 0.05).tolist() == [[False], [True], [False]]

    data, near, far = (e[["plan", "town"]] for e in (x, customers(rng, 900), y))
    compared = compare_models(data, {"far": far, "near": pl.from_pandas(near)}, rng=0)
    assert (compared.best, compared.worse) == ("near", ("far",))
    assert "Missing in `data`" in compared.notices[0]


def test_a_density_needs_numbers_and_matches_its_scores_by_label(rng):
    x = pd.DataFrame(rng.normal(0, [1, 3], (200, 2)), columns=["a", "b"])
    score = -x / [1, 9]
    plain = goodness_of_fit(x.to_numpy(), score.to_numpy(), rng=0).pvalue
    assert goodness_of_fit(pa.Table.from_pandas(x), score[["b", "a"]], rng=0).pvalue == plain
    with pytest.warns(UserWarning, match="by their index"):
        assert goodness_of_fit(x, score[::-1], rng=0).pvalue == plain
    with pytest.raises(ValueError, match=r"column 'c'.* A score is a density's gradient"):
        goodness_of_fit(x.assign(c="u"), lambda points: -points)


def test_the_witness_and_the_plots_take_frames(rng):
    from matplotlib import pyplot

    x, y = customers(rng), vouchers(rng)
    result = pickle.loads(pickle.dumps(two_sample(x, y, rng=0)))
    values = result.witness(y)
    assert set(y.plan[result.y_rows]) == {"voucher"}
    np.testing.assert_allclose(values[result.y_rows], np.sort(values)[:10])
    np.testing.assert_array_equal(result.witness(pl.from_pandas(y[list(TESTED[::-1])])), values)
    assert result.witness(y.iloc[3]) == pytest.approx(values[3])
    assert np.isfinite(result.witness(y.assign(plan="unheard of", town=None, age=np.inf))).all()
    with pytest.raises(ValueError, match="lacks the columns 'town'"):
        result.witness(y.drop(columns="town"))

    axes = kerntest.plot_witness(result, x, y)
    assert axes.get_xlabel() == "plan"
    first = kerntest.plot_columns(result, x, pa.Table.from_pandas(y)).axes[0]
    assert first.get_title() == "plan: p ≤ 0.001"
    assert {label.get_text() for label in first.get_yticklabels()[:2]} == {"bank", "voucher"}
    for column in ("plan", "wait", "paid", "age"):
        alone = two_sample(x[column], y[column], rng=0)
        axes = kerntest.plot_witness(alone, x[column], y[column])
        assert column in axes.get_xlabel() + axes.get_ylabel()
    pyplot.close("all")


@pytest.mark.parametrize(
    "labels",
    [[40, 10, 30], [2, 0, 1], [("u", 1), ("u", 0), ("a", 5)], [0.5, "b", None], ["*", "^a$", ""]],
)
@pytest.mark.parametrize("missing", [False, True])
def test_labels_of_any_type_are_matched(labels, missing, rng):
    x, y = (pd.DataFrame(rng.normal([0, 3, 6], size=(99, 3)), columns=labels) for _ in "xy")
    x.iloc[0, 0] = np.nan if missing else 0
    result = two_sample(x, y.iloc[:, [1, 2, 0]], rng=0)
    assert result == two_sample(x, y, rng=0)
    assert result.columns == tuple(map(str, x.columns))


def test_only_lone_or_unnamed_columns_are_matched_by_position(rng):
    x, y = (pd.DataFrame(rng.normal(size=(50, 2)), columns=list(names)) for names in ("ab", "cd"))
    with pytest.raises(InputError, match="share no columns"):
        two_sample(x, y)
    assert two_sample(x.a, y.c, rng=0).pvalue == two_sample(x.a.values, y.c.values, rng=0).pvalue
    for unnamed in (y.to_numpy(), pd.DataFrame(y.to_numpy())):
        result = two_sample(unnamed, x)
        assert (result.columns, "matched by position" in result.notices[0]) == (("a", "b"), True)


def test_paired_rows_follow_the_index(rng):
    x = pd.Series(rng.normal(size=99), index=rng.permutation(99) + 5)
    y = x + rng.normal(size=99)
    with pytest.warns(UserWarning, match="paired with those of `x` by their index"):
        assert independence(x, y.sort_index(), rng=0) == independence(x, y, rng=0)
    with pytest.raises(ValueError, match=r"different indexes.*reset_index"):
        independence(x, y.reset_index(drop=True))
    who = pd.Series(np.arange(99) // 3, index=x.index)
    with pytest.warns(UserWarning, match="`groups` were paired"):
        grouped = two_sample(x, y, groups=(who.sort_index(), who), rng=0)
    assert grouped == two_sample(x, y, groups=(who.tolist(), who.tolist()), rng=0)


def read(x, y, **options):
    notices = Notices()
    samples = Reader(notices).read([Argument.of("x", x), Argument.of("y", y)], None, **options)
    return samples, " ".join(notices.texts)


BOOKKEEPING = {
    "n": (lambda rng, rows: rows + 1, "row numbers"),
    "time": (lambda rng, rows: rows * 0.02, "row numbers"),
    "c": (lambda rng, rows: rows * 2.5, "row numbers"),
    "userID": (lambda rng, rows: rng.integers(10**6, size=len(rows)), "identifiers"),
    "huge": (lambda rng, rows: 2**60 + rng.permutation(rows), "identifiers"),
    "order_no": (lambda rng, rows: rng.integers(10**8, 10**9, len(rows)), "identifiers"),
    "day": (lambda rng, rows: 20260101 + rng.integers(28, size=len(rows)), "dates or times"),
    "start_time": (lambda rng, rows: rng.uniform(1.6e9, 1.7e9, len(rows)), "dates or times"),
    "x1": (lambda rng, rows: 1.7e12 + 1e6 * rows + rng.random(len(rows)), "dates or times"),
}
MEASUREMENTS = {
    "dose": lambda rng, n: np.linspace(0, rng.uniform(5, 10), n),
    "number_of_views": lambda rng, n: rng.integers(10**9, size=n),
    "num_bytes": lambda rng, n: rng.integers(10**8, 10**9, n),
    "reynolds_number": lambda rng, n: rng.integers(10**3, 10**8, n),
    "visits_per_id": lambda rng, n: rng.integers(10**4, size=n),
    "response_time_ns": lambda rng, n: rng.integers(7 * 10**8, 2 * 10**9, n),
    "revenue": lambda rng, n: np.sort(rng.normal(1.5e9, 1e8, n)),
    "pay_to_date": lambda rng, n: rng.uniform(25_000, 60_000, n),
}


@pytest.mark.parametrize("name", BOOKKEEPING)
@pytest.mark.parametrize("more", [{}, {"kind": "a"}])
def test_numbers_that_keep_the_books_are_tested_only_on_request(name, more, rng):
    draw, reason = BOOKKEEPING[name]
    table = pd.DataFrame({name: draw(rng, np.arange(200)), "a": rng.normal(size=200)} | more)
    x, y = table[:100], table[100:]
    samples, notices = read(x, y)
    assert samples.schema.columns == ("a", *more)
    assert f"'{name}' ({reason}). To test such a column, name it in `columns`" in notices
    np.testing.assert_array_equal(samples.schema.read("rows", y), samples.values[1])
    assert read(x, y, columns=["a", name])[0].schema.columns == ("a", name)
    assert read(x[[name]], y[name])[0].schema.columns == (name,)
    assert read(x.to_numpy()[:, :2], y.to_numpy()[:, :2])[0].values[0].shape == (100, 2)


@pytest.mark.parametrize("name", MEASUREMENTS)
def test_measurements_are_kept(name, rng):
    x, y = (pd.DataFrame({name: MEASUREMENTS[name](rng, 99), "a": 1.5}) for _ in "xy")
    samples, notices = read(x, y)
    assert (samples.schema.columns, notices) == ((name, "a"), "")


def test_columns_are_chosen_by_label(rng):
    x, y = rng.normal(size=(2, 20, 3))
    samples, _ = read(x, y, columns=[2, 0])
    np.testing.assert_array_equal(samples.values[1], y[:, [2, 0]])
    np.testing.assert_array_equal(samples.schema.read("rows", y), y[:, [2, 0]])
    frame = customers(rng).assign(empty=None)
    for columns, message in (
        ([], "no column"),
        ("z", "names 'z'"),
        (["age", "empty"], "no values"),
    ):
        with pytest.raises(InputError, match=message):
            read(frame, frame, columns=columns)
    both = [Argument.of(name, frame) for name in "xy"]
    tested, given = read_with_given(both, "town", None, Reader(Notices()), columns=["note", "age"])
    assert (tested.schema.columns, given.schema.columns) == (("note", "age"), ("town",))
    with pytest.raises(InputError, match="both tested and given"):
        read_with_given(both, "town", None, Reader(Notices()), columns=["town", "age"])


def run(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=200)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_finite_numbers_need_no_polars():
    code = """
import sys
import numpy as np, pandas as pd, kerntest
x = pd.DataFrame({"id": range(50), "a": pd.array(np.arange(50) % 7, "Int8"), "b": 1.5})
print(*kerntest.two_sample(x, x).columns, "polars" in sys.modules)
print(*kerntest.two_sample(*[x.assign(b=["u", "v"] * 25)] * 2).columns)
"""
    assert run(code) == ["a", "b", "False", "a", "b"]


@pytest.mark.skipif(sys.platform != "linux", reason="only there do workers fork by default")
def test_a_forked_worker_answers_or_names_the_remedy():
    code = """
import multiprocessing, numpy as np, pandas as pd, polars as pl, kerntest
from kerntest.inputs import forking
forking.PATIENCE = 0.5
rng = np.random.default_rng(0)
columns = {"a": rng.normal(size=200), "c": rng.choice(list("pqr"), 200)}
frame = pl.DataFrame(columns).with_columns(
    d=pl.col("c").cast(pl.Categorical), e=pl.concat_list("a", "a"), f=pl.duration(seconds="a")
)
plain = frame.select("a", b=-pl.col("a"), row=pl.int_range(200))
frames = [plain, plain.to_pandas(), pd.DataFrame(columns), frame, frame.lazy()]
def job(at):
    x = frames[at]
    y = x.tail(99) if at else x.tail(99)[:, ::-1]
    try:
        result = kerntest.two_sample(x.head(99), y, rng=0, resamples=99)
    except ValueError as error:
        return "spawn" in str(error)
    return result.pvalue, result.witness(x).tolist()
expected = list(map(job, range(5)))
with multiprocessing.get_context("fork").Pool(1) as pool:
    found = pool.map_async(job, range(5)).get(60)
print(found[:2] == expected[:2], *found[2:])
"""
    assert run(code) == ["True"] * 4


@pytest.mark.parametrize("form", ["backed by Arrow", "Arrow", "record batch", "stream"])
@pytest.mark.parametrize("kept", [["age", "paid", "plan"], ["size", "other"]])
def test_a_filtered_frame_keeps_its_answer_in_arrow(form, kept, rng):
    paid = pd.array(rng.choice([True, False, None], 200), "boolean")
    table = customers(rng, paid=paid, size=rng.normal(size=200), other=rng.normal(size=200))[kept]
    x, y = table[:80].set_axis(rng.normal(size=80)), table[80:].reset_index(drop=True)
    assert two_sample(*map(LIBRARIES[form], (x, y)), rng=0) == two_sample(x, y, rng=0)


ARROW_TYPES = {
    "tensor": lambda v: pa.FixedShapeTensorArray.from_numpy_ndarray(np.c_[v, v]),
    "bool8": lambda v: pa.ExtensionArray.from_storage(pa.bool8(), pa.array(v // 4, pa.int8())),
    "decimal256": lambda v: pa.array(v / 4).cast(pa.decimal256(50, 5)),
    "run ends": lambda v: pc.run_end_encode(v),
    "list view": lambda v: pa.array(np.c_[v, v].tolist(), pa.list_view(pa.float64())),
    "dictionary": lambda v: pa.array(v).dictionary_encode(),
    "interval": lambda v: pa.array(pd.arrays.IntervalArray.from_arrays(v, v + 1)),
    "period": lambda v: pa.array(pd.period_range("2020-01", periods=9, freq="M")[v].array),
    "zoned": lambda v: pa.array(v * 10**5, pa.timestamp("s", "+05:30")),
    "uuid": lambda v: pa.array([bytes([each] * 16) for each in v], pa.uuid()),
    "json": lambda v: pa.array([f'"v{each}"' for each in v], pa.json_()),
}


@pytest.mark.parametrize("kind", ARROW_TYPES)
def test_arrow_types_are_tested(kind, rng):
    x, y = (pa.table({"c": ARROW_TYPES[kind](rng.integers(top, size=99))}) for top in (4, 9))
    result = two_sample(x, y, rng=0)
    assert differing(result) == ["c"]
    backed = x.to_pandas(types_mapper=pd.ArrowDtype)
    assert two_sample(backed, y.to_reader(), rng=0) == two_sample(x["c"], y, rng=0) == result


@pytest.mark.parametrize("frequency", ["Y", "Y-JUN", "Q", "Q-MAR", "2M", "W", "W-WED", "D", "min"])
def test_a_period_is_read_as_its_start(frequency):
    periods = pd.Series([*pd.period_range("1969-02-05", periods=9, freq=frequency), None])
    days = (periods.dt.start_time - pd.Timestamp(0)) / pd.Timedelta(days=1)
    np.testing.assert_allclose(read(periods, periods)[0].values[0][:, 0], days)


def test_any_arrow_stream_is_a_frame(rng):
    class Stream:
        def __init__(self, frame):
            self._table = pa.Table.from_pandas(frame)

        def __arrow_c_stream__(self, requested_schema=None):
            return self._table.__arrow_c_stream__(requested_schema)

    x, y = customers(rng), vouchers(rng)
    filtered = x.set_axis(rng.normal(size=len(x)))
    assert two_sample(Stream(filtered), Stream(y), rng=0) == two_sample(x, y, rng=0)


def test_a_categorical_type_keeps_letter_case(rng):
    x, y = (
        pd.DataFrame({"c": rng.choice(["AA", "Aa", "aa"], 200, p=shares)})
        for shares in ([0.7, 0.2, 0.1], [0.1, 0.2, 0.7])
    )
    assert differing(two_sample(x.astype("category"), y, rng=0)) == ["c"]
    assert differing(two_sample(x, y, categorical="c", rng=0)) == ["c"]
    assert "count as one category" in two_sample(x, y, rng=0).notices[0]


def test_codes_are_categories(rng):
    codes = np.sort(rng.choice(np.arange(10_000, 99_999), 60, replace=False))
    x, y = (rng.choice(own, (300, 1)) for own in (codes[::2], codes[1::2]))
    frames = [pd.DataFrame(each, columns=["zip"]) for each in (x, y)]
    by_name, by_number = two_sample(*frames, rng=0), two_sample(x, y, categorical=0, rng=0)
    assert by_name.effect_size == by_number.effect_size > 0.9


def test_categorical_names_columns_of_either_side(rng):
    labels = rng.choice(["u", "v", "w"], 99)
    x = (labels == "v")[:, None] + rng.normal(0, 0.3, (99, 2))
    assert independence(x, labels, categorical=[2], rng=0).column_pvalues.shape == (2, 1)
    with pytest.raises(ValueError, match="`categorical` names 'c', which is not a column"):
        two_sample(customers(rng), customers(rng), categorical="c")
    with pytest.raises(ValueError, match="holds NaN"):
        two_sample([[1, 2.0], [2, np.nan]], [[1, 2.0], [1, 3.0]], categorical=[0])
    assert "note" in two_sample(customers(rng), customers(rng), categorical=["note"]).columns


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ([b"\xff", b"a"], "binary values"),
        ([{"a": 1}, {"a": 2}], "nested"),
        ([[1], [1, 2]], "nested"),
        ([["a"], ["b"]], "nested"),
        (pd.to_datetime(["2026-01-01", "2026-01-02"]).tz_localize("Asia/Kolkata"), "dates"),
        (pd.period_range("2026-01", periods=2, freq="M"), "dates"),
        ([None, None], "no values"),
    ],
)
def test_what_cannot_be_tested_is_left_out_with_a_notice(cells, reason, rng):
    x = pd.DataFrame({"a": rng.normal(size=40), "odd": list(cells) * 20})
    result = two_sample(x, x)
    assert result.columns == ("a",)
    assert re.search(f"'odd' .*{reason}", result.notices[0])


def test_a_time_zone_may_be_an_offset(rng):
    when = pa.array(np.arange(40), pa.timestamp("s", "+05:30"))
    x = pa.table({"a": rng.normal(size=40), "when": when})
    assert "'when' (dates or times)" in two_sample(x, x).notices[0]


def test_the_manuals_example(capsys):
    page = (Path(__file__).parents[2] / "docs/tables.md").read_text(encoding="utf-8")
    exec(re.search("```python(.*?)```", page, re.DOTALL)[1], {})
    assert "significant in columns plan\n" in capsys.readouterr().out


@pytest.mark.parametrize(
    "make",
    [
        lambda v: [Decimal(int(each)) / 4 for each in v],
        lambda v: [timedelta(hours=int(each)) for each in v],
        lambda v: v.astype("m8[s]"),
        lambda v: pd.cut(v, [-1, 2, 4, 99]),
        lambda v: pd.arrays.SparseArray(v),
        lambda v: pd.array(v, "Int8"),
        lambda v: pd.Categorical(v),
        lambda v: v.astype(">f8"),
        lambda v: [2**70 * int(each) for each in v],
        lambda v: [(int(each), 1.0) for each in v],
    ],
)
def test_unusual_types_are_tested(make, rng):
    x, y = (pd.DataFrame({"c": make(rng.integers(top, size=99)), "t": "a"}) for top in (4, 9))
    assert differing(two_sample(x, y, rng=0)) == ["c"]


@pytest.mark.parametrize("dtype", [np.float16, np.float32])
@pytest.mark.parametrize("more", [{}, {"kind": "a"}])
def test_precision_alone_is_no_difference(dtype, more, rng):
    x = rng.choice([0.1, 0.2, 0.7], (120, 2))
    assert two_sample(x, x.astype(dtype), rng=0).pvalue == 1
    frame = pd.DataFrame(x, columns=["a", "b"]).assign(**more)
    assert two_sample(frame, frame.astype({"b": dtype})[frame.columns[::-1]], rng=0).pvalue == 1


def test_rows_without_any_value_are_observations(rng):
    x, y = (customers(rng)[["age", "wait"]] for _ in "xy")
    y[rng.random(200) < 0.3] = None
    result = two_sample(x, y, rng=0)
    assert (result.reject, result.n_used) == (True, 400)


def test_sparse_matrices_are_tested_or_refused_with_the_remedy(rng):
    x, y = rng.poisson(0.2, (2, 99, 5))
    assert two_sample(sparse.csr_array(x), sparse.coo_matrix(y), rng=0) == two_sample(x, y, rng=0)
    huge = sparse.csr_array((10**5, 10**5))
    with pytest.raises(ValueError, match=r"sparse.*TruncatedSVD"):
        two_sample(huge, huge)


@pytest.mark.slow
def test_mixed_frames_keep_the_level(rng):
    shares, trials = 1 / np.arange(1, 301), 150

    def draw(count):
        product = rng.choice(300, count, p=shares / shares.sum())
        ratio = rng.choice([np.nan, np.inf, 1, 2, 3], count)
        return pl.DataFrame({"product": product, "ratio": ratio})

    with warnings.catch_warnings(action="ignore"):
        results = [
            two_sample(draw(30), draw(200), categorical="product", resamples=99, rng=rng)
            for _ in range(trials)
        ]
    assert np.mean([each.reject for each in results]) <= 0.05 + 3 * math.sqrt(0.0475 / trials)
