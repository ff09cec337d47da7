"""What surrounds a table in a text file or a workbook is no observation, and every row of it is."""

import datetime as dt
import io
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xlsxwriter

from kerntest.tables.files import delimited, text
from kerntest.tables.files.sources import open_sources
from kerntest.tables.reading import Reading

COUNT, SEEDS = 40, 15
_rng = np.random.default_rng(0)
CELLS = {
    "a": [f"{each:.3f}" for each in _rng.normal(size=COUNT)],
    "b": [f"{each:.3f}" for each in _rng.normal(size=COUNT)],
    "c": [f"{each:.3f}" for each in _rng.normal(size=COUNT)],
    "city": _rng.choice(["Rome", "Oslo", "Bern"], COUNT).tolist(),
    "size": _rng.choice(["small", "large"], COUNT).tolist(),
    "who": [f"person {chr(65 + at % 26)}{chr(97 + at // 26)}" for at in range(COUNT)],
}
TABLES = ["a,b,c", "city,a,b", "a,b", "city,a", "who,a", "a,city", "city,size", "a"]


def rows_of(columns):
    return list(zip(*(CELLS[name] for name in columns.split(",")), strict=True))


def lines_of(columns):
    return [",".join(row) for row in rows_of(columns)]


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(given, **settings):
    """Return the names, the rows and the notices."""
    reading = Reading(**settings)
    with ExitStack() as cleanup:
        [source] = open_sources([given], reading, cleanup)
        batches = list(source.batches())
    assert {column.dtype for batch in batches for column in batch} == {pl.String}
    rows = [row for batch in batches for row in batch.rows()]
    return batches[0].columns, rows, " ".join(reading.notices.texts)


def as_text(lines, **settings):
    Path("t").write_text("".join(f"{line}\n" for line in lines))
    return read("t", **settings)


def as_sheet(lines):
    with xlsxwriter.Workbook("t", {"strings_to_formulas": False, "in_memory": True}) as book:
        sheet = book.add_worksheet()
        for at, line in enumerate(lines):
            sheet.write_row(at, 0, line.split(","))
    names, rows, notices = read("t")
    # Text beside the table makes columns without a name or a cell, which are dropped later.
    kept = [at for at, n in enumerate(names) if "unnamed" not in n or any(r[at] for r in rows)]
    return [names[at] for at in kept], [tuple(row[at] for at in kept) for row in rows], notices


ABOVE = {
    "settings": [f"# setting_{n} = {n}" for n in range(3000)],
    "like rows": ["# a,b,c", "# 1,2,3", "# x,y", '# say "hi', "# 1,2"] * 50 + ["#"],
    "slashes": ["// made by, for, and with"] * 3,
    "percent": ["% made by, for"] * 3,
    "tight": [f"#key{n}=1" for n in range(300)],
    "prose": [f"Line {n} of the preface" for n in range(10)] + [""],
    "short title": ["Orders of the year", ""],
    "title with a comma": ["Orders of the year, by city"],
}


@pytest.mark.parametrize("columns", ["a,b,c", "city,a", "who,a", "city,size", "a"])
@pytest.mark.parametrize("above", ABOVE)
def test_what_is_above_the_header_is_skipped(above, columns):
    found = as_text([*ABOVE[above], columns, *lines_of(columns)])
    assert found[:2] == (columns.split(","), rows_of(columns))


@pytest.mark.parametrize("form", [as_text, as_sheet])
@pytest.mark.parametrize("columns", ["a,b,c", "city,a,b", "a,b"])
@pytest.mark.parametrize(
    "title",
    [
        ["Setting,Value", "gain,2", "rate,100", "delay,5", "range,10", ""],
        ['He said "never', "Rate,100", "Date,2024-01-01", ""],
        ["Station,Oslo,Norway", ""],
        ["Data Source,World Development Indicators,", "", "Last Updated,2024-06-28,", ""],
    ],
    ids=lambda title: title[0],
)
def test_a_title_may_hold_the_delimiter(title, columns, form):
    names, rows, notices = form([*title, columns, *lines_of(columns)])
    assert (names, rows) == (columns.split(","), rows_of(columns))
    assert "above the table" in notices


