"""Files as people save them give the clean file's answer, or a message that names the cause."""

import bz2
import gzip
import io
import json
import os
import re
import sys
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kerntest.tables import samples, sampling
from kerntest.tables.cells import Spelling
from kerntest.tables.files import text


def orders(seed, count=60):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "price": rng.lognormal(7, 1, count).round(2),
            "share": rng.integers(1, 40, count) / 1000,
            "change": rng.normal(size=count).round(1),
            "city": rng.choice(["Zürich", "Köln, Süd", "Straße"], count),
            "paid": rng.random(count) < 0.7,
        }
    )


def csv(frame, **options):
    return frame.to_csv(index=False, lineterminator="\n", **options)


def respelt(frame, **spellings):
    return frame.assign(**{name: frame[name].map(spell) for name, spell in spellings.items()})


def german(number):
    return f"{number:,.2f} €".translate(str.maketrans(",.", ".,"))


def written(save):
    buffer = io.BytesIO()
    save(buffer)
    return buffer.getvalue()


def spreadsheet(frame, buffer):
    with pd.ExcelWriter(buffer, engine="xlsxwriter") as book:
        frame.to_excel(book, index=False, startrow=3, startcol=1)
        book.sheets["Sheet1"].write("B1", "Orders, 2026")
        book.book.add_worksheet("Read me").write("A1", "All prices include tax.")


def hdf5(frame, buffer):
    with h5py.File(buffer, "w") as file:
        for name, column in frame.items():
            file[name] = column.tolist()


def zipped(*contents):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for number, content in enumerate(contents):
            archive.writestr(f"{number}.csv", content)
    return buffer.getvalue()


def polars_frame(frame):
    return pl.DataFrame(frame.to_dict("list"))


FORMS = {
    "byte-order mark": lambda f: csv(f).encode("utf-8-sig"),
    "UTF-16": lambda f: csv(f, sep="\t").encode("utf-16"),
    "UTF-16 unmarked": lambda f: csv(f).encode("utf-16-be"),
    "Windows code page": lambda f: csv(f).encode("cp1252"),
    "gzip": lambda f: gzip.compress(csv(f).encode()),
    "bzip2": lambda f: bz2.compress(csv(f).encode()),
    "zip": lambda f: zipped(csv(f)),
    "decimal commas": lambda f: csv(f, sep=";", decimal=","),
    "quoted decimal commas": lambda f: csv(f, decimal=","),
    "bars": lambda f: csv(f, sep="|"),
    "dollars": lambda f: csv(respelt(f, price="${:,.2f}".format)),
    "euros": lambda f: csv(respelt(f, price=german), sep=";", decimal=","),
    "spaced thousands": lambda f: csv(respelt(f, price=lambda v: f"{v:_}".replace("_", "\xa0"))),
    "percent of 1": lambda f: csv(respelt(f, share="{:.1%}".format)),
    "percent as a unit": lambda f: csv(respelt(f, share="{} %".format)),
    "accounting": lambda f: csv(respelt(f, change=lambda v: f"({-v})" if v < 0 else v)),
    "true minus": lambda f: csv(f).replace("-", "−"),
    "CRLF": lambda f: csv(f).replace("\n", "\r\n"),
    "CR": lambda f: csv(f).replace("\n", "\r"),
    "title": lambda f: "Orders, by city\n\nExported 2026-01-02\n" + csv(f),
    "padded title": lambda f: "Orders,,,,\nExported:,2026-01-02,,,\n,,,,\n" + csv(f),
    "separator line": lambda f: "sep=;\n" + csv(f, sep=";"),
    "no header": lambda f: csv(f, header=False),
    "empty rows": lambda f: csv(f).replace("True\n", "True\n\n,,,,\n  \n", 3) + "\n\n",
    "stray spaces": lambda f: csv(f, sep=";").replace(";", " ; "),
    "spaces round quotes": lambda f: csv(f, sep=";", quoting=1).replace(";", " ; "),
    "all quoted": lambda f: csv(f, quoting=1),
    "last delimiter": lambda f: csv(f).replace("\n", ",\n"),
    "upper case": lambda f: csv(f).upper(),
    "other order": lambda f: csv(f[f.columns[::-1]]),
    "yes and no": lambda f: csv(respelt(f, paid={True: "Yes", False: "no"})),
    "one and zero": lambda f: csv(respelt(f, paid=int)),
    "pandas index": lambda f: f.to_csv(),
    "R row names": lambda f: f.to_csv(index_label=False),
    "repeated header": lambda f: csv(f[:30]) + csv(f[30:]),
    "units row": lambda f: csv(f).replace("\n", "\nEUR,%,points,,\n", 1),
    "ruled header": lambda f: csv(f).replace("\n", "\n-,-,-,-,-\n", 1),
    "units and a line": lambda f: csv(f).replace("\n", "\nEUR,%,points,,\n===,==,==,==,==\n", 1),
    "code fence": lambda f: f"```csv\n{csv(f)}```\n",
    "full-width digits": lambda f: csv(f).replace("7", "７"),
    "JSON list": lambda f: json.dumps(f.to_dict("records"), indent=2),
    "totals": lambda f: csv(f) + "Total,1.2,3,,\n",
    "Parquet": lambda f: written(polars_frame(f).write_parquet),
    "float32": lambda f: written(polars_frame(f).cast({pl.Float64: pl.Float32}).write_parquet),
    "xlsx": lambda f: written(lambda buffer: spreadsheet(f, buffer)),
    "JSON Lines": lambda f: "".join(json.dumps(row) + "\n" for row in f.to_dict("records")),
    "npz": lambda f: written(lambda buffer: np.savez(buffer, **f.to_dict("list"))),
    "npy": lambda f: written(
        lambda buffer: np.save(buffer, f.to_records(index=False, column_dtypes={"city": "U9"}))
    ),
    "HDF5": lambda f: written(lambda buffer: hdf5(f, buffer)),
}


