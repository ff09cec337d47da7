"""CSV and its relatives. Polars reads regular blocks, and `csv` all from the first other one."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import IO

import numpy as np
import polars as pl

from kerntest.tables.cells import is_number
from kerntest.tables.files.filler import without_filler
from kerntest.tables.files.layout import HEAD_ROWS, Layout, find_layout, usual_width
from kerntest.tables.files.text import open_text
from kerntest.tables.reading import (
    BATCH_CELLS,
    COMMENTS,
    LONGEST_CELL,
    LONGEST_LINE,
    Reading,
    Source,
    counted,
    too_long,
)

BLOCK_CHARACTERS = 1 << 23
HEAD_CHARACTERS = 1 << 21
#: In the order that breaks ties: a comma may also be a decimal mark.
DELIMITERS = "\t;|,"
#: Stands for the delimiter of a single column.
ABSENT = "\x1f"
#: Follows the last line, and ends up inside a quote that is never closed.
END = "\x1e"


def read_delimited(name: str, path: Path, encoding: str, reading: Reading) -> Source:
    csv.field_size_limit(LONGEST_CELL)
    skipped = reading.skip_lines or 0
    with open_text(path, encoding) as file:
        head, size = [], 0
        for line in islice(_lines(name, file), skipped, skipped + HEAD_ROWS):
            head.append(line)
            if (size := size + len(line)) > HEAD_CHARACTERS and len(head) > 2:
                break
    delimiter = reading.delimiter or _find_delimiter(name, head, reading)
    records = list(_records(name, head, delimiter))
    layout = find_layout(name, [cells for _, cells in records], reading)
    skipped += records[layout.start - 1][0] if layout.start else 0

    def batches() -> Iterator[pl.DataFrame]:
        with open_text(path, encoding) as file:
            lines, done = _lines(name, file), skipped
            list(islice(lines, skipped))
            while block := file.read(BLOCK_CHARACTERS):
                block += next(lines, "")
                if block.count('"') % 2:  # a quoted cell may go on in the next lines
                    for line in islice(lines, 1000):
                        block += line
                        if line.count('"') % 2:
                            break
                batch = _regular_batch(block, delimiter, layout.names)
                if batch is None:
                    rest = chain(io.StringIO(block), lines)
                    yield from _irregular_batches(name, rest, done, delimiter, layout, reading)
                    return
                done += block.count("\n")
                yield batch

    rows_and_filler = Source(batches, layout.named)
    return Source(lambda: without_filler(name, rows_and_filler, reading), layout.named, delimiter)


def as_batch(rows: Sequence[Sequence[str]], names: list[str]) -> pl.DataFrame:
    """Turn rows of text into a frame in which, as in Polars' own, an empty cell is null."""
    batch = pl.DataFrame(rows, dict.fromkeys(names, pl.String), orient="row")
    return batch if len(names) == 1 else batch.select(pl.all().replace("", None))


def _lines(name: str, file: IO[str]) -> Iterator[str]:
    while line := file.readline(LONGEST_LINE + 1):
        if len(line) > LONGEST_LINE:
            raise too_long(name)
        yield line


def _records(name: str, lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the number of each record's last line, and its cells."""
    if delimiter == " ":
        lines = (line.strip(" \n") + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise too_long(name) from error


def _find_delimiter(name: str, head: list[str], reading: Reading) -> str:
    agreeing = {}
    for delimiter in (each for each in DELIMITERS if any(each in line for line in head)):
        rows = [cells for _, cells in _records(name, head, delimiter) if any(cells)]
        if rows and (found := usual_width(rows))[0] > 1:
            agreeing[delimiter] = found[1]
    filled = [line.strip() for line in head if line.strip()]
    later = filled[len(filled) // 2 :]
    if agreeing:
        best = max(agreeing, key=agreeing.__getitem__)
        if best != "," or not all(map(is_number, later)):
            return best
        # Lines such as "3,5" are two whole numbers, or one with a decimal comma.
        words = [line for line in filled if not is_number(line)]
        if words:
            return "," if "," in words[-1] else ABSENT
        if reading.decimal == "," or not all("," in line for line in later):
            return ABSENT
        raise ValueError(
            f"In {name}, '{later[0]}' may be two cells or one number. Say which with --delimiter , "
            "or --decimal ,"
        )
    spaced = (len(cells := line.split()) > 1 and all(map(is_number, cells)) for line in later)
    return " " if later and all(spaced) and not all(map(_has_spaced_thousands, later)) else ABSENT


def _has_spaced_thousands(line: str) -> bool:
    return re.fullmatch(r"-?\d{1,3}(\s\d{3})+([.,]\d+)?", line) is not None


def _regular_batch(block: str, delimiter: str, names: list[str]) -> pl.DataFrame | None:
    """Read a block whose quotes enclose whole cells and whose rows are all of full length."""
    if delimiter == " " or len(names) == 1:
        return None if delimiter == " " or '"' in block else _single_column(block, names)
    block = re.sub("\n\n+", "\n", block) if "\n\n" in block else block
    data = block.strip("\n").encode() + b"\n"
    codes = np.frombuffer(data, np.uint8)
    delimiters = data.count(delimiter.encode())
    if b'"' in data:
        quotes, edges = np.flatnonzero(codes == ord('"')), list(f'{delimiter}\n"'.encode())
        neighbours = np.append(codes[quotes[::2] - 1], codes[quotes[1::2] + 1])
        if len(quotes) % 2 or not np.isin(neighbours, edges).all():
            return None
        delimiters -= int(np.sum(quotes.searchsorted(np.flatnonzero(codes == edges[0])) % 2))
    try:
        schema = dict.fromkeys(names, pl.String)
        batch = pl.read_csv(data, has_header=False, separator=delimiter, schema=schema)
    except pl.exceptions.PolarsError:
        return None
    return batch if delimiters == len(batch) * (len(names) - 1) else None


def _single_column(block: str, names: list[str]) -> pl.DataFrame:
    return pl.DataFrame(
        {names[0]: list(filter(str.strip, block.split("\n")))}, {names[0]: pl.String}
    )


def _irregular_batches(
    name: str, lines: Iterable[str], done: int, delimiter: str, layout: Layout, reading: Reading
) -> Iterator[pl.DataFrame]:
    width, rows, short, previous = len(layout.names), [], [], 0
    for number, cells in _records(name, chain(lines, [END]), delimiter):
        line, previous = done + previous + 1, number
        if cells and cells[-1].endswith(END) and cells != [END]:
            raise ValueError(f"Line {line:,} of {name} opens a quote that is never closed.")
        if cells in ([], [END]):
            continue
        if any(cell.strip() for cell in cells[width:]):
            raise ValueError(
                f"Line {line:,} of {name} has {len(cells)} cells, and the table has {width} "
                "columns. Put quotes around cells that hold the delimiter, or set --delimiter."
            )
        if len(cells) < width:
            if cells[0].startswith(COMMENTS) or not any(cell.strip() for cell in cells):
                continue
            short.append(line)
        rows.append([*cells, *[""] * (width - len(cells))][:width])
        if len(rows) * width >= BATCH_CELLS:
            yield as_batch(rows, layout.names)
            rows = []
    if short:
        reading.notice(
            f"{name}: cells are lacking at the end of {counted(len(short), 'line')}, first line "
            f"{short[0]:,}. They count as missing."
        )
    yield as_batch(rows, layout.names)