@pytest.mark.parametrize("columns", TABLES)
def test_comments_amid_and_after_the_data(columns):
    lines = lines_of(columns)
    content = [columns, "# Adaptation terminated", "# 1, 2, 3, 4", *lines[:9], '# 5" disk']
    found = as_text([*content, *lines[9:], "# ", "#  Elapsed Time: 0.1 seconds"])
    assert found[:2] == (columns.split(","), rows_of(columns))


@pytest.mark.parametrize("form", [as_text, as_sheet])
@pytest.mark.parametrize("label", ["# of visits", "// old", "% share", "! urgent", "; x"])
@pytest.mark.parametrize("columns", ["a", "size"])
def test_a_full_row_is_never_a_comment(label, columns, form):
    rows = [
        (label if at % 3 == 0 else city, cell)
        for at, (city, cell) in enumerate(rows_of(f"city,{columns}"))
    ]
    assert form(["metric,value", *map(",".join, rows)]) == (["metric", "value"], rows, "")


def test_polars_reads_regular_blocks(monkeypatch):
    monkeypatch.setattr(text, "BLOCK_CHARACTERS", 100)
    monkeypatch.setattr(delimited, "as_batch", pytest.fail)
    rows = [(f'{city},\n"x"', a, None) for city, a in rows_of("city,a")]
    lines = [f'"{city},\n""x""",{a},' for city, a in rows_of("city,a")]
    assert as_text(["city,a,b", *lines])[1] == rows


def test_stray_quotes_do_not_swallow_rows():
    lines = lines_of("city,a")
    with pytest.raises(ValueError, match="Line 3 of t opens a quote"):
        as_text(["city,a", lines[0], '"Rome,1', *lines, '"Oslo,2', *lines])
    assert len(as_text(["city,a", '5" disk,1', *lines, '3" disk,2'])[1]) == COUNT + 2


def test_a_note_after_a_blank_line_may_hold_the_delimiter():
    assert as_text(["a,b", *lines_of("a,b"), "", "From Smith, Jones, and others"])[1] == rows_of(
        "a,b"
    )


def test_short_lines_get_a_notice():
    _, rows, notices = as_text(["a,b,c", *lines_of("a,b,c"), "1,2", *lines_of("a,b,c")])
    assert (rows[COUNT], "lack their last cells" in notices) == (("1", "2", None), True)


def test_an_error_names_its_line_after_comments():
    with pytest.raises(ValueError, match="Line 44 of t has 3 cells"):
        as_text(["# one", "a,b", "# two", *lines_of("a,b"), "1,2,3", "4,5"])


@pytest.mark.parametrize(
    ("header", "delimiter", "names"),
    [
        ("# a,b", ",", ["a", "b"]),
        ("# made today\n# a b", " ", ["a", "b"]),
        ("# made today", ",", ["1", "2"]),
        ("#,b", ",", ["#", "b"]),
        ("% share,b", ",", ["% share", "b"]),
        ("# of items,b", ",", ["# of items", "b"]),
        ("^a$,*", ",", ["^a$", "*"]),
    ],
)
def test_a_header_may_start_like_a_comment(header, delimiter, names):
    assert as_text([header, *map(delimiter.join, rows_of("a,b"))])[:2] == (names, rows_of("a,b"))


