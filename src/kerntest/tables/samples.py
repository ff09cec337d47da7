"""The second reading: every row of the chosen columns, as the stored matrix of a sample."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np
import polars as pl

from kerntest.arrays import Array, Integers
from kerntest.errors import InputError
from kerntest.inputs.forking import require_working_polars
from kerntest.inputs.samples import check_magnitude
from kerntest.inputs.schema import Samples, Schema
from kerntest.questions.identifiers import NO_LABEL
from kerntest.tables.cells import folded, has_text_form, labels
from kerntest.tables.choosing import SharedColumns
from kerntest.tables.columns import Column, Numeric
from kerntest.tables.frames import to_polars
from kerntest.tables.keys import keys_of, paired_rows
from kerntest.tables.missing import UnreadCells, tell_of_missing
from kerntest.tables.points import tested_columns
from kerntest.tables.sampling import lottery
from kerntest.tables.splitting import Split
from kerntest.tables.table import Table, cells_of
from kerntest.tables.views import labels_of

#: Beyond this many values, files' matrices are float32 and measured from each column's median.
FLOAT64_VALUES = 50_000_000
#: Beyond this many, a random share of a file's rows is kept, so memory stays bounded.
MOST_VALUES = 240_000_000


@dataclass(eq=False)
class StoredRows:
    """One sample's stored matrix, which grows as its table is read."""

    name: str
    values: Array
    #: All of the sample's rows, kept or not.
    rows: int = 0
    missing: Counter[str] = field(default_factory=Counter)
    groups: list[Integers] = field(default_factory=list)
    #: By an identifier's name, its labels in each batch.
    identifiers: dict[str, list[Integers]] = field(default_factory=dict)
    keys: list[pl.DataFrame] = field(default_factory=list)

    def keep(self, rows: Integers) -> None:
        self.rows -= len(self.values) - len(rows)
        self.values = self.values[rows]
        for parts in filter(None, (self.groups, *self.identifiers.values())):
            parts[:] = [np.concatenate(parts)[rows]]

    def append(self, values: Array) -> None:
        start = len(self.values)
        # Growing in place moves pages rather than bytes, so the matrix is never held twice.
        self.values.resize((start + len(values), values.shape[1]), refcheck=False)
        self.values[start:] = values


@dataclass(frozen=True)
class Request:
    """`by`, `group` and `key` name the columns that split a file, group rows, and pair them."""

    by: str | None = None
    group: str | None = None
    key: str | None = None
    paired: bool = False
    #: Into how many samples `by` may split.
    most_samples: int = 2
    #: By an identifier's name, what each table calls it, if it has it.
    identifiers: Mapping[str, Sequence[str | None]] = field(default_factory=dict)
    most_rows: int | None = None
    seed: int = 0
    #: Whether categories will be held as indicators, which take more memory than codes.
    indicators: bool = True
    #: Whether to save memory on huge tables.
    bounded: bool = True


@dataclass(frozen=True)
class _Plan:
    columns: Sequence[Column]
    spans: list[slice]
    most_rows: int
    dtype: type[np.floating[Any]]
    #: What is subtracted from each column.
    centres: list[float]


def read_samples(
    shared: SharedColumns, columns: Sequence[Column], request: Request
) -> tuple[list[StoredRows], Samples]:
    """Return a sample per table, or those that `request.by` marks: each alone, and together."""
    plan, notices = _plan(shared.tables, columns, request), shared.tables[0].reading.notices
    samples = [s for at in range(len(shared.tables)) for s in _read(shared, at, plan, request)]
    if request.key and len(samples) == 2:
        keys, names = [pl.concat(each.keys) for each in samples], [each.name for each in samples]
        for sample, rows in zip(
            samples, paired_rows(keys, names, request.key, notices), strict=True
        ):
            sample.keep(rows)
    for sample in samples:
        if len(sample.values) < 2:
            raise InputError(
                f"{sample.name} has under two rows. A test needs several observations."
                + " Merge that value of --by with another, or remove its row."
                * bool(samples[2:] and request.by)
            )
        if len(sample.values) < sample.rows:
            notices.add(
                f"{sample.name}: a random {len(sample.values):,} of its {sample.rows:,} rows were "
                "tested, to bound memory and time. --max-rows sets that number."
            )
    for column in columns:
        column.tell(notices)
    variables = tuple(
        column.finish(span.start, [each.values[:, span] for each in samples], centre)
        for column, span, centre in zip(columns, plan.spans, plan.centres, strict=True)
    )
    tell_of_missing({each.name: each.missing for each in samples}, notices)
    read = partial(_read_points, columns, plan.centres, shared.tables[0].sample.columns)
    return samples, Samples([each.values for each in samples], Schema(variables, read))


def read_whole(shared: SharedColumns, columns: Sequence[Column]) -> Samples:
    """Return the samples of frames, which fit in memory already."""
    _, samples = read_samples(shared, columns, Request(bounded=False))
    # Once a column is left out, even numbers are needed as names.
    named = any(each.source.named for each in shared.tables) or len(columns) < len(shared.names)
    return replace(samples, schema=replace(samples.schema, named=named))


def _read_points(
    columns: Sequence[Column], centres: Sequence[float], every: Sequence[str], name: str, data: Any
) -> Array:
    require_working_polars(f"`{name}`")
    frame = to_polars(tested_columns([column.sources[0] for column in columns], every, name, data))
    parts = zip(columns, frame.columns, centres, strict=True)
    return np.hstack([c.read(cells_of(frame, own), 0) - centre for c, own, centre in parts])


