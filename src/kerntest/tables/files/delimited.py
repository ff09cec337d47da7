"""CSV and its relatives. Polars reads the regular blocks of lines, and `csv` the others."""

import csv
import io
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import IO

import numpy as np
import polars as pl

from kerntest.errors import InputError
from kerntest.notices import counted
from kerntest.tables.files.comments import REMOVED, Comments
from kerntest.tables.files.filler import as_batch, by_position, without_filler
from kerntest.tables.files.head import find_start
from kerntest.tables.files.notes import TAIL_ROWS, count_before_notes
from kerntest.tables.files.records import (
    QUOTED_LINES,
    grouped,
    records,
    split,
)
from kerntest.tables.files.text import open_text
from kerntest.tables.reading import (
    BATCH_CELLS,
    LONGEST_CELL,
    LONGEST_LINE,
    Reading,
    Source,
    too_long,
)

BLOCK_CHARACTERS = 1 << 23
TAIL_CHARACTERS = 1 << 16
#: Follows the last line, and ends up inside a quote that is never closed.
END = "\x1e"


def read_delimited(name: str, path: Path, encoding: str, reading: Reading) -> Source:
    csv.field_size_limit(LONGEST_CELL)
    skipped = reading.skip_lines or 0
    with open_text(path, encoding) as file:
        start = find_start(name, islice(_lines(name, file), skipped, None), reading)
    delimiter, layout, skipped = start.delimiter, start.layout, skipped + start.lines
    parser = _Parser(name, delimiter, start.comments, len(layout.names), reading)

    def batches() -> Iterator[pl.DataFrame]:
        with open_text(path, encoding) as file:
            for _ in islice(_lines(name, file), skipped):
                pass
            yield from without_filler(name, parser.batches(file, skipped), layout, reading)

    return Source(batches, layout.named, delimiter)


def _lines(name: str, file: IO[str]) -> Iterator[str]:
    while line := file.readline(LONGEST_LINE + 1):
        if len(line) > LONGEST_LINE:
            raise too_long(name)
        yield line


