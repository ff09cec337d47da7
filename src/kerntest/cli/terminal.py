"""Text for a terminal, and bars that show progress on one."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence, Sized
from typing import Any, TypeVar

from kerntest.errors import InputError, escaped

Batch = TypeVar("Batch", bound=Sized)
Step = TypeVar("Step")

#: Work that ends sooner shows no bar.
PATIENCE = 1.0


def printable(text: str) -> str:
    """Spell out what a terminal would obey, or could not show."""
    encoding = sys.stdout.encoding or "ascii"
    return escaped(text).encode(encoding, "backslashreplace").decode(encoding)


def say(text: str) -> None:
    """Print to standard output. A reader that has left, as under `| head`, changes no status."""
    try:
        print(text, flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # the exit flushes again
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"The answer cannot be written: {error.strerror}.") from error


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    cells = [
        [printable(cell if len(cell) <= 60 else f"{cell[:57]}...") for cell in r] for r in rows
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  " + "   ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def show_rows(
    batches: Iterable[Batch], task: str, rows: int | None, unit: str = " rows"
) -> Iterator[Batch]:
    with _bar(desc=printable(task), total=rows, unit=unit, unit_scale=True) as bar:
        for batch in batches:
            yield batch
            bar.update(len(batch))


def show_steps(steps: Iterable[Step], count: int) -> Iterator[Step]:
    yield from _bar(iterable=steps, desc="Testing", total=count, unit=" steps")


def _bar(**settings: Any) -> Any:
    from tqdm import tqdm

    return tqdm(**settings, disable=not sys.stderr.isatty(), delay=PATIENCE, leave=False)