@pytest.mark.parametrize("columns", ["a", "city", ""])
@pytest.mark.parametrize(
    "cells",
    [
        ["#ff0000", "#00ff00"],
        ["red", "blue", "#00ff00", "red"],
        ["#N/A", "1.5", "2.5", "3.5"],
        ["#1", "#2", "#3"],
        ["#rust", "news", "news"],
        ["% change", "level", "level"],
        ["!=", "<", "<"],
    ],
    ids=str,
)
def test_data_may_start_like_a_comment(cells, columns):
    rows = [
        (cells[at % len(cells)], *row[: bool(columns)])
        for at, row in enumerate(rows_of(columns or "a"))
    ]
    names = ["first", columns][: len(rows[0])]
    assert as_text(["# made today", *map(",".join, [names, *rows])])[:2] == (names, rows)


def test_a_quoted_cell_may_have_lines_like_comments():
    lines = [f'{cell},"to do\n# one\n\n# two"' for cell in CELLS["a"]]
    assert as_text(["a,text", *lines])[1] == [(a, "to do\n# one\n\n# two") for a in CELLS["a"]]


@pytest.mark.parametrize("form", [as_text, as_sheet])
@pytest.mark.parametrize(
    ("columns", "header", "names"),
    [
        ("a", ["weight", "kg"], "weight"),
        ("a", ["weight", "[arb]"], "weight"),
        ("a,b", ["t,v", "s,m/s"], "t,v"),
        ("a,b", ["t,v", "s,"], "t,v"),
        ("a,b,c", ["t,v,n", "-,m/s,-"], "t,v,n"),
        ("city,a", ["city,price", ",EUR"], "city,price"),
        ("city,a,b", ["Q1,Q2,Q3", "Where?,How old?,How tall?", "{QID1},{QID2},{QID3}"], "Q1,Q2,Q3"),
        ("city,a,b", ["agency,flow,height", "5s,14n,14n"], "agency,flow,height"),
        ("a,b,c", ["t,T,RH", "TS,Deg C,%", ",Avg,Smp"], "t,T,RH"),
        ("city,a,b", ["Updated:,2024-01-01,", "TIME,2019,2020"], "TIME,2019,2020"),
        ("city,a,b", ["city,1990,2010"], "city,1990,2010"),
        ("city,a", ["Exported:,2024-01-01", "city,a"], "city,a"),
        ("city,a,b", ["Place,Values,", "city,a,b"], "city,a,b"),
        ("a,b,c", ["A,A,B", "x,y,x"], "A x,A y,B x"),
        ("a,b,c", ["A,,B", "x,y,x"], "A x,A y,B x"),
        ("a,b,c", ["A,A,B", "2020,2021,2020"], "A 2020,A 2021,B 2020"),
        ("city,a,b", ["city,A,", ",x,y", ",kg,kg"], "city,A x,A y"),
    ],
    ids=str,
)
def test_a_header_of_several_rows(columns, header, names, form):
    assert form([*header, *lines_of(columns)])[:2] == (names.split(","), rows_of(columns))


@pytest.mark.parametrize("index", [None, "id"])
@pytest.mark.parametrize("levels", [["AB", "xy"], ["AB", "pq", "xy"]], ids=str)
def test_levels_of_pandas_columns_get_the_same_names_in_any_format(levels, index, rng):
    columns = pd.MultiIndex.from_product(map(list, levels))
    frame = pd.DataFrame(rng.normal(size=(20, len(columns))), columns=columns).rename_axis(index)
    frame.to_csv("t.csv")
    frame.to_excel("t.xlsx", engine="xlsxwriter")
    for file in ("t.csv", "t.xlsx"):
        names, rows, _ = read(file)
        assert (names, len(rows)) == ([index or "unnamed 1", *map(" ".join, columns)], 20)


@pytest.mark.parametrize("names", [[0], ["a"], [0, 1, 2]], ids=str)
def test_the_header_above_the_index_of_pandas(names, rng):
    pd.DataFrame(rng.integers(9, size=(30, len(names))), columns=names).to_csv("t")
    found, rows, _ = read("t")
    assert (found, len(rows)) == (["unnamed 1", *map(str, names)], 30)