def _plan(tables: Sequence[Table], columns: Sequence[Column], request: Request) -> _Plan:
    ends = list(accumulate(column.width for column in columns))
    spans = [slice(end - column.width, end) for column, end in zip(columns, ends, strict=True)]
    counts = [table.rows for table in tables]
    if not request.bounded:
        return _Plan(columns, spans, max(counts), np.float64, [0.0] * len(columns))
    width = sum(c.indicators or c.width for c in columns) if request.indicators else ends[-1]
    most = request.most_rows or _affordable_rows(counts, width)
    compact = width * sum(min(count, most) for count in counts) > FLOAT64_VALUES
    centres = [c.median if compact and isinstance(c, Numeric) else 0.0 for c in columns]
    return _Plan(columns, spans, most, np.float32 if compact else np.float64, centres)


def _read(shared: SharedColumns, at: int, plan: _Plan, request: Request) -> list[StoredRows]:
    table, width = shared.tables[at], plan.spans[-1].stop
    # One share for all files keeps a group or a pair in all of them or in none.
    together = request.group or request.paired
    share = plan.most_rows / (max(t.rows for t in shared.tables) if together else table.rows)
    by = Split(table, shared.names[request.by][0], request.most_samples) if request.by else None
    samples: list[StoredRows] = []
    keeps_case = {
        key: _case_tells_groups(shared, key) for key in (request.group, request.key) if key
    }
    unread, done = UnreadCells(), 0
    for batch in table.batches():
        values, missing = np.empty((width, len(batch))).T, {}
        for column, span, centre in zip(plan.columns, plan.spans, plan.centres, strict=True):
            cells = cells_of(batch, column.sources[at])
            own = np.subtract(column.read(cells, at), centre, out=values[:, span])
            _check_magnitude(own, f"the column '{column.name}' of {table.name}", plan.dtype)
            absent = np.isnan(own.max(axis=1))
            if absent.any():
                missing[column.name] = absent
                unread.add(column.name, cells.filter(pl.Series(absent)))
        sides = by.sides(batch) if by else [np.ones(len(batch), bool)]
        samples += [
            StoredRows(table.name, np.empty((0, width), plan.dtype)) for _ in sides[len(samples) :]
        ]
        numbers: Integers = done + np.arange(len(batch))
        if request.key:
            called = shared.names[request.key][at]
            keys = keys_of(cells_of(batch, called), called, keep_case=keeps_case[request.key])
            numbers = keys["key"].hash().to_numpy()
        elif request.paired:
            for sample, side in zip(samples, sides, strict=True):
                numbers[side] = sample.rows + np.arange(side.sum())
        if request.group:
            numbers = _groups(
                table, batch, shared.names[request.group][at], keeps_case[request.group]
            )
        kept = lottery(numbers, request.seed + 1) < share if share < 1 else True
        identifiers = {
            name: labels_of(cells_of(batch, source))
            if (source := names[at])
            else np.full(len(batch), NO_LABEL)
            for name, names in request.identifiers.items()
        }
        for sample, side in zip(samples, sides, strict=True):
            for name, found in identifiers.items():
                sample.identifiers.setdefault(name, []).append(found[side & kept])
            sample.append(values if (side & kept).all() else values[side & kept])
            sample.rows += int(side.sum())
            sample.missing.update({name: int(np.sum(e & side)) for name, e in missing.items()})
            if request.group:
                sample.groups.append(numbers[side & kept])
            if request.key:
                sample.keys.append(keys.filter(side & kept))
        done += len(batch)
    unread.tell(table.name, table.reading.notices)
    if by is None:
        return samples
    for sample, name in zip(samples, by.names(), strict=True):
        sample.name = name
    return sorted(
        samples,
        key=lambda each: _in_natural_order(each.name) if samples[2:] else [each.name.casefold()],
    )


def _in_natural_order(name: str) -> list[Any]:
    """Put "dose = 5" before "dose = 10"."""
    parts = re.split(r"(\d{1,15}(?:\.\d+)?)", name.casefold(), flags=re.ASCII)
    return [float(each) if at % 2 else each for at, each in enumerate(parts)]


def _check_magnitude(values: Array, place: str, dtype: type[np.floating[Any]]) -> None:
    largest = float(np.abs(values).max(initial=0, where=np.isfinite(values)))
    if largest > 1:
        check_magnitude(place, largest)
    if largest > float(np.finfo(dtype).max):
        raise InputError(f"So many rows of {largest:g} do not fit, in {place}. Rescale it.")


def _affordable_rows(counts: list[int], width: int) -> int:
    """Return the most rows to keep of any one file, cutting the largest files first."""
    left = MOST_VALUES // (width + 2)  # a row also needs its place in the shuffle
    for done, count in enumerate(sorted(counts)):
        if count * (len(counts) - done) > left:
            return left // (len(counts) - done)
        left -= count
    return max(counts)


def _case_tells_groups(shared: SharedColumns, key: str) -> bool:
    """Tell whether some table has labels such as "aB" and "Ab". If none does, "A0" is "a0"."""
    cells = (
        table.cells(name) for table, name in zip(shared.tables, shared.names[key], strict=True)
    )
    return any(
        folded(each, keep_case=True).n_unique() > folded(each).n_unique()
        for each in filter(has_text_form, cells)
    )


def _groups(table: Table, batch: pl.DataFrame, column: str, keep_case: bool) -> Integers:
    names = labels(cells_of(batch, column), f"--group: the column '{column}'", keep_case=keep_case)
    if names.has_nulls():
        raise InputError(f"--group: the column '{column}' of {table.name} has missing cells.")
    return names.hash().to_numpy()
