"""Each format gives back the columns that were written, with their types, or names a remedy."""

import bz2
import gzip
import json
import lzma
import pickle
import shlex
import tarfile
from contextlib import ExitStack
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest
from polars.testing import assert_frame_equal
from pyarrow import feather
from scipy import io as scipy_io
from scipy import sparse

from kerntest.errors import InputError
from kerntest.tables.files.sources import open_sources
from kerntest.tables.frames import from_arrow
from kerntest.tables.reading import Reading

NAN, INF = float("nan"), float("inf")


@pytest.fixture(autouse=True)
def small_batches(tmp_path, monkeypatch):
    """Batches have 100 rows, the fewest."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("kerntest.tables.files.file.BATCH_CELLS", 1)


def read(given="t", reading=None):
    with ExitStack() as cleanup:
        [source] = open_sources([given], reading or Reading(), cleanup)
        return pl.concat(list(source.batches()))


def notices(given="t"):
    read(given, reading := Reading())
    return " ".join(reading.notices.texts)


def save(content, name="t"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def categories(*values):
    return pl.Series(values, dtype=pl.Categorical)


def assert_holds(found, columns):
    expected = pl.DataFrame(columns)
    assert found.schema == expected.schema
    plain = [f"c{place}" for place in range(found.width)]
    found.columns = expected.columns = plain
    assert_frame_equal(found, expected, check_exact=True)


def people(count=250, seed=0):
    rng = np.random.default_rng(seed)
    return {
        "height": rng.normal(170, 9, count).round(1).tolist(),
        "weight": rng.normal(70, 9, count).round(1).tolist(),
        "city": rng.choice(["Bern", "Köln"], count).tolist(),
    }


def write_stream(table, name):
    with pa.ipc.new_stream(name, table.schema) as stream:
        stream.write_table(table, max_chunksize=70)


ARROW = {
    "parquet": pq.write_table,
    "stream": write_stream,
    "feather": lambda table, name: feather.write_feather(table, name, "uncompressed"),
    "feather lz4": lambda table, name: feather.write_feather(table, name, "lz4"),
    "feather zstd": lambda table, name: feather.write_feather(table, name, "zstd"),
}


@pytest.mark.parametrize("form", ARROW)
def test_arrow_types_and_odd_names_survive(form):
    columns = {
        "*": pl.Series([0.1, None], dtype=pl.Float16),
        "^a$": categories("7", None),
        "a": pl.Series([Decimal("1.50"), None], dtype=pl.Decimal(5, 2)),
        "word": categories("x", None),
        "blob": [b"\xff", None],
        "vector": [[1.0, 2.0], None],
        "wait": [timedelta(days=2), None],
        "^.*$": [datetime(2026, 1, 1, tzinfo=UTC), None],
    }
    arrays = dict(zip(columns, pl.DataFrame(columns).to_arrow().columns, strict=True))
    arrays["^a$"] = pa.array(["7", None]).dictionary_encode()
    arrays["word"] = pa.array(["x", None]).dictionary_encode()
    arrays["^.*$"] = arrays["^.*$"].cast(pa.timestamp("us", "+05:30"))
    ARROW[form](pa.table(arrays), "t")
    assert_holds(read(), columns)


@pytest.mark.parametrize("method", ["write_parquet", "write_ipc", "write_ipc_stream"])
def test_what_polars_writes(method):
    columns = {"level": pl.Series(["b", "a"], dtype=pl.Enum(["b", "a"])), "text": ["x", "y"]}
    getattr(pl.DataFrame(columns), method)("t[1]*")
    assert_holds(read("t[1]*"), columns | {"level": categories("b", "a")})


@pytest.mark.parametrize("form", ["parquet", "stream", "feather"])
def test_numbers_that_are_declared_as_categories(form):
    ARROW[form](pa.Table.from_pandas(pd.DataFrame({"zip": pd.Categorical([10115, 8001])})), "t")
    assert_holds(read(), {"zip": categories("10115", "8001")})


@pytest.mark.parametrize("form", ["parquet", "stream", "feather"])
@pytest.mark.parametrize("label", [None, "square"])
def test_a_pandas_index_is_not_a_column(form, label):
    frame = pd.DataFrame(people(), index=pd.Index(np.arange(250) ** 2, name=label))
    ARROW[form](pa.Table.from_pandas(frame), "t")
    assert_holds(read(), people())
    assert ("'square'" in notices()) if label else not notices()


def test_pandas_periods_are_dates():
    pd.DataFrame({"q": pd.PeriodIndex(["2026Q2", None], freq="Q")}).to_parquet("t")
    assert read().to_series().to_list() == [datetime(2026, 4, 1), None]


@pytest.mark.parametrize("form", ["parquet", "stream", "feather"])
def test_arrow_columns_of_one_name_are_numbered(form):
    ARROW[form](pa.table([[1, 2], [3.0, 4.0]], ["a", "a"]), "t")
    assert_holds(read(), {"a": [1, 2], "a (2)": [3.0, 4.0]})


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        (pa.array([[1.5], None], pa.list_view(pa.float64())), [[1.5], None]),
        (pa.array([Decimal("1.5"), None], pa.decimal256(50, 2)), ["1.50", None]),
        (pa.ExtensionArray.from_storage(pa.bool8(), pa.array([2, 0], pa.int8())), [True, False]),
        (pa.array(pd.arrays.IntervalArray.from_breaks([0, 1, 2])), ["(0, 1]", "(1, 2]"]),
    ],
)
def test_arrow_types_are_read_as_in_a_frame(column, expected):
    write_stream(pa.table({"a": column}), "t")
    assert read().to_series().to_list() == expected


def test_an_extension_is_known_by_its_field_where_pandas_is_not_loaded():
    about = {"ARROW:extension:name": "pandas.period", "ARROW:extension:metadata": '{"freq": "M"}'}
    field = pa.field("a", pa.int64(), metadata=about)
    assert from_arrow(pa.array([13]), field.metadata).to_list() == [datetime(1971, 2, 1)]


def test_the_first_compression_of_feather_is_not_misread():
    old = Path(pa.__file__).parent / "tests/data/feather/v0.17.0.version.2-compression.lz4.feather"
    if not old.exists():
        pytest.skip("this build of pyarrow lacks its test data")
    assert_holds(read(str(old)), {"a": range(5)})


ARFF = r"""@RELATION 'a test'
@Attribute 'petal length' REAL % in cm
@attribute * {3, 1, 2}
@ATTRIBUTE "it's"{'a, b', '?'}
@attribute note string
@attribute seen date "dd.MM.yyyy 'at' HH:mm"