@pytest.mark.parametrize(
    "spelling", ["{a} kg", "{n} {city} Street", "2024-01-{n} 10:{n}", "{n},{n}", "{n} {n}0"]
)
def test_a_single_column_may_hold_spaces_and_commas(spelling):
    rows = [
        (spelling.format(a=a, city=city, n=10 + at % 9),)
        for at, (city, a) in enumerate(rows_of("city,a"))
    ]
    assert as_text(["name", *(cell for [cell] in rows)])[:2] == (["name"], rows)


def test_a_long_run_of_words_for_values_is_data():
    lines = ["Rome,queued"] * 150 + lines_of("city,a") * 4
    assert as_text(["city,a", *lines])[:2] == (["city", "a"], list(map(cells_of, lines)))


def test_data_may_equal_names_that_are_numbers():
    assert len(as_text(["0,1", *["0,1", "1,1"] * 5], header=True, delimiter=",")[1]) == 10


def cells_of(line):
    return tuple(cell or None for cell in line.split(","))


@pytest.mark.parametrize("form", [as_text, as_sheet])
@pytest.mark.parametrize(
    ("columns", "line"),
    [
        ("a,b", "inf,-inf"),
        ("a,b", "NA,NA"),
        ("a,b", "refused,1.5"),
        ("a", "inf"),
        ("a,b", "<LOD,ND"),
        ("who,a", "Note: a good film,1.5"),
        ("city,a,b", "Rome,,"),
        ("city,a,b", "Paris,,"),
        ("city,a,b", "New York City,,"),
        ("city,a", "Rome,refused"),
        ("who,a", "Max,1.5"),
        ("who,a", "Total Recall,1.5"),
        ("city,size", "Paris,huge"),
        ("city,size", "Paris,"),
        ("city,size", "Average,"),
        ("city", "Paris"),
    ],
)
def test_an_unusual_first_or_last_row_is_data(columns, line, form):
    for lines in ([line, *lines_of(columns)], [*lines_of(columns), line]):
        assert form([columns, *lines])[:2] == (columns.split(","), list(map(cells_of, lines)))


@pytest.mark.parametrize("form", [as_text, as_sheet])
@pytest.mark.parametrize("columns", ["a,b,c", "who,a", "city,size", "a"])
@pytest.mark.parametrize(
    "notes",
    [
        ["Source: Statistics Norway"],
        ["(40 rows)"],
        ["", "Provisional figures", "See the web site"],
        ["Note: rounded, weighted, adjusted, and checked in 2024", "* not for all years"],
        ["These figures were checked by the regional offices"],
        ["", *(f"Footnote {n} says more about it" for n in range(9))],
    ],
    ids=lambda notes: notes[-1][:12],
)
def test_notes_below_are_left_out(notes, columns, form):
    names, rows, notices = form([columns, *lines_of(columns), *notes])
    assert (names, rows) == (columns.split(","), rows_of(columns))
    assert f"below the table: '{next(filter(None, notes))[:13]}" in notices


@pytest.mark.parametrize("form", [as_text, as_sheet])
@pytest.mark.parametrize(
    ("columns", "notes"),
    [
        ("city,a,b", ["Total,1.5,2.5", "Mean,0.1,0.2", "Max,3,4", ",,", "Source: us,,"]),
        ("a,city", ["1.5,Total"]),
        ("city,a", [",", "Total sales,55"]),
        ("city,a", ["Source: Smith,2020"]),
        ("a,b,c", ["mean,0.1,0.2"]),
        ("a,b,c", [",,", "Last Updated: 2024-06-28,,"]),
        ("city,a", ["Downloaded:,2024-06-28"]),
    ],
)
def test_totals_and_padded_notes_are_left_out(columns, notes, form):
    assert form([columns, *lines_of(columns), *notes])[1] == rows_of(columns)


