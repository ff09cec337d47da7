"""Faults of a batch that no test of its rows can see. They trip --fail-on-reject."""

from collections.abc import Iterator

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.features.lookups import row_hashes
from kerntest.cli.tables import TableJob
from kerntest.inputs.labels import name_key
from kerntest.inputs.notices import counted, listed

#: So many distinct rows all occur an even number of times by chance once in a million.
TELLING_ROWS = 20
MOST_LOADS = 4


def faults_of(job: TableJob) -> list[str]:
    return [*_unshared_columns(job), *_repeated_files(job)]


def _unshared_columns(job: TableJob) -> Iterator[str]:
    """Those that the user left out are no fault."""
    if job.arguments.columns:
        return
    excluded = {name_key(n) for each in job.arguments.exclude for n in [each, *each.split(",")]}
    for at, table in enumerate(job.shared.tables):
        shared = {names[at] for names in job.shared.names.values()}
        if own := [
            n for n in table.sample.columns if n not in shared and name_key(n) not in excluded
        ]:
            what = f"{counted(len(own), 'column')} that not every file has"
            yield f"{table.name} has {what}: {listed(own)}."


def _repeated_files(job: TableJob) -> Iterator[str]:
    if job.arguments.no_group or job.arguments.counts is not None:
        return
    for sample in job.samples:
        if len(sample.values) == sample.rows and (times := _times_loaded(sample.values)) > 1:
            often = "twice" if times == 2 else f"{times} times"
            yield f"{sample.name} holds each of its rows {often}, as if it was loaded {often}."


def _times_loaded(values: Array) -> int:
    """Where rows have few distinct values, only their order can show it."""
    keys = np.concatenate(
        [row_hashes(each) for each in np.array_split(values, 1 + values.size // 200_000)]
    )
    counts = np.unique(keys, return_counts=True)[1]
    times = int(np.gcd.reduce(counts))
    # A balanced design has each of its rows equally often too, but more often.
    if len(counts) >= TELLING_ROWS and (np.ptp(counts) or times <= MOST_LOADS):
        return times
    half = keys[: len(keys) // 2]
    # A design that cycles through its values repeats within each half too.
    has_cycle = any(
        np.array_equal(half[:-lag], half[lag:]) for lag in range(1, min(len(half) // 2, 200))
    )
    is_long = np.count_nonzero(np.diff(half)) >= TELLING_ROWS
    return 2 if is_long and not has_cycle and np.array_equal(half, keys[len(half) :]) else 1
