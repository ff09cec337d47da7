"""Rows that are equal in every column, and how many such rows their columns' ties would explain."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Pooled, Rows
from kerntest.auto.features.lookups import row_hashes
from kerntest.parallel import in_order

#: A row repeats naturally if its columns' ties lead one to expect this many others like it.
NATURAL = 0.5
PROBED_ROWS, CHUNK_VALUES = 2000, 200_000
MIXING = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True, eq=False)
class Repeats:
    """The rows that equal another one, at `positions` (repeated rows,).

    `kinds` numbers them from 0, equal rows alike. For each kind, `counts` says how often it occurs,
    and `expected` how many others like it there would be if the columns were independent.
    `by_chance` is the number of pairs of equal rows to expect among those that seem unnatural.
    """

    positions: Integers
    kinds: Integers
    counts: Integers
    expected: Array
    by_chance: float

    @classmethod
    def of(cls, sides: Sequence[Rows | Pooled]) -> Self:
        """`sides` hold different columns of the same rows."""
        keys = _keys(sides[0])
        for side in sides[1:]:
            keys = keys * MIXING + _keys(side)
        ascending = np.sort(keys)
        if not (ascending[1:] == ascending[:-1]).any():
            none = np.empty(0, np.intp)
            return cls(none, none, none, np.empty(0), 0.0)
        _, kinds, counts = np.unique(keys, return_inverse=True, return_counts=True)
        positions, repeated = np.flatnonzero(counts[kinds] > 1), np.flatnonzero(counts > 1)
        examples = np.empty(len(counts), np.intp)
        examples[kinds] = np.arange(len(kinds))
        probes = np.arange(0, len(keys), 1 + len(keys) // PROBED_ROWS)
        asked = np.append(examples[repeated], probes)
        expected, probed = np.split(_expected(sides, asked, counts[kinds[asked]]), [len(repeated)])
        by_chance = len(keys) * float(np.mean(probed * (probed < NATURAL))) / 2
        renumbered = np.cumsum(counts > 1) - 1
        return cls(positions, renumbered[kinds[positions]], counts[repeated], expected, by_chance)


def _keys(rows: Rows | Pooled) -> Integers:
    if isinstance(rows, Pooled):
        return np.concatenate([_keys(rows.x), _keys(rows.y)])
    step = max(1, CHUNK_VALUES // rows.values.shape[1])
    chunks = [rows.values[start : start + step] for start in range(0, len(rows.values), step)]
    return rows.arrange(np.concatenate(list(in_order(row_hashes, chunks))))


def _expected(sides: Sequence[Rows | Pooled], positions: Integers, counts: Integers) -> Array:
    """Return how many other rows would equal each of those at `positions`, if columns were
    independent. A value's frequency leaves out the row's own `counts` occurrences."""
    expected = np.full(len(positions), float(len(sides[0])))
    for rows, feature in ((each, at) for each in sides for at in range(each.width)):
        if not len(likely := np.flatnonzero(expected > 1e-6)):
            break
        column = rows.columns(slice(feature, feature + 1))[:][:, 0]
        values, frequencies = np.unique(column, return_counts=True)
        if len(values) == 1:
            continue
        at = values.searchsorted(column[positions[likely]])
        others = np.maximum(frequencies[at] - counts[likely], _nearby(values, frequencies)[at])
        expected[likely] *= others / len(rows)
    return expected


def _nearby(values: Array, frequencies: Integers) -> Array:
    """Return the mean frequency of the two steps of the column's grid on each side of a value."""
    gaps = np.diff(values)
    # The two smallest may be those of one value off the grid.
    third = min(2, len(gaps) - 1)
    reach, up_to = 2.5 * np.partition(gaps, third)[third], np.append(0, frequencies.cumsum())
    around = up_to[values.searchsorted(values + reach)] - up_to[values.searchsorted(values - reach)]
    nearby: Array = (around - frequencies).clip(0) / min(4, len(gaps))
    return nearby
