"""Workbooks, through calamine: the sheet that holds the table, as text."""

import re
import zipfile
from datetime import timedelta
from functools import partial
from typing import Any

from kerntest.errors import InputError
from kerntest.tables.files.file import File, batch_rows
from kerntest.tables.files.layout import find_layout
from kerntest.tables.files.observations import as_batch, observations
from kerntest.tables.files.rows import HEAD_ROWS
from kerntest.tables.reading import MOST_EMPTY_CELLS, MOST_WORKBOOK_BYTES, Source, check_size

#: The address of a cell that has content. One with a format alone ends in "/>".
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')


def read_workbook(file: File) -> Source:
    if zipfile.is_zipfile(file.path):
        _check_size(file)
    sheet = _choose_sheet(file)
    cells = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in cells[top + 1 : bottom + 1]:  # a merged cell holds for each of its rows
            row[left : left + 1] = cells[top][left : left + 1]
    rows = [list(map(_as_text, row[sheet.start[1] :])) for row in cells[file.reading.skip_lines :]]
    layout = find_layout(file, rows[:HEAD_ROWS])
    step = batch_rows(sheet.width)
    starts = range(layout.start, len(rows), step)
    batches = [as_batch(rows[at : at + step], sheet.width) for at in starts]
    return Source(lambda: observations(file, batches, layout), bool(layout.header))


def _check_size(file: File) -> None:
    """calamine takes memory for the whole rectangle around a sheet's cells, so look first."""
    with zipfile.ZipFile(file.path) as archive:
        members = [each for each in archive.infolist() if "/media/" not in each.filename]
        size = sum(member.file_size for member in members)
        check_size(file.name, size, MOST_WORKBOOK_BYTES, "Save the table as CSV.")
        for member in (each for each in members if "worksheets/" in each.filename):
            count, height, letters = 0, 0, {b""}
            with archive.open(member) as content:
                pieces = iter(partial(content.read, 1 << 22), b"")
                for found in filter(None, map(_FILLED_CELL.findall, pieces)):
                    count, height = count + len(found), max(height, int(found[-1][1]))
                    letters.update(column for column, _ in found)
            last = max(letters, key=lambda each: (len(each), each))
            width = sum((letter - 64) * 26**at for at, letter in enumerate(reversed(last)))
            if height * width > MOST_EMPTY_CELLS + 10 * count:
                raise InputError(
                    f"A sheet of {file.name} reaches row {height:,} and column {last.decode()}, "
                    "and is nearly all empty. Delete stray cells far from the table."
                )


def _choose_sheet(file: File) -> Any:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with file.path.open("rb") as raw:
        book = CalamineWorkbook.from_filelike(raw)
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    named = [each.name for each in sheets if each.name == file.part]
    visible = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
    loaded = {title: book.get_sheet_by_name(title) for title in named or visible}
    filled = {title: sheet for title, sheet in loaded.items() if sheet.height}
    tables = {title: each for title, each in filled.items() if each.height > 2 and each.width > 1}
    if file.part is None and len(tables) == 1 < len(filled):
        file.notice(f"read the sheet '{next(iter(tables))}', the only one with several columns.")
        return file.choose("sheet", tables)
    return file.choose("sheet", tables | filled)


def _as_text(cell: object) -> str:
    if isinstance(cell, timedelta) and not cell.days:
        return f"0 days, {cell}"  # without its days, it would pass for a time of day
    whole = isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53
    return f"{cell:.0f}" if whole else str(cell).strip()