@pytest.mark.parametrize("form", [as_text, as_sheet])
@pytest.mark.parametrize("columns", ["city,a", "who,a"])
@pytest.mark.parametrize("label", ["Total sales", "Grand total", "TOTAL (all)", "Europe Total"])
@pytest.mark.parametrize("total", ["55", f"{sum(map(float, CELLS['a'])):.3f}"])
def test_a_labelled_total_directly_under_the_data_is_told(columns, label, total, form):
    _, rows, notices = form([columns, *lines_of(columns), f"{label},{total}"])
    assert rows == rows_of(columns)
    assert f"1 line below the table: '{label} {total[:2]}" in notices


def test_a_name_with_the_word_total_is_data():
    assert as_text(["who,a", *lines_of("who,a"), "Total Recall,0.5"])[1][-1][0] == "Total Recall"


@pytest.mark.parametrize("form", [as_text, as_sheet])
def test_empty_rows_are_spacing_unless_every_column_has_missing_cells(form):
    lines = lines_of("a,b")
    _, rows, notices = form(["a,b", *lines[:9], ",", ",", *lines[9:]])
    assert (rows, "2 empty rows" in notices) == (rows_of("a,b"), True)
    holed = [",1.5", "2.5,"] * 6 + [","] + lines
    assert form(["a,b", *holed, *[","] * 30])[1] == list(map(cells_of, holed))


def test_blank_lines_in_a_single_column():
    cells = CELLS["a"]
    rows = as_text(["a", *cells[:5], "", *cells[5:], ""])[1]
    assert (len(rows), rows[5]) == (COUNT + 1, (None,))
    assert as_text([f"{cell}\r\r" for cell in ["a", *cells]])[1] == rows_of("a")
    assert as_text(["a", *cells, '""'])[1] == [*rows_of("a"), (None,)]


KINDS = [
    lambda rng: f"{rng.normal():.3f}",
    lambda rng: str(rng.integers(5)),
    lambda rng: str(rng.choice(["inf", "-inf", "1.5"])),
    lambda rng: str(rng.choice(["red", "dark blue", "green, light"])),
    lambda rng: " ".join("".join(rng.choice(list("aeklmp"), 4)) for _ in range(rng.integers(1, 5))),
    lambda rng: f"0 days 00:{rng.integers(10, 60)}:00",
    lambda rng: f"0:{rng.integers(10, 60)}:00",
    lambda rng: str(rng.normal(size=2).round(2).tolist()),
]


def write(columns, writer):
    library, form = writer.split()
    delimiter = "\t" if form == "tsv" else ","
    if library == "pandas":
        frame = pd.DataFrame(columns)
        if form == "xlsx":
            frame.to_excel(buffer := io.BytesIO(), index=False, engine="xlsxwriter")
            Path("t").write_bytes(buffer.getvalue())
        else:
            frame.to_csv("t", index=False, sep=delimiter)
    else:
        series = [pl.Series(name, cells, pl.String) for name, cells in columns.items()]
        pl.DataFrame(series).write_csv("t", separator=delimiter)


def without_last_empty(rows):
    return rows[: max(at for at, row in enumerate(rows) if any(row)) + 1]


@pytest.mark.parametrize(
    "writer", ["pandas csv", "pandas tsv", "pandas xlsx", "polars csv", "polars tsv"]
)
def test_a_frame_with_missing_cells_reads_back(writer):
    for seed in range(SEEDS):
        rng = np.random.default_rng([seed, *writer.encode()])
        count, share = rng.integers(30, 120), rng.choice([0, 0.2, 0.5])
        names = rng.permutation(["x", "*", "^a$", "long name"])[: rng.integers(1, 5)].tolist()
        columns = {
            name: [None if rng.random() < share else draw(rng) for _ in range(count)]
            for name, draw in zip(names, rng.choice(KINDS, len(names)), strict=True)
        }
        write(columns, writer)
        rows = list(zip(*columns.values(), strict=True))
        found_names, found, _ = read("t")
        assert (found_names, without_last_empty(found)) == (names, without_last_empty(rows)), seed


