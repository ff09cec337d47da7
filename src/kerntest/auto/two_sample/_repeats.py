"""Rows that are equal in every column: natural ties, copies, and single rows that flood a table.

Rows that were exported twice are not independent, and a test that takes them to be raises false
alarms. Keeping one of each, drawn without regard to its sample, leaves the labels exchangeable.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Mask, Pooled, Rows
from kerntest.auto.features.lookups import row_hashes
from kerntest.parallel import in_order

#: A row that occurs more often than this is not taken for copies. It is tested, as a cell.
MOST_COPIES = 7
#: A row repeats naturally if its columns' ties lead one to expect this many others like it.
NATURAL = 0.5
#: With this many pairs of equal rows due to span the samples, it is clear whether they do.
TELLING_PAIRS = 20
PROBED_ROWS, CHUNK_VALUES = 2000, 200_000


@dataclass(frozen=True, eq=False)
class Repeats:
    """The rows of a pooled sample that equal another one, at `positions` (repeated rows,).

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
    def of(cls, rows: Pooled) -> Self:
        keys = np.concatenate([_keys(rows.x), _keys(rows.y)])
        ascending = np.sort(keys)
        if not (ascending[1:] == ascending[:-1]).any():
            none = np.empty(0, np.intp)
            return cls(none, none, none, np.empty(0), 0.0)
        _, kinds, counts = np.unique(keys, return_inverse=True, return_counts=True)
        positions, repeated = np.flatnonzero(counts[kinds] > 1), np.flatnonzero(counts > 1)
        examples = np.empty(len(counts), np.intp)
        examples[kinds] = np.arange(len(kinds))
        probes = np.arange(0, len(rows), 1 + len(rows) // PROBED_ROWS)
        asked = np.append(examples[repeated], probes)
        expected, probed = np.split(_expected(rows, asked, counts[kinds[asked]]), [len(repeated)])
        by_chance = len(rows) * float(np.mean(probed * (probed < NATURAL))) / 2
        renumbered = np.cumsum(counts > 1) - 1
        return cls(positions, renumbered[kinds[positions]], counts[repeated], expected, by_chance)

    def copies(self, x_rows: int, y_rows: int, rng: np.random.Generator) -> Integers:
        """Return the positions of the rows to leave out, so that each copied row stays once."""
        suspect = (self.counts <= MOST_COPIES) & (self.expected < NATURAL)
        excess = suspect.sum() > 2 * self.by_chance + 3 * np.sqrt(self.by_chance)
        if not excess or self._are_shared(suspect, x_rows, y_rows):
            return np.empty(0, np.intp)
        shuffled = rng.permutation(np.flatnonzero(suspect[self.kinds]))
        kept = np.unique(self.kinds[shuffled], return_index=True)[1]
        copies: Integers = self.positions[np.delete(shuffled, kept)]
        in_x = int(np.sum(copies < x_rows))
        return copies if min(x_rows - in_x, y_rows - len(copies) + in_x) >= 2 else copies[:0]

    def _are_shared(self, suspect: Mask, x_rows: int, y_rows: int) -> bool:
        """Tell whether equal rows span the samples as draws from one finite table would, or more.

        They then raise no false alarms. Splitting them at random would only lose power, and would
        let a sample differ from itself.
        """
        in_x = np.bincount(self.kinds, self.positions < x_rows)[suspect]
        counts, rows = self.counts[suspect], x_rows + y_rows
        in_y = counts - in_x
        due = counts @ (counts - 1) * x_rows * y_rows / (rows * (rows - 1))
        contained = in_x @ (in_y > 0) == x_rows or in_y @ (in_x > 0) == y_rows
        return bool(contained or (due >= TELLING_PAIRS and in_x @ in_y >= due / 2))


def _keys(rows: Rows) -> Integers:
    step = max(1, CHUNK_VALUES // rows.values.shape[1])
    chunks = [rows.values[start : start + step] for start in range(0, len(rows.values), step)]
    return rows.arrange(np.concatenate(list(in_order(row_hashes, chunks))))


def _expected(rows: Pooled, positions: Integers, counts: Integers) -> Array:
    """Return how many other rows would equal each of those at `positions`, if columns were
    independent. A value's frequency leaves out the row's own `counts` occurrences."""
    expected = np.full(len(positions), float(len(rows)))
    for feature in range(rows.x.width):
        if not len(likely := np.flatnonzero(expected > 1e-6)):
            break
        one = slice(feature, feature + 1)
        column = Pooled(rows.x.columns(one), rows.y.columns(one))[:][:, 0]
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
