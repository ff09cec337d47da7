"""What the user may say about files, the limits on them, and a file as batches of rows."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from kerntest.errors import InputError
from kerntest.inputs.notices import Notices

if TYPE_CHECKING:
    import polars as pl

MOST_COLUMNS = 20_000
LONGEST_CELL = 1_000_000
LONGEST_LINE = 20_000_000
BATCH_CELLS = 1_000_000
#: Limits on what is read whole, once it is unpacked.
MOST_WORKBOOK_BYTES = 750_000_000
MOST_JSON_BYTES = 500_000_000
MOST_UNPACKED_BYTES = 4_000_000_000
#: A table that is over nine tenths empty may have so many cells.
MOST_EMPTY_CELLS = 10_000_000
MOST_NESTING = 64

#: Wraps batches, to show how far a task of that name and number of rows has come.
Progress = Callable[[Iterable["pl.DataFrame"], str, int | None], Iterable["pl.DataFrame"]]


@dataclass(frozen=True)
class Reading:
    """A setting of None is found from each file."""

    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: bool | None = None
    skip_lines: int | None = None
    dates: str | None = None
    progress: Progress = lambda batches, task, rows: batches
    notices: Notices = field(default_factory=Notices)
    #: Whether the tables are frames given to the library, whose users have no flags.
    in_library: bool = False

    def notice(self, text: str) -> None:
        self.notices.add(text)

    def option(self, name: str) -> str:
        """Spell an option as its user types it."""
        return f"`{name}`" if self.in_library else f"--{name}"


@dataclass(frozen=True)
class Source:
    """A file's rows, which can be read again. Columns that are not `named` are numbered from 1."""

    batches: Callable[[], Iterator["pl.DataFrame"]]
    named: bool = True
    delimiter: str | None = None


def check_width(name: str, count: int) -> None:
    if count > MOST_COLUMNS:
        raise InputError(
            f"{name} has {count:,} columns, and the limit is {MOST_COLUMNS:,}. Each row must be "
            "one observation."
        )


def check_size(name: str, size: int, most: int, remedy: str) -> None:
    if size > most:
        raise InputError(
            f"{name} expands to over {most // 10**6:,} MB, the limit for its format. {remedy}"
        )


def too_nested(name: str) -> InputError:
    return InputError(f"{name} is nested over {MOST_NESTING} levels deep, which is the limit.")


def too_long(name: str) -> InputError:
    return InputError(
        f"{name} has a cell of over {LONGEST_CELL:,} characters, or a line of over "
        f"{LONGEST_LINE:,}, which is the limit. Look for a quote that is never closed."
    )