@dataclass(frozen=True)
class _Parser:
    name: str
    delimiter: str
    comments: Comments
    width: int
    reading: Reading

    def batches(self, file: IO[str], done: int) -> Iterator[pl.DataFrame]:
        """Read the rest of `file`, of which `done` lines have been read."""
        blocks, short = self._blocks(file), list[int]()
        for block in blocks:
            found = self._regular_batch(block)
            if found is None:
                done = yield from self._irregular_batches(block, blocks, done, short)
            else:
                done += found[1]
                yield found[0]
        if short:
            self.reading.notice(
                f"{self.name}: cells are lacking at the end of {counted(len(short), 'line')}, "
                f"first line {short[0]:,}. They count as missing."
            )

    def _blocks(self, file: IO[str]) -> Iterator[str]:
        """Yield whole lines, without comments, and without the notes at the end."""
        lines, held = _lines(self.name, file), ""
        cells = partial(split, self.name, delimiter=self.delimiter)
        while block := file.read(BLOCK_CHARACTERS):
            block = self.comments.removed(block + next(lines, ""), cells)
            if '"' in block and block.count('"') % 2:  # a quoted cell may go on in the next lines
                for line in islice(lines, QUOTED_LINES):
                    block += line
                    if line.count('"') % 2:
                        break
            if len(block) < TAIL_CHARACTERS and len(held) < BLOCK_CHARACTERS + TAIL_CHARACTERS:
                held += block  # the notes may have begun in the block before
                continue
            if held:
                yield held
            held = block
        if held := self._without_notes(held):
            yield held

    def _without_notes(self, block: str) -> str:
        start = max(0, len(block) - TAIL_CHARACTERS)
        for _ in range(4):
            start = block.rfind("\n", 0, max(0, start - 1)) + 1
        lines = io.StringIO(block[start:]).readlines()
        if block.count('"', start) % 2 and block.count('"', 0, start) % 2:  # within a quoted cell
            lines = lines[next((n + 1 for n, line in enumerate(lines) if line.count('"') % 2), 0) :]
        tail = grouped(lines)[-TAIL_ROWS:]
        numbers = [at for at, record in enumerate(tail) if not record.startswith(REMOVED)]
        rows = [split(self.name, tail[at], self.delimiter) for at in numbers]
        kept = count_before_notes(self.name, rows, self.comments.shape, self.reading)
        return block if kept == len(rows) else block[: -sum(map(len, tail[numbers[kept] :]))]

    def _regular_batch(self, block: str) -> tuple[pl.DataFrame, int] | None:
        """Read a block whose quotes enclose whole cells and whose rows are all of full length.

        Returns the number of its lines too.
        """
        if self.delimiter == " " or (self.width == 1 and '"' in block):
            return None
        if self.width == 1:
            lines = pl.Series([block.removesuffix("\n")]).str.split("\n")[0].alias("column_1")
            cells = lines.filter(lines != REMOVED)
            cells = cells.scatter((cells.str.strip_chars() == "").arg_true(), None)
            return self._checked(cells.to_frame()), len(lines)
        data = (block if block.endswith("\n") else block + "\n").encode()
        codes, separator = np.frombuffer(data, np.uint8), self.delimiter.encode()
        if len(separator) > 1:
            return None
        ends, delimiters = (
            np.flatnonzero(codes == ord("\n")),
            np.count_nonzero(codes == separator[0]),
        )
        line_count, quoted = len(ends), '"' in block
        if quoted:
            quotes, edges = np.flatnonzero(codes == ord('"')), list(separator + b'\n"')
            neighbours = np.append(codes[quotes[::2] - 1], codes[quotes[1::2] + 1])
            if len(quotes) % 2 or not np.isin(neighbours, edges).all():
                return None
            delimiters -= int(np.sum(quotes.searchsorted(np.flatnonzero(codes == edges[0])) % 2))
            ends = ends[quotes.searchsorted(ends) % 2 == 0]
        lengths = np.diff(ends, prepend=-1) - 1
        removed = ends[(lengths == 1) & (codes[ends - 1] == ord(REMOVED))]
        if len(skipped := np.concatenate([ends[lengths == 0], removed, removed - 1])):
            data = np.delete(codes, skipped).tobytes()
        if not data:
            return pl.DataFrame(schema=by_position(self.width)), line_count
        try:
            batch = pl.read_csv(
                data,
                has_header=False,
                separator=self.delimiter,
                schema=by_position(self.width),
                null_values="" if quoted else None,
            )
        except pl.exceptions.PolarsError:
            return None
        if delimiters != len(batch) * (self.width - 1):
            return None
        return self._checked(batch) if lengths.max() > LONGEST_CELL else batch, line_count

    def _checked(self, batch: pl.DataFrame) -> pl.DataFrame:
        if any((column.str.len_bytes() > LONGEST_CELL).any() for column in batch):
            raise too_long(self.name)
        return batch

    def _irregular_batches(
        self, block: str, blocks: Iterator[str], done: int, short: list[int]
    ) -> Generator[pl.DataFrame, None, int]:
        """Read `block`, and further ones while a quote is open. Returns the new `done`."""
        width, rows, previous = self.width, [], 0

        def lines() -> Iterator[str]:
            count = 0
            for each in chain([block], blocks):
                for line in io.StringIO(each):
                    count += 1
                    yield line
                if previous == count:
                    return
            yield END

        for number, cells in records(self.name, lines(), self.delimiter):
            line, previous = done + previous + 1, number
            if cells and cells[-1].endswith(END):
                raise InputError(
                    f"Line {line:,} of {self.name} opens a quote that is never closed."
                )
            if cells == [REMOVED] or (len(cells) != width and cells in self.comments):
                continue
            if any(cell.strip() for cell in cells[width:]):
                raise InputError(
                    f"Line {line:,} of {self.name} has {len(cells)} cells, and the table has "
                    f"{width} columns. Put quotes around cells that hold the delimiter, or set "
                    "--delimiter."
                )
            if width == 1:
                cells = [" "] if cells == [""] else cells  # a quoted empty cell is no blank line
            elif len(cells) < width:
                if not any(cell.strip() for cell in cells):
                    continue
                short.append(line)
            rows.append([*cells, *[""] * (width - len(cells))][:width])
            if len(rows) * width >= BATCH_CELLS:
                yield as_batch(rows, width)
                rows = []
        yield as_batch(rows, width)
        return done + previous