def test_hidden_sheets_and_charts_are_no_rivals(kerntest):
    with xlsxwriter.Workbook("book.xlsx") as book:
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Data!$A$2:$A$9"})
        book.add_chartsheet("Chart").set_chart(chart)
        for title, columns in (("Old", "a,c"), ("Data", "a,b"), ("Secret", "b,c")):
            sheet = book.add_worksheet(title)
            for at, row in enumerate([columns.split(","), *rows_of(columns)]):
                sheet.write_row(at, 0, row)
        book.get_worksheet_by_name("Data").activate()
        book.get_worksheet_by_name("Old").hide()
        book.get_worksheet_by_name("Secret").very_hidden()
    assert read("book.xlsx") == (["a", "b"], rows_of("a,b"), "")
    assert read("book.xlsx:Secret")[0] == ["b", "c"]
    advice = kerntest.error("compare", "book.xlsx:Chart", "book.xlsx").split("as in ")[1].strip()
    assert kerntest.json("compare", advice, advice)["pvalue"] == 1


def test_merged_cells_hold_for_each_of_their_rows():
    index = pd.MultiIndex.from_product(
        [["north", "south"], ["x", "y"], range(5)], names=list("uvw")
    )
    frame = pd.DataFrame({"a": np.arange(20) + 0.5}, index)
    frame.to_excel("t.xlsx", engine="xlsxwriter", startrow=2, startcol=1)
    frame.to_csv("t.csv")
    assert read("t.xlsx")[:2] == read("t.csv")[:2]


@pytest.mark.parametrize("far", ["Z1048576", "XFD9000"])
def test_a_stray_cell_far_from_the_table_is_refused(far):
    for content in (None, 1):
        with xlsxwriter.Workbook("t") as book:
            sheet = book.add_worksheet()
            for at, row in enumerate([("a", "b"), *rows_of("a,b")]):
                sheet.write_row(at, 0, row)
            sheet.write(far, content, book.add_format({"bold": True}))
        if content is None:  # a format alone takes no memory
            assert read("t")[1] == rows_of("a,b")
    with pytest.raises(ValueError, match=f"column {far.rstrip('0123456789')}, and is nearly"):
        read("t")


def test_typed_cells_keep_their_meaning():
    cells = {
        "2024-03-01": (dt.date(2024, 3, 1), "yyyy-mm-dd"),
        "2024-03-01 12:30:00": (dt.datetime(2024, 3, 1, 12, 30), "yyyy-mm-dd hh:mm"),
        "12:30:00": (dt.time(12, 30), "hh:mm"),
        "0 days, 0:01:00": (dt.timedelta(minutes=1), "[h]:mm:ss"),
        "2 days, 12:00:00": (dt.timedelta(hours=60), "[h]:mm:ss"),
        "True": (True, "General"),
        "0.1234567890123456": (0.1234567890123456, "0.0"),
    }
    with xlsxwriter.Workbook("t") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, "abcdefgh")
        for row in range(1, 5):
            for at, (cell, style) in enumerate(cells.values()):
                sheet.write(row, at, cell, book.add_format({"num_format": style}))
            sheet.write_formula(row, len(cells), "=1/0", None, "#DIV/0!")
    assert read("t")[1] == [(*cells, None)] * 4


def test_surroundings_do_not_change_the_answer(kerntest):
    lines = lines_of("city,a,b")
    Path("x").write_text("\n".join(["city,a,b", *lines[:20]]))
    Path("y").write_text("\n".join(["city,a,b", *lines[20:]]))
    Path("z").write_text(
        "\n".join([*ABOVE["settings"], "city,a,b", ",kg,", *lines[20:], "", "Source: us"])
    )
    clean, found = (kerntest.json("compare", "x", other) for other in "yz")
    assert (found["pvalue"], found["statistics"]) == (clean["pvalue"], clean["statistics"])