@Data
1.5, 1, 'a, b', 'it\'s 5% {sure}', '02.01.2026 at 10:30'
% another
?,?,?,?,? % a comment, with a comma
-2e3,2,'?',"two\nlines",?
Infinity,3,'?',plain,?, {1}
{0 4, 3 'x, y'}
{}
"""


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_arff(pack):
    save(pack(("% A comment, with 'quotes\n" * 5000 + ARFF).encode()))
    assert_holds(
        read(),
        {
            "petal length": [1.5, None, -2000, INF, 4, 0],
            "*": categories("1", None, "2", "3", "3", "3"),
            "it's": categories("a, b", None, "?", "?", "a, b", "a, b"),
            "note": ["it's 5% {sure}", None, "two\nlines", "plain", "x, y", "0"],
            "seen": ["02.01.2026 at 10:30", None, None, None, "0", "0"],
        },
    )
    assert not notices()


@pytest.mark.parametrize("between", ["\t", "  ", " ,\t"])
def test_arff_with_tabs_or_spaces_between_values(between):
    rows = "\n".join(map(between.join, [("1.5", "'a, b c'", "x"), ("?", "d", "y")]))
    head = "@relation r\n@attribute a real\n@attribute b string\n@attribute c {x,y}\n@data\n"
    expected = {"a": [1.5, None], "b": ["a, b c", "d"], "c": categories("x", "y")}
    assert_holds(read(save(head + rows)), expected)


def test_arff_in_batches_keeps_the_fractions_of_integers():
    rows = "".join(f"{row}.5\n" for row in range(250))
    found = read(save(f"@relation r\n@attribute a integer\n@data\n{rows}"))
    assert_holds(found, {"a": np.arange(250) + 0.5})


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("@attribute a real\n@data\n1\n1,2\n", "Bad @DATA"),
        ("@attribute a real\n@data\n{1 5}\n", "Bad @DATA"),
        ("@attribute a real\n@data\n5, {2}\n", "a row of weight 2"),
        ("@attribute a b real\n@data\n1\n", "line 2"),
        ("@attribute a real\n1\n", "layout"),
    ],
)
def test_bad_arff(body, cause):
    with pytest.raises(ValueError, match=cause):
        read(save(f"@relation r\n{body}"))


@pytest.mark.parametrize("indent", [0, 2])
@pytest.mark.parametrize("orient", ["columns", "index", "split", "records", "values", "table"])
def test_each_orient_of_pandas(orient, indent):
    columns = people(8) | {
        "*": [True, False, None, True] * 2,
        "e": [[0.5, 1.0], None, [], [2.0, None]] * 2,
    }
    frame = pd.DataFrame(columns)
    frame.to_json("t", orient=orient, indent=indent)
    if orient == "values":
        columns = dict(zip("12345", columns.values(), strict=True))
    assert_holds(read(), columns)
    assert not notices()


@pytest.mark.parametrize("orient", ["columns", "index"])
@pytest.mark.parametrize(
    ("rows", "columns", "guessed"),
    [
        (range(30), list("abc"), False),
        (pd.date_range("2026", periods=30), list("abc"), False),
        (range(30), range(3), True),
        ([f"r{row}" for row in range(40)], range(3), True),
        ([f"r{row}" for row in range(30)], list("abc"), True),
    ],
)
def test_rows_are_told_from_columns(orient, rows, columns, guessed, rng):
    frame = pd.DataFrame(rng.normal(size=(len(rows), len(columns))).round(3), rows, columns)
    frame.to_json("t", orient=orient, date_format="iso")
    assert_holds(read(), {str(label): column.tolist() for label, column in frame.items()})
    assert ("a guess" in notices()) == guessed


def test_the_types_of_a_table_schema():
    pd.DataFrame({"zip": pd.Categorical([10115, 8001])}).to_json("t", orient="table")
    assert_holds(read(), {"zip": categories("10115", "8001")})


def as_lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)


@pytest.mark.parametrize(
    "layout",
    [
        json.dumps,
        as_lines,
        lambda records: "// a comment\n" * 999 + as_lines(records),
        lambda records: "\n".join(json.dumps(record, indent=1) for record in records),
        lambda records: json.dumps({"count": 3, "results": records}),
        lambda records: json.dumps({key: [each[key] for each in records] for key in records[0]}),
        lambda records: json.dumps([list(records[0]), *(list(each.values()) for each in records)]),
    ],
)
@pytest.mark.parametrize("floats", [[1.5, 2, None], [NAN, -INF, None]])
def test_json_values_keep_their_types(layout, floats):
    columns = {
        "x": floats,
        "^x$": [True, False, None],
        "huge": [2**70 + 1, 1, None],
        "vector": [[1, 2.5], None, [3, 4]],
        "mixed": ["a", 1, None],
        "vast": [10**40, 1, None],
    }
    rows = zip(*columns.values(), strict=True)
    found = read(save(layout([dict(zip(columns, row, strict=True)) for row in rows])))
    assert [float(value) for value in found.drop_in_place("vast")[:2]] == [1e40, 1]
    del columns["vast"]
    assert [int(value) for value in found.drop_in_place("huge")[:2]] == columns.pop("huge")[:2]
    assert_holds(
        found, columns | {"vector": [[1.0, 2.5], None, [3.0, 4.0]], "mixed": ["a", "1", None]}
    )


@pytest.mark.parametrize(
    "text", ["[1, 2, 4]", "[1]\n[2]\n[4]\n", '{"0":1,"1":2,"2":4}', '{"name":null,"data":[1,2,4]}']
)
def test_a_single_column_of_json(text):
    assert_holds(read(save(text)), {"1": [1, 2, 4]})


@pytest.mark.parametrize("header", ["[a],[b]", "{a},b", "[1],x", "BZh9,b", "PAR1,b", "FEA1,b"])
def test_a_header_is_not_taken_for_another_format(header):
    assert read(save(f"{header}\nu,1.5\nv,2.5\nw,3.5\n"), Reading(header=True)).shape == (3, 2)


@pytest.mark.parametrize("layout", [json.dumps, as_lines])
def test_objects_with_fixed_keys_are_columns(layout):
    records = [{"http": {"ms": 1.5, "to": {"port": 80}}}, {"http": {"ms": 2.5}}, {"http": None}]
    assert_holds(
        read(save(layout(records))), {"http.ms": [1.5, 2.5, None], "http.to.port": [80, None, None]}
    )


@pytest.mark.parametrize("layout", [json.dumps, as_lines])
def test_keys_that_vary_by_row_make_no_columns(layout):
    found = read(save(layout([{"a": row, "seen": {f"user {row}": 1}} for row in range(4000)])))
    assert (found.columns, found["seen"].dtype.is_nested()) == (["a", "seen"], True)
    with pytest.raises(InputError, match="share few keys"):
        read(save(layout([{f"user {row}": 1} for row in range(4000)])))


@pytest.mark.parametrize("depth", [70, 100_000])
@pytest.mark.parametrize("layout", ["[{0},{0}]", "{0}\n{0}\n"])
def test_the_limit_on_nesting(depth, layout):
    with pytest.raises(InputError, match="nested over 64 levels"):
        read(save(layout.format('{"a":' * depth + "1" + "}" * depth)))


@pytest.mark.parametrize(
    ("module", "limit", "write"),
    [
        (
            "json_tables",
            "MOST_JSON_BYTES",
            lambda: save(gzip.compress(json.dumps(people()).encode())),
        ),
        ("arrays", "MOST_UNPACKED_BYTES", lambda: write_npz(people())),
        (
            "sources",
            "MOST_UNPACKED_BYTES",
            lambda: save(gzip.compress(pl.DataFrame(people()).write_ipc(None).getvalue())),
        ),
        (
            "workbook",
            "MOST_WORKBOOK_BYTES",
            lambda: (
                pl.DataFrame(people()).write_excel(Path("t.xlsx")) and Path("t.xlsx").rename("t")
            ),
        ),
    ],
)
def test_the_limits_on_what_is_read_whole(module, limit, write, monkeypatch):
    write()
    assert read().shape == (250, 3)
    monkeypatch.setattr(f"kerntest.tables.files.{module}.{limit}", 1000)
    with pytest.raises(InputError, match="expands to over"):
        read()


def test_json_lines_whose_nesting_changes_between_batches(monkeypatch):
    monkeypatch.setattr("kerntest.tables.files.text.BLOCK_CHARACTERS", 1)
    with pytest.raises(ValueError, match="'a' is nested in some rows"):
        read(save(as_lines([{"a": 1}, {"a": [2]}])))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[]", "is empty"),
        ('{"a": 1, "b": "x"}', "not a table"),
        ('{"meta": {"n": 2}, "result": {"rows": [1, 2]}}', "share few keys"),
        ("[[1, 2], [3]]", "differ in length"),
        ('[{"a": 1},\n {"a": }]', "not valid JSON at line 2"),
    ],
)
def test_bad_json(text, cause):
    with pytest.raises(ValueError, match=cause):
        read(save(text))


@pytest.mark.parametrize("level", range(1, 10))
def test_bzip2_at_every_level(level):
    assert read(save(bz2.compress(b"a,b\n1,2\n3,4\n", level))).shape == (2, 2)


def write_npz(arrays, name="t"):
    with Path(name).open("wb") as file:
        np.savez(file, **arrays)


def write_npy(array, name="t"):
    with Path(name).open("wb") as file:
        np.save(file, array)


def write_hdf5(arrays, name="t", **options):
    with h5py.File(name, "w", **options) as file:
        file.update(arrays)


BINARY = {
    "parquet": lambda columns, name: pl.DataFrame(columns).write_parquet(name),
    "arrow": lambda columns, name: pl.DataFrame(columns).write_ipc(name),
    "stream": lambda columns, name: pl.DataFrame(columns).write_ipc_stream(name),
    "npz": write_npz,
    "hdf5": lambda columns, name: write_hdf5(columns, name, userblock_size=512),
    "dta": lambda columns, name: pyreadstat.write_dta(pl.DataFrame(columns), name),
    "old dta": lambda columns, name: pd.DataFrame(columns).to_stata(name, write_index=False),
    "sav": lambda columns, name: pyreadstat.write_sav(pl.DataFrame(columns), name),
    "zsav": lambda columns, name: pyreadstat.write_sav(pl.DataFrame(columns), name, compress=True),
    "sas7bdat": lambda columns, name: pyreadstat.write_sas7bdat(pl.DataFrame(columns), name),
    "xpt": lambda columns, name: pyreadstat.write_xport(pl.DataFrame(columns), name),
}


@pytest.mark.parametrize("form", BINARY)
@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_binary_formats_in_batches_and_compressed(form, pack):
    columns = dict(sorted(people(800).items()))
    BINARY[form](columns, "plain")
    assert_holds(read(save(pack(Path("plain").read_bytes()))), columns)


@pytest.mark.parametrize("form", BINARY)
def test_a_binary_format_gives_the_answer_of_csv(form, kerntest):
    pl.DataFrame(people(40, 1)).write_csv("a")
    pl.DataFrame(people(40)).write_csv("b")
    BINARY[form](people(40), "c")
    from_csv, found = (kerntest.json("compare", "a", name) for name in "bc")
    assert (found["pvalue"], found["columns"]) == (from_csv["pvalue"], list(people()))


@pytest.mark.parametrize("form", BINARY)
def test_a_file_cut_short_is_refused(form, kerntest):
    BINARY[form](people(), "t")
    content = Path("t").read_bytes()
    save(content[: len(content) // 2 + 3])
    assert "t could not be read" in kerntest.error("compare", "t", "t")


@pytest.mark.parametrize(
    ("unit", "count", "moment", "length"),
    [
        ("Y", 2, datetime(1972, 1, 1), timedelta(2 * 365.2425)),
        ("3M", 4, datetime(1971, 1, 1), timedelta(365.2425)),
        ("W", -2, None, timedelta(-14)),
        ("D", 200_000, None, timedelta(200_000)),
        ("h", 5, None, timedelta(hours=5)),
        ("15m", 3, None, timedelta(minutes=45)),
        ("s", 7, None, timedelta(seconds=7)),
        ("10ms", 7, None, timedelta(milliseconds=70)),
        ("us", 7, None, timedelta(microseconds=7)),
        ("100ns", 70, None, timedelta(microseconds=7)),
        ("ps", 7 * 10**6, None, timedelta(microseconds=7)),
        ("as", 7 * 10**12, None, timedelta(microseconds=7)),
    ],
)
def test_numpy_times_in_any_unit(unit, count, moment, length):
    counts = np.array([count, -(2**63)])
    write_npz({"at": counts.view(f"M8[{unit}]"), "for": counts.astype(">i8").view(f">m8[{unit}]")})
    assert read().rows() == [(moment or datetime(1970, 1, 1) + length, length), (None, None)]
    assert not notices()


@pytest.mark.parametrize("write", [write_npy, lambda array: write_hdf5({"rows": array})])
def test_the_fields_of_a_structured_array(write):
    types = {"*": "f2", "b": ">f4", "c": np.longdouble, "e": ("f4", (2, 2)), "s": "S4", "x": "S4"}
    array = np.ones(150, list(types.items()))
    array["s"], array["x"][-1] = "é".encode(), b"\xff"
    write(array)
    assert_holds(
        read(),
        {
            "*": pl.Series([1.0] * 150, dtype=pl.Float16),
            "b": pl.Series([1.0] * 150, dtype=pl.Float32),
            "c": [1.0] * 150,
            "e": pl.Series([[1.0] * 4] * 150, dtype=pl.Array(pl.Float32, 4)),
            "s": ["é"] * 150,
            "x": ["1"] * 149 + ["\\xff"],
        },
    )


def test_the_types_of_hdf5():
    with h5py.File("t", "w", userblock_size=1 << 18) as file:
        file.create_dataset("colour", data=[2, 0], dtype=h5py.enum_dtype({"red": 0, "blue": 2}))
        file.create_dataset("ragged", (2,), h5py.vlen_dtype("f8"))[0] = [1, 2]
        file["version"], file["nothing"] = 3, h5py.Empty("f8")
    assert_holds(read(), {"colour": categories("blue", "red"), "ragged": [[1.0, 2.0], []]})


def test_hdf5_links():
    Path("folder").mkdir()
    write_hdf5({"far": [5, 6]}, "folder/other")
    with h5py.File("folder/t", "w") as file:
        file["g/x"] = [1, 2]
        file["alias"], file["g/x2"] = h5py.SoftLink("/g/x"), file["g/x"]
        file["g/up"], file["g/root"] = file["/"], h5py.SoftLink("/")
        file["g/y"] = h5py.ExternalLink("other", "/far")
        file["lost"] = h5py.ExternalLink("gone.h5", "/z")
    assert read("folder/t").rows() == [(1, 5), (2, 6)]
    assert "'lost'" in notices("folder/t")
    for part in ("alias", "/g/x2", "g/up/g/root/alias"):
        assert_holds(read(f"folder/t:{part}"), {"1": [1, 2]})
    with pytest.raises(ValueError, match="the arrays are"):
        read("folder/t:lost")


def test_the_columns_of_an_hdf5_group_are_named_within_it():
    write_hdf5({"g/x": [1, 2], "g/y": [5, 6], "h/x": [1, 2, 3]})
    assert_holds(read("t:g"), {"x": [1, 2], "y": [5, 6]})


@pytest.mark.parametrize("attribute", ["scale_factor", "add_offset", "_FillValue", "missing_value"])
def test_packed_hdf5_is_refused_by_name(attribute):
    with h5py.File("t", "w") as stored:
        stored["packed"], stored["plain"] = [1, 2], [1.0, 2.0]
        stored["packed"].attrs[attribute], stored["plain"].attrs["_FillValue"] = 2, NAN
    with pytest.raises(InputError, match=attribute):
        read()
    assert_holds(read("t:plain"), {"1": [1.0, 2.0]})


def test_a_virtual_dataset_needs_its_source():
    write_hdf5({"x": [1, 2]}, "source")
    layout = h5py.VirtualLayout((2,), "i8")
    layout[:] = h5py.VirtualSource("source", "x", (2,))
    with h5py.File("t", "w") as stored:
        stored.create_virtual_dataset("v", layout)
    assert_holds(read(), {"1": [1, 2]})
    Path("source").unlink()
    with pytest.raises(InputError, match="'x' in source was not found"):
        read()


def test_matlab_matrices_are_stored_transposed(rng):
    matrix = rng.normal(size=(150, 2))
    variables = {"m": matrix, "s/column": matrix[:, :1], "s/row": matrix[:, 1:].T, "s/n": [[3.0]]}
    with h5py.File("t", "w", userblock_size=512) as file:
        for key, value in variables.items():
            file[key] = np.transpose(value)
            file[key].attrs["MATLAB_class"] = np.bytes_("double")
        file["text"] = np.ones((5, 1), "u2")
        file["text"].attrs["MATLAB_class"] = np.bytes_("char")
    assert_holds(read("t:m"), {"1": matrix[:, 0], "2": matrix[:, 1]})
    assert_holds(read("t:s"), {"column": matrix[:, 0], "row": matrix[:, 1]})
    with pytest.raises(ValueError, match="writetable"):
        read("t:text")


@pytest.mark.parametrize("given", ["t", "t:df", "t:df/block0_values", "t:other"])
def test_the_hdf5_of_pandas_is_refused(given):
    with h5py.File("t", "w") as file:
        file["df/axis1"], file["df/block0_values"] = np.arange(5), np.ones((5, 2))
        file["df"].attrs["pandas_type"] = np.bytes_("frame")
    with pytest.raises(ValueError, match="to_parquet"):
        read(given)


@pytest.mark.parametrize("key", ["10:30", "a b/c", "it's $5", "é;(x)", "x" * 300])
@pytest.mark.parametrize(
    "write", [write_npz, write_hdf5, lambda lists, name: save(json.dumps(lists), name)]
)
@pytest.mark.parametrize("wrong", ["", ":/missing/"])
def test_the_advice_to_name_a_part_works_in_a_shell(key, write, wrong):
    write({key: [1, 2], "ü": [1, 2, 3]}, "my: file")
    with pytest.raises(ValueError, match="Name one") as refusal:
        read(f"my: file{wrong}")
    [advised] = shlex.split(str(refusal.value).partition(", as in ")[2])
    assert_holds(read(advised), {"1": [1, 2]})


def test_spss_labels_missing_values_and_times():
    day = (date(2026, 3, 4) - date(1582, 10, 14)).days * 86400.0
    frame = {"sex": [1, 2, 9], "age": [1, 40, 99], "s": ["a", "", "x"], "wait": [9e4, 1.5, None]}
    pyreadstat.write_sav(
        pl.DataFrame(frame | {"day": [day] * 3, "seen": [day + 60] * 3}),
        "t",
        variable_value_labels={"sex": {1: "m", 2: "f", 9: "refused"}, "age": {1: "baby"}},
        missing_ranges={"sex": [9], "age": [{"lo": 98, "hi": 99}], "s": ["x"]},
        variable_format={"wait": "TIME8", "day": "ADATE10", "seen": "DATETIME20"},
    )
    assert_holds(
        read(),
        {
            "sex": categories("m", "f", None),
            "age": [1.0, 40.0, None],
            "s": ["a", None, None],
            "wait": [timedelta(hours=25), timedelta(seconds=1.5), None],
            "day": [date(2026, 3, 4)] * 3,
            "seen": [datetime(2026, 3, 4, 0, 1)] * 3,
        },
    )
    assert "'age'" in notices()


@pytest.mark.parametrize("version", [114, 117, 118])
def test_stata_as_pandas_writes_it(version):
    times = dict.fromkeys(["tc", "td"], (datetime(1955, 7, 1), None))
    frame = pd.DataFrame(times).assign(f=np.float32([0.1, NAN]), c=pd.Categorical(["x", None]))
    frame.to_stata("t", write_index=False, version=version, convert_dates={t: t for t in times})
    expected = {unit: [date(1955, 7, 1), None] for unit in times} | {"tc": times["tc"]}
    floats = pl.Series([0.1, None], dtype=pl.Float32)
    assert_holds(read(), expected | {"f": floats, "c": categories("x", None)})


def test_statas_weeks_months_quarters_and_half_years_are_dates():
    days = [date(1955, 1, 1), date(2026, 7, 1), None]
    columns = dict.fromkeys(["tm", "tq", "th"], days) | {"tw": [days[0], date(2026, 1, 15), None]}
    frame = pd.DataFrame(columns).apply(pd.to_datetime)
    frame.to_stata("t", write_index=False, convert_dates={unit: unit for unit in columns})
    assert_holds(read(), columns)


@pytest.mark.parametrize("write", [pyreadstat.write_xport, pyreadstat.write_por])
def test_transport_files(write):
    columns = {"X": [1.5, None], "D": [date(2026, 3, 4)] * 2, "T": [datetime(2026, 3, 4, 5)] * 2}
    write(pl.DataFrame(columns), "t")
    assert_holds(read(), columns)


def test_labels_are_used_in_all_files_or_in_none():
    for name, last in (("a", 1), ("b", 7)):
        frame = pl.DataFrame({"answer": [1, 2] * 250 + [last]})
        pyreadstat.write_sav(frame, name, variable_value_labels={"answer": {1: "no", 2: "yes"}})
    assert read("a").dtypes == [pl.Categorical]
    with ExitStack() as cleanup:
        sources = open_sources(["a", "b"], Reading(), cleanup)
        assert [next(source.batches()).dtypes for source in sources] == [[pl.Float64]] * 2


def test_the_advice_on_a_sas_encoding_works():
    pyreadstat.write_xport(pl.DataFrame({"city": ["KQln", "Bern"]}), "t")
    save(Path("t").read_bytes().replace(b"KQln", "Köln".encode("cp1252")))
    with pytest.raises(ValueError, match="--encoding"):
        read()
    for encoding in ("cp1252", "latin-1"):
        assert_holds(read("t", Reading(encoding=encoding)), {"city": ["Köln", "Bern"]})


def write_tar():
    write_hdf5({"a": [1, 2]}, "inner")
    with tarfile.open("t", "w:gz", format=tarfile.GNU_FORMAT) as archive:
        archive.add("inner")


def write_two_members():
    pyreadstat.write_xport(pl.DataFrame({"a": [1.0]}), "t")
    save(Path("t").read_bytes() + Path("t").read_bytes()[240:])


def write_sparse():
    with Path("t").open("wb") as file:
        sparse.save_npz(file, sparse.eye_array(3, format="csr"))


@pytest.mark.filterwarnings("ignore:.*Feather")
@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda: save(pa.compress(b"a\n1\n2\n", "zstd", asbytes=True)), "zstd -d"),
        (lambda: save(pa.compress(b"a\n1\n2\n", "lz4", asbytes=True)), "lz4 -d"),
        (lambda: feather.write_feather(pa.table(people()), "t", version=1), "version 1"),
        (lambda: scipy_io.savemat("t", {"a": [1, 2]}, appendmat=False), "-v7.3"),
        (lambda: save(pickle.dumps([1, 2])), "pickle"),
        (lambda: write_npz({"a": np.array([{}, {}])}), "pickle"),
        (lambda: write_npy(np.float64(3)), "single values"),
        (write_tar, "tar archive"),
        (write_two_members, "several SAS data sets"),
        (write_sparse, "toarray"),
    ],
)
def test_a_format_that_is_not_read_is_named(write, cause, kerntest):
    write()
    assert cause in kerntest.error("compare", "t", "t")
