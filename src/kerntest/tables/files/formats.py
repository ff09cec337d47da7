"""What the readers of typed formats share: names of columns, sizes of batches, parts of a file."""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

import polars as pl

from kerntest.errors import InputError
from kerntest.notices import listed
from kerntest.tables.files.layout import unique_names
from kerntest.tables.reading import BATCH_CELLS, Reading, check_width

STANDARD_INPUT = "standard input"

Part = TypeVar("Part")


def as_frame(name: str, names: Sequence[str], columns: Iterable[pl.Series]) -> pl.DataFrame:
    """Name the columns last: even a method of a Series may take "*" or "^a$" for a selector."""
    check_width(name, len(names))
    return pl.DataFrame(dict(zip(unique_names(names), columns, strict=True)))


def as_categories(column: pl.Series) -> pl.Series:
    return column.cast(pl.String).cast(pl.Categorical)


def batch_rows(width: int) -> int:
    return max(100, BATCH_CELLS // (width or 1))


def notice_index(name: str, labels: Iterable[str], reading: Reading) -> None:
    """Tell of a pandas index that has a name, since the user may think of it as a column."""
    if named := [
        each for each in labels if not re.fullmatch(r"index|_*(index_)?level_\d+_*", each)
    ]:
        reading.notice(
            f"{name}: left out the pandas index, {listed(named)}. To use it, call reset_index() "
            "before saving."
        )


def choose_part(name: str, kind: str, parts: Mapping[str, Part], wanted: str | None) -> Part:
    """Return the only one of `parts`, or the `wanted` one, which `name` then ends with."""
    if not parts:
        raise InputError(f"{name} is empty.")
    if wanted is None and len(parts) == 1:
        return next(iter(parts.values()))
    if wanted is None or wanted not in parts:
        file = name if wanted is None else name.removesuffix(f":{wanted}")
        advice = "Name one"
        if file == STANDARD_INPUT:
            advice, file = "Save it as a file and name one", "FILE"
        example = _for_shell(f"{file}:{next(iter(parts))}")
        raise InputError(f"{name}: the {kind}s are {listed(parts)}. {advice}, as in {example}")
    return parts[wanted]


def _for_shell(argument: str) -> str:
    """Quote an argument if it needs it: by double quotes where possible, which Windows knows."""
    if re.fullmatch(r"[\w@+=:./-]+", argument):
        return argument
    return shlex.quote(argument) if re.search(r'["$`!]|\\(\\|$)', argument) else f'"{argument}"'
