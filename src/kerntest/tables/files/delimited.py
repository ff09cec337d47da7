"""CSV and its relatives. Polars reads the regular blocks of lines, and `csv` the others."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import IO

import polars as pl

from kerntest.errors import InputError
from kerntest.inputs.notices import counted
from kerntest.tables.files.delimiter import find_delimiter, split
from kerntest.tables.files.file import File, numbered
from kerntest.tables.files.layout import find_layout
from kerntest.tables.files.observations import NOTE, as_batch, observations
from kerntest.tables.files.rows import HEAD_ROWS, Row, Shape, is_value
from kerntest.tables.files.text import BLOCK_CHARACTERS, blocks_of, lines_of, open_text
from kerntest.tables.reading import LONGEST_CELL, Source

#: Each quote that opens a cell is closed where a cell ends.
_CLOSED = r'(?: *+(?:"(?:[^"]|"")*+" *|(?!")[^{0}\n]*+)(?:{0}|\n|\Z))*+'


def read_delimited(file: File, encoding: str) -> Source:
    csv.field_size_limit(LONGEST_CELL)
    skipped = file.reading.skip_lines or 0
    with open_text(file.path, encoding) as text:
        head = _head(islice(lines_of(file, text), skipped, None))
        delimiter = find_delimiter(file, head)
        records = dict(_records(file, head, lines_of(file, text), delimiter, skipped))
    rows = [[cell.strip() for cell in cells] or [""] for cells in records.values()]
    # Above a header such as "a,b", the comma in "Orders, by city" parts no cells.
    lines = [head[number - skipped - 1] for number in records]
    first = next((at for at, line in enumerate(lines) if re.search(r",\S", line)), 0)
    if first and delimiter == "," and not any(map(is_value, rows[first])):
        rows[:first] = [[line.strip()] for line in lines[:first]]
    layout = find_layout(file, rows)
    above = [*records, skipped + len(head) + 1][layout.start] - 1
    double_spaced = not any(map(any, rows[1::2]))  # as from Python's csv on Windows

    def batches() -> Iterator[pl.DataFrame]:
        parser = _Parser(file, delimiter, len(layout.names), layout.shape, double_spaced)
        return observations(file, parser.parse(encoding, above), layout)

    return Source(batches, bool(layout.header), delimiter)


def _head(lines: Iterable[str]) -> list[str]:
    """Return the first lines, and any number of comments among them."""
    head, count, size = [], 0, 0
    for line in lines:
        head.append(line)
        count, size = count + (not line.startswith("# ")), size + len(line)
        if count == HEAD_ROWS or (size > BLOCK_CHARACTERS and len(head) > 10):
            break
    return head


def _blocks(file: File, text: IO[str]) -> Iterator[str]:
    for block in blocks_of(file, text):
        if '"' in block and block.count('"') % 2:  # a quoted cell may go on in the next lines
            for line in islice(lines_of(file, text), HEAD_ROWS):
                block += line
                if line.count('"') % 2:
                    break
        # Notes may end the file, and should not slow the reading of the rows above them.
        cut = block.rfind("\n", 0, -(1 << 14)) + 1
        apart = cut and len(block) < BLOCK_CHARACTERS and block.count('"', cut) % 2 == 0
        yield from (block[:cut], block[cut:]) if apart else (block,)


def _records(
    file: File, lines: list[str], further: Iterator[str], delimiter: str, done: int
) -> Iterator[tuple[int, list[str]]]:
    """Yield each record's line number and cells. An open quote draws on the `further` lines."""
    closed, end = re.compile(_CLOSED.format(re.escape(delimiter))), done + len(lines)
    taken: list[str] = []

    def take() -> Iterator[str]:
        for line in chain(lines, further):
            taken.append(line)
            yield line

    rows = split(take(), delimiter)
    while done < end:
        cells = next(rows)
        if (taken[1:] or "\n" in "".join(cells[-1:])) and not closed.fullmatch("".join(taken)):
            raise InputError(f"Line {done + 1:,} of {file.name} opens a quote that is not closed.")
        yield done + 1, cells
        done += len(taken)
        taken.clear()


@dataclass
class _Parser:
    file: File
    delimiter: str
    width: int
    shape: Shape
    double_spaced: bool
    #: The blank lines since the last row.
    blanks: int = 0

    def parse(self, encoding: str, done: int) -> Iterator[pl.DataFrame]:
        """Read the lines after the first `done`."""
        with open_text(self.file.path, encoding) as text:
            lines = lines_of(self.file, text)
            for _ in islice(lines, done):
                pass
            for block in _blocks(self.file, text):
                if self.blanks or (batch := self._regular(block)) is None:
                    own = list(io.StringIO(block))
                    records = _records(self.file, own, lines, self.delimiter, done)
                    batch = as_batch(list(self._rows(records)), self.width)
                yield batch
                done += block.count("\n")

    def _regular(self, block: str) -> pl.DataFrame | None:
        """Read a block whose quotes enclose whole cells, and whose rows are all of full length."""
        if self.delimiter == " " or (self.width == 1 and "\n\n" in f"\n{block}"):
            return None
        step = LONGEST_CELL // 2
        if any(block.find("\n", at - step, at) < 0 for at in range(step, len(block), step)):
            return None  # `csv` checks the length of cells
        mark, quoted = f"\\x{ord(self.delimiter):02x}", '"' in block
        well_quoted = rf'\A(("([^"]|"")*"|[^"\n{mark}]*)([\n{mark}]|\z))*\z'
        if quoted and not pl.Series([block]).str.contains(well_quoted).item():
            return None
        try:
            batch = pl.read_csv(
                block.encode(),
                has_header=False,
                separator=self.delimiter,
                schema=dict.fromkeys(numbered(self.width), pl.String),
                null_values="" if quoted else None,
            )
        except pl.exceptions.PolarsError:
            return None
        if batch.to_series(-1).has_nulls():  # Polars pads short lines in silence
            delimiters = "".join(block.split('"')[::2]).count(self.delimiter)
            if delimiters != len(batch) * (self.width - 1):
                return None
        return batch

    def _rows(self, records: Iterable[tuple[int, list[str]]]) -> Iterator[Row]:
        empty = [""] * self.width
        for line, cells in records:
            fits = len(cells) >= self.width and not "".join(cells[self.width :]).strip()
            if not fits and not "".join(cells).strip():
                self.blanks += 1
                continue
            # A blank line is a missing cell of a single column, or the gap above a note.
            if self.blanks and (self.width == 1 or not fits) and not self.double_spaced:
                yield from [empty] * self.blanks
            if fits:
                yield cells[: self.width]
            elif not cells[0].startswith("# " if self.shape.values(cells) else "#"):
                yield [*self._misfit(line, cells), *empty][: self.width]
            else:
                self.file.notice("skipped lines amid the data that start with # and are no rows.")
            self.blanks = 0

    def _misfit(self, line: int, cells: Row) -> Row:
        if (NOTE.match(cells[0]) or self.blanks > self.double_spaced) and not self.shape.values(
            cells
        ):
            return [self.delimiter.join(cells)]
        if len(cells) > self.width:
            raise InputError(
                f"Line {line:,} of {self.file.name} has {len(cells)} cells, and the table has "
                f"{counted(self.width, 'column')}. Put quotes around cells that hold the "
                "delimiter, or set --delimiter or --skip-lines."
            )
        self.file.notice("some lines lack their last cells, which count as missing.")
        return cells
