"""A table gives the same answer as a frame and as a file of any format that can hold it."""

import gzip
import warnings
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyreadstat
import pytest

from kerntest import independence, two_sample
from kerntest.inputs.argument import Argument
from kerntest.inputs.notices import Notices
from kerntest.tables.choosing import SharedColumns
from kerntest.tables.in_memory import Reader
from kerntest.tables.reading import Reading
from kerntest.tables.sampling import sampled_rows

KINDS = {
    "real": lambda rng, n: rng.normal(5, 2, n).round(3),
    "whole": lambda rng, n: rng.poisson(4, n),
    "flag": lambda rng, n: rng.random(n) < 0.3,
    "town": lambda rng, n: rng.choice(["Zürich", "Köln, Süd", 'the "Hague"', "Oslo"], n),
    "area": lambda rng, n: rng.choice(["EU", "NA", "None"], n),
    "kids": lambda rng, n: rng.choice(["0", "1", "2", "3+"], n),
    "product": lambda rng, n: np.char.add("P", (rng.zipf(1.3, n) % 70).astype(str)),
    "zip": lambda rng, n: rng.choice([10115, 20095, 50667, 80331], n),
    "padded": lambda rng, n: rng.choice(["007", "012", "130"], n),
    "comment": lambda rng, n: [f"it was {each} days too late" for each in rng.permutation(n)],
    "ratio": lambda rng, n: np.where(rng.random(n) < 0.2, np.inf, rng.random(n).round(2)),
    "wait": lambda rng, n: pd.to_timedelta(rng.integers(1, 10**5, n), "s").as_unit("us"),
    "day": lambda rng, n: (
        pd.Timestamp("2026-01-01") + pd.to_timedelta(rng.integers(99, size=n), "D")
    ),
    "vector": lambda rng, n: rng.normal(size=(n, 3)).round(3).tolist(),
}


def polars(write):
    return lambda frame, path: write(pl.from_pandas(frame), path)


def arrays(frame, path):
    columns = {name: column.to_numpy() for name, column in frame.items()}
    text = {n: frame[n].fillna("").to_numpy(str) for n, c in columns.items() if c.dtype == object}
    with path.open("wb") as file:
        np.savez(file, **columns | text)


def hdf5(frame, path):
    import h5py

    with h5py.File(path, "w") as file:
        for name, column in frame.items():
            numbers = column.to_numpy().dtype != object
            file[name] = column.to_numpy() if numbers else column.fillna("").astype(str).tolist()


def arff(frame, path):
    numeric = [column.dtype.kind in "if" for _, column in frame.items()]
    lines = ["@relation table"]
    lines += [
        f"@attribute {c} {'numeric' if n else 'string'}"
        for c, n in zip(frame, numeric, strict=True)
    ]
    lines += ["@data"]
    for row in frame.astype(object).itertuples(index=False):
        cells = zip(row, numeric, strict=True)
        lines.append(",".join("?" if pd.isna(c) else str(c) if n else f"'{c}'" for c, n in cells))
    path.write_text("\n".join(lines), encoding="utf-8")


def labelled(write):
    def save(frame, path):
        words = {
            n: c.astype(object).map(str, "ignore").fillna("")
            for n, c in frame.items()
            if c.dtype.kind in "bO"
        }
        write(frame.assign(**words), str(path))

    return save


def pandas_json(orient):
    return lambda frame, path: frame.to_json(path, orient=orient, date_format="iso")


#: By format: its writer, and the kinds that it cannot hold.
FORMATS = {
    "csv": (lambda frame, path: frame.to_csv(path, index=False), ""),
    "tsv.gz": (lambda f, p: p.write_bytes(gzip.compress(f.to_csv(sep="\t").encode())), ""),
    "polars.csv": (polars(pl.DataFrame.write_csv), "wait vector"),
    "parquet": (lambda frame, path: frame.to_parquet(path), ""),
    "feather": (lambda frame, path: frame.to_feather(path), ""),
    "arrows": (polars(pl.DataFrame.write_ipc_stream), ""),
    "jsonl": (polars(pl.DataFrame.write_ndjson), "ratio"),
    **{
        f"{o}.json": (pandas_json(o), "ratio")
        for o in ("columns", "index", "split", "records", "table")
    },
    "xlsx": (lambda frame, path: frame.to_excel(path, index=False, engine="xlsxwriter"), "wait"),
    "npz": (arrays, "vector"),
    "h5": (hdf5, "wait day vector"),
    "arff": (arff, "vector"),
    "sav": (labelled(pyreadstat.write_sav), "ratio wait vector"),
    "dta": (labelled(pyreadstat.write_dta), "ratio wait vector"),
    "xpt": (labelled(pyreadstat.write_xport), "ratio wait vector"),
}


def random_tables(rng, without):
    possible = [kind for kind in KINDS if kind not in without]
    kinds = rng.choice(possible[1:], rng.integers(1, 7), replace=False).tolist()
    kinds.insert(rng.integers(len(kinds) + 1), "real")
    missing = {kind: rng.choice([0, 0.15]) for kind in kinds}
    # A sheet cannot hold a last row that is empty.
    return [
        pd.DataFrame({kind: KINDS[kind](rng, rows) for kind in kinds}).mask(
            (rng.random((rows, len(kinds))) < list(missing.values()))
            & (np.arange(rows) < rows - 1)[:, None]
        )
        for rows in rng.integers(60, 140, 2)
    ]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("ending", FORMATS)
