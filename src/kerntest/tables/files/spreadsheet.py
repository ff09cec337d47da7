"""Workbooks: the sheet that holds the table, as text."""

from pathlib import Path

from kerntest.tables.files.delimited import as_batch
from kerntest.tables.files.filler import without_filler
from kerntest.tables.files.formats import choose_part
from kerntest.tables.files.layout import HEAD_ROWS, find_layout
from kerntest.tables.reading import Reading, Source, check_width


def read_spreadsheet(name: str, path: Path, part: str | None, reading: Reading) -> Source:
    from python_calamine import CalamineWorkbook

    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    sheets = {title: book.get_sheet_by_name(title) for title in book.sheet_names}
    filled = {title: each for title, each in sheets.items() if each.height}
    tables = [title for title, each in filled.items() if each.height > 2 and each.width > 1]
    if part is None and len(tables) == 1 < len(filled):
        [part] = tables
        reading.notice(f"{name}: read the sheet '{part}', the only one with several columns.")
    sheet = choose_part(name, "sheet", filled, part)
    check_width(name, sheet.width)
    cells = sheet.to_python(skip_empty_area=reading.skip_lines is None)[reading.skip_lines :]
    rows = [[_as_text(cell) for cell in row] for row in cells]
    layout = find_layout(name, rows[:HEAD_ROWS], reading)
    batch = as_batch(rows[layout.start :], layout.names)
    rows_and_filler = Source(lambda: iter([batch]), layout.named)
    return Source(lambda: without_filler(name, rows_and_filler, reading), layout.named)


def _as_text(cell: object) -> str:
    whole = isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53
    return f"{cell:.0f}" if whole else str(cell)