def save(name, content):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())


@pytest.fixture
def answer(kerntest):
    save("a.csv", csv(orders(1)))

    def answer(content, *flags):
        save("b", content)
        found = kerntest.json("compare", "a.csv", "b", *flags)
        return [found[key] for key in ("pvalue", "statistics", "columns", "n_used")]

    return answer


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_answer(form, answer):
    clean = answer(csv(orders(2)))
    assert clean[2] == list(orders(2))
    assert answer(FORMS[form](orders(2))) == clean


@pytest.mark.parametrize("encoding", ["mac-roman", "cp850", "utf-16"])
def test_the_flag_names_the_encoding_of_files_that_are_not_unicode(encoding, answer):
    flag = encoding.replace("utf-16", "cp1251")
    assert answer(csv(orders(2)).encode(encoding), "--encoding", flag) == answer(csv(orders(2)))


def test_standard_input_and_pipes(kerntest, answer, monkeypatch):
    [pvalue, *_], content = answer(csv(orders(2))), gzip.compress(Path("b").read_bytes())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert kerntest.json("compare", "a.csv", "-")["pvalue"] == pvalue
    reading, writing = os.pipe()
    os.write(writing, content)
    os.close(writing)
    assert kerntest.json("compare", "a.csv", f"/dev/fd/{reading}")["pvalue"] == pvalue
    os.close(reading)


@pytest.mark.parametrize(
    "form",
    [
        lambda v: "size\n" + "".join(f"{each}\n".replace(".", ",") for each in v[:, 0]),
        lambda v: "Sizes\n\nsize\n" + "".join(f"{each}\n" for each in v[:, 0]),
        lambda v: "".join(f"{each}\n" for each in v[:, 0]),
        lambda v: written(lambda buffer: np.save(buffer, v[:, 0])),
    ],
)
def test_a_single_column(form, kerntest, rng):
    x, y = rng.normal(size=(2, 40, 1)).round(2)
    save("a", csv(pd.DataFrame(x, columns=["size"])))
    save("b", csv(pd.DataFrame(y, columns=["size"])))
    save("c", form(y))
    assert (
        kerntest.json("compare", "a", "c")["pvalue"] == kerntest.json("compare", "a", "b")["pvalue"]
    )


@pytest.mark.parametrize(
    "form",
    [
        lambda v: written(lambda buffer: np.savetxt(buffer, v)),
        lambda v: csv(pd.DataFrame(v)),
        lambda v: csv(pd.DataFrame(v), header=False, sep=";", decimal=","),
        lambda v: written(lambda buffer: np.savez(buffer, v.astype(">f8"))),
    ],
)
def test_a_matrix_gives_the_answer_of_the_library(form, kerntest, rng):
    from kerntest import two_sample

    x, y = rng.normal(size=(2, 40, 3))
    save("a", form(x))
    save("b", form(y))
    assert kerntest.json("compare", "a", "b")["pvalue"] == two_sample(x, y, rng=0).pvalue


def test_batches_and_sampling_change_nothing(answer, monkeypatch):
    frame = orders(2, 3000)
    frame["note"] = ['5" disk' if row == 2500 else "two\nlines" for row in range(3000)]
    content = csv(frame).replace('"5"" disk"', '5" disk')
    whole = answer(content)
    monkeypatch.setattr(text, "BLOCK_CHARACTERS", 9000)
    monkeypatch.setattr(sampling, "SAMPLE_ROWS", 1)
    pvalue, statistics, *rest = answer(content)
    assert [pvalue, pytest.approx(statistics), *rest] == whole


def test_what_the_sample_missed_is_still_seen(kerntest, monkeypatch):
    monkeypatch.setattr(sampling, "SAMPLE_ROWS", 1)
    unsampled = np.flatnonzero(sampling.lottery(np.arange(9000)) > 0.5)[:30]
    frame = orders(2, 9000)
    frame.loc[unsampled, ["price", "city"]] = np.nan, "Bern"
    save("a", csv(orders(1, 9000)))
    save("b", csv(frame))
    found = kerntest.json("compare", "a", "b")
    assert sorted(found["differing"]) == ["city", "price"]
    assert found["samples"][1]["missing"] == {"price": 30}