@pytest.mark.slow
def test_a_random_table_gives_one_answer(ending, seed, kerntest):
    write, without = FORMATS[ending]
    rng = np.random.default_rng([seed, *ending.encode()])
    frames, paths = random_tables(rng, without.split()), [Path(f"{n}.{ending}") for n in "xy"]
    if ending == "h5":  # which keeps its arrays in the order of their names
        frames = [frame.sort_index(axis=1) for frame in frames]
    for frame, path in zip(frames, paths, strict=True):
        write(frame, path)
    found = kerntest.json("compare", *paths, "--seed", seed)
    with warnings.catch_warnings(action="ignore"):
        result = two_sample(*frames, rng=seed)
    assert_same(found, result)


NUMBERS = {
    "real": KINDS["real"],
    "whole": KINDS["whole"],
    "single": lambda rng, n: rng.normal(size=n).astype(np.float32),
    "bit": lambda rng, n: rng.integers(2, size=n),
    "row": lambda rng, n: np.arange(n) + rng.integers(999),
    "user_id": lambda rng, n: rng.integers(10**6, size=n),
    "store_id": lambda rng, n: rng.integers(4, size=n),
    "created_at": lambda rng, n: rng.uniform(1.6e9, 1.7e9, n),
    "stamp": lambda rng, n: 20260101 + rng.integers(28, size=n),
    "huge": lambda rng, n: 2**60 + rng.integers(9, size=n),
    "site": lambda rng, n: rng.choice([10117, 20099, 50667, 80331], n),
}
TEXTS = {
    "host": lambda rng, n: np.char.add("192.168.178.", rng.integers(95, 110, n).astype(str)),
    "lead": lambda rng, n: rng.choice(["<0.5", "0.7", "1.25", "3", ">10"], n),
    "case": lambda rng, n: rng.choice(["Rome", "ROME", "Oslo"], n),
    "born": lambda rng, n: [f"{day}-Mar-58" for day in rng.integers(1, 29, n)],
}


def assert_same(found, result):
    assert (found["columns"], found["n_used"]) == (list(result.columns), result.n_used)
    assert found["pvalue"] == result.pvalue
    assert found["column_pvalues"] == result.column_pvalues.tolist()


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(16))
def test_a_frame_agrees_with_its_csv_and_its_parquet_file(seed, kerntest):
    rng = np.random.default_rng(seed)
    draws = NUMBERS if seed % 2 else NUMBERS | TEXTS | KINDS
    names = rng.choice(list(draws), rng.integers(1, 6), replace=False).tolist()
    names = names if len(names) == 1 else list(dict.fromkeys([*names, "real"]))
    frames = [pd.DataFrame({name: draws[name](rng, n) for name in names}) for n in (70, 90)]
    if seed % 4 == 0 and len(names) > 1:
        frames[0].loc[::7, "real"] = np.nan
        frames[1]["extra"] = 1.5
    result = two_sample(*frames, rng=seed)
    for ending in ("csv", "parquet"):
        for frame, stem in zip(frames, "xy", strict=True):
            FORMATS[ending][0](frame, f"{stem}.{ending}")
        assert_same(kerntest.json("compare", f"x.{ending}", f"y.{ending}", "--seed", seed), result)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_frame_and_its_file_are_judged_by_the_same_rows(kerntest, rng):
    rows = 2100
    frame = pd.DataFrame(rng.normal(size=(rows, 1000)).round(1)).add_prefix("v")
    # Only in the rows that are not sampled does this column not count them.
    frame["v0"] = np.where(np.isin(np.arange(rows), sampled_rows(rows, 1000)), np.arange(rows), 0.5)
    frame.to_parquet("x.parquet")
    with ExitStack() as cleanup:
        columns = SharedColumns.open(["x.parquet"], Reading(), cleanup).choose()
    found = Reader(Notices()).read([Argument.of("x", frame)], None).schema.columns
    assert list(found) == [each.name for each in columns] == list(frame)[1:]


@pytest.mark.parametrize("spell", [int, "g{}".format, lambda n: "gG"[n % 2] + str(n // 2)])
def test_groups_give_one_answer(spell, kerntest, rng):
    frames = [
        pd.DataFrame({"a": rng.normal(size=90), "g": map(spell, rng.integers(low, low + 20, 90))})
        for low in (0, 20)
    ]
    for frame, stem in zip(frames, "xy", strict=True):
        frame.to_csv(f"{stem}.csv", index=False)
    result = two_sample(*(each[["a"]] for each in frames), groups=[e.g for e in frames], rng=0)
    assert_same(kerntest.json("compare", "x.csv", "y.csv", "--group", "g"), result)


def test_given_columns_give_one_answer(kerntest, rng):
    names = ["row", "real", "whole", "area", "kids"]
    frames = [pd.DataFrame({n: (NUMBERS | KINDS)[n](rng, 200) for n in names}) for _ in "xy"]
    for frame, stem in zip(frames, "xy", strict=True):
        frame.to_csv(f"{stem}.csv", index=False)
    found = kerntest.json("compare", "x.csv", "y.csv", "--given", "kids,area")
    result = two_sample(*frames, given=["kids", "area"], rng=0)
    assert (found["columns"], found["pvalue"]) == (["real", "whole"], result.pvalue)


def test_independence_gives_one_answer(kerntest, rng):
    frame = pd.DataFrame({kind: draw(rng, 99) for kind, draw in KINDS.items()})
    frame.to_csv("a.csv", index=False)
    x, y = list(KINDS)[::2], list(KINDS)[1::2]
    found = kerntest.json("independence", "a.csv", "--x", ",".join(x), "--y", ",".join(y))
    result = independence(frame[x], frame[y], rng=0)
    assert (found["columns"], found["pvalue"]) == (list(result.columns), result.pvalue)
    assert found["column_pvalues"] == result.column_pvalues.tolist()
