"""Workbooks: the sheet that holds the table, as text."""

from datetime import timedelta
from pathlib import Path
from typing import Any

from kerntest.errors import InputError
from kerntest.tables.files.comments import Comments, unmarked
from kerntest.tables.files.filler import as_batch, without_filler
from kerntest.tables.files.formats import choose_part
from kerntest.tables.files.layout import find_layout
from kerntest.tables.files.notes import TAIL_ROWS, count_before_notes
from kerntest.tables.files.shape import TITLE_ROWS, Shape, find_body, trimmed
from kerntest.tables.reading import COMMENTS, Reading, Source, check_width


def read_spreadsheet(name: str, path: Path, part: str | None, reading: Reading) -> Source:
    sheet = _choose_sheet(name, path, part, reading)
    check_width(name, sheet.width)
    cells = sheet.to_python(skip_empty_area=reading.skip_lines is None)[reading.skip_lines :]
    rows = [trimmed([_as_text(cell) for cell in row]) for row in cells]
    filled = [at for at, row in enumerate(rows[:TITLE_ROWS]) if any(row)]
    shown = [filled[at] for at in unmarked([rows[at][0] for at in filled], COMMENTS)]
    shown = shown[find_body([rows[at] for at in shown], lambda stretch: stretch)]
    if not shown:
        raise InputError(f"{name} is empty.")
    head, shape = rows[:TITLE_ROWS], Shape.of([rows[at] for at in shown])
    comments = Comments.of([row for row in head if any(row)], shape)
    layout = find_layout(name, head, comments, reading)
    rows = [row for row in rows[layout.start :] if row not in comments]
    tail = rows[-TAIL_ROWS:]
    del rows[len(rows) - len(tail) + count_before_notes(name, tail, shape, reading) :]
    batch = as_batch(rows, len(layout.names))
    return Source(lambda: without_filler(name, [batch], layout, reading), layout.named)


def _choose_sheet(name: str, path: Path, part: str | None, reading: Reading) -> Any:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    worksheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    hidden = [each.name for each in worksheets if each.visible != SheetVisibleEnum.Visible]
    titles = [each.name for each in worksheets]
    offered = [part] if part in titles else [t for t in titles if part or t not in hidden]
    filled = {title: sheet for title in offered if (sheet := book.get_sheet_by_name(title)).height}
    if part is None and not filled and hidden:
        raise InputError(
            f"{name} has no visible sheet with cells. Name a hidden one, as in {name}:{hidden[0]}"
        )
    tables = [title for title, each in filled.items() if each.height > 2 and each.width > 1]
    if part is None and len(tables) == 1 < len(filled):
        [part] = tables
        reading.notice(f"{name}: read the sheet '{part}', the only one with several columns.")
    # The advice names the first, which should not be a cover sheet.
    ordered = {title: filled[title] for title in [*tables, *filled]}
    return choose_part(name, "sheet", ordered, part)


def _as_text(cell: object) -> str:
    if isinstance(cell, timedelta) and not cell.days:
        return f"0 days, {cell}"  # without its days, it would pass for a time of day
    whole = isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53
    return f"{cell:.0f}" if whole else str(cell)