def test_memory_is_bounded_by_a_random_share_of_the_rows(kerntest, monkeypatch, rng):
    monkeypatch.setattr(samples, "MOST_VALUES", 9000)
    monkeypatch.setattr(samples, "FLOAT64_VALUES", 100)
    np.save("a.npy", 1e9 + np.sort(rng.normal(size=50_000)))
    np.save("b.npy", 1e9 + rng.normal(size=500))
    found = kerntest.json("compare", "a.npy", "b.npy")
    assert 2700 < found["n_used"] < 3300
    assert found["pvalue"] > 0.01
    assert "of its 50,000 rows" in found["notices"][0]
    np.save("b.npy", 1e9 + rng.normal(0.5, size=500))
    assert re.search(r"\) +1000000000\.[3-6]\d* \(", kerntest.text("compare", "a.npy", "b.npy"))


@pytest.mark.parametrize(
    "spelling",
    ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%b %d, %Y", "%d-%b-%Y", "%Y/%m/%d"],
)
def test_dates_are_left_out_or_read_alike(spelling, kerntest, rng):
    days = pd.Timestamp("2024-01-01") + pd.to_timedelta(
        rng.integers(300, size=(2, 40)).ravel(), "D"
    )
    save("a", csv(orders(1, 40).assign(day=days[:40])))
    save("b", csv(orders(2, 40).assign(day=days[40:])))
    save("c", csv(orders(2, 40).assign(day=days[40:].strftime(spelling))))
    assert kerntest.json("compare", "a", "c")["left_out"] == {"day": "dates or times"}
    clean, other = (kerntest.json("compare", "a", name, "--columns", "day") for name in "bc")
    assert other["statistics"] == clean["statistics"]


@pytest.mark.parametrize(
    ("content", "flag", "settled"),
    [
        ("v;m\n1.234;a\n2.345;b\n", "--decimal", ["--decimal", ","]),
        ('v,m\n"1,234",a\n"2,345",b\n', "--decimal", ["--decimal", "."]),
        ("3,5\n2,7\n1,4\n", "--delimiter", ["--delimiter", ","]),
        ("x,4,9\n1,2,3\n4,5,6\n7,8,9\n", "--header", ["--header"]),
        ("n\n01/02/2024\n03/04/2024\n", "--dates", ["--dates", "mdy"]),
    ],
)
def test_an_ambiguous_file_names_its_flag(content, flag, settled, kerntest):
    save("a", content)
    forced = ["--columns", "n"] if flag == "--dates" else []
    assert flag in kerntest.error("compare", "a", "a", *forced)
    assert kerntest.json("compare", "a", "a", *forced, *settled)["pvalue"] == 1


def test_a_sheet_or_array_is_chosen_by_name(kerntest, rng):
    np.savez("both.npz", before=rng.normal(size=(50, 2)), after=rng.normal(2, size=(50, 2)))
    assert "both.npz:before" in kerntest.error("compare", "both.npz", "both.npz")
    assert "'after'" in kerntest.error("compare", "both.npz:before", "both.npz:later")
    assert kerntest.json("compare", "both.npz:before", "both.npz:after")["reject"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\n \n", "is empty"),
        (b"price,share\n", "no rows of data"),
        (b"price,share\n1,2\n", "a single row"),
        (np.random.default_rng(0).bytes(3000), "binary"),
        (b"alpha,beta\n1,2.5\n3,4.5\n", "share no columns"),
        (b"1.5,2\n3.5,4\n", "2 columns without names"),
        (b"price,share\n1.5,2\n3.5,4\n5.5,6,7\n8.5,9\n", "Line 4 of b has 3 cells"),
        (b'price,share\n1.5,2\n2.5,3\n2.5,3\n3.5,"4\n5.5,6\n', "Line 5 of b opens a quote"),
        (b'{"price": 1}\n{"price": \n', "not valid JSON at line 2"),
        (gzip.compress(b"price\n" + b"1\n" * 999)[:-9], "could not be read"),
        (FORMS["Parquet"](orders(1))[:-20], "could not be read"),
        (FORMS["xlsx"](orders(1))[:900], "could not be read"),
        (FORMS["HDF5"](orders(1))[:900], "could not be read"),
        (written(lambda buffer: np.save(buffer, np.array([{}, {}]))), "could not be read"),
        (written(lambda buffer: np.save(buffer, np.ones(3, complex))), "complex"),
        (zipped("x\n1\n", "x\n2\n"), "zip archive"),
        (b"c," * 20_001 + b"c\n", "the limit is 20,000"),
        (b"price,share\n" + b"1.5,2\n" * 300 + b"1," + b"9" * 1_000_001, "1,000,000 characters"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_one_message(content, cause, kerntest):
    save("a", csv(orders(1)))
    save("b", content)
    assert cause in kerntest.error("compare", "a", "b")


@given(st.decimals(-(10**9), 10**9, places=2), st.sampled_from([",", " ", "'", ""]), st.booleans())
def test_any_grouping_of_a_number_reads_back(number, thousands, comma):
    text = f"{number:,}".replace(",", thousands)
    text = text.translate(str.maketrans(",.", ".,")) if comma else text
    assert Spelling("," if comma else ".")(pl.Series([text]))[0] == float(number)
