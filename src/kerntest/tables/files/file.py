"""What every reader gets, and what all of them do alike: name columns, and choose a part."""

import re
import shlex
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from kerntest.errors import InputError
from kerntest.inputs.labels import unique_texts
from kerntest.inputs.notices import listed
from kerntest.tables.reading import BATCH_CELLS, Reading, check_width


@dataclass(frozen=True)
class File:
    #: As messages show it.
    name: str
    path: Path
    #: The sheet or array, from "FILE:PART".
    part: str | None
    reading: Reading
    #: Closes when the file's rows are no longer needed.
    cleanup: ExitStack

    def notice(self, text: str) -> None:
        self.reading.notice(f"{self.name}: {text}")

    def frame(self, names: Sequence[str], columns: Iterable[pl.Series]) -> pl.DataFrame:
        """Name the columns last: even a method of a Series may take "*" or "^a$" for a selector."""
        check_width(self.name, len(names))
        return pl.DataFrame(dict(zip(_unique(names), columns, strict=True)))

    def choose(self, kind: str, parts: Mapping[str, Any]) -> Any:
        """Return the part that the user named, or else the only one."""
        if not parts:
            raise InputError(f"{self.name} is empty.")
        if self.part is None and len(parts) == 1:
            return next(iter(parts.values()))
        if self.part is not None and self.part in parts:
            return parts[self.part]
        example = shlex.quote(f"{self.name.removesuffix(f':{self.part}')}:{next(iter(parts))}")
        raise InputError(f"{self.name}: the {kind}s are {listed(parts)}. Name one, as in {example}")

    def notice_index(self, labels: Iterable[str]) -> None:
        """Tell of a pandas index that has a name, since the user may think of it as a column."""
        if named := [each for each in labels if not re.fullmatch(r"index|.*level_\d+_*", each)]:
            self.notice(
                f"left out the pandas index, {listed(named)}. To use it, call reset_index() "
                "before saving."
            )


def batch_rows(width: int) -> int:
    return max(100, BATCH_CELLS // (width or 1))


def numbered(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]


def _unique(names: Iterable[str]) -> list[str]:
    """Trim names, and number those that are blank or repeat."""
    trimmed = (" ".join(unicodedata.normalize("NFC", name).split()) for name in names)
    return unique_texts((name or f"unnamed {at}" for at, name in enumerate(trimmed, 1)), start=1)
