"""Rows that stand for one observation: copies within a table, and rows that two samples share.

Keeping one of each, by a rule that does not look at their values, leaves the test exact.
"""

from collections.abc import Sequence

import numpy as np

from kerntest.arrays import Integers, Mask, Rows
from kerntest.auto.units.repeats import NATURAL, Repeats
from kerntest.resampling.blocks import occurrence_index

#: A row that occurs more often than this is a record that floods the table, and is tested as such.
MOST_COPIES = 7
#: Unless so many rows do, among so many distinct ones: then the table was oversampled.
OVERSAMPLED_KINDS, OVERSAMPLED_TABLE = 8, 100
#: With this many pairs of equal rows due to span the samples, it is clear whether they do.
TELLING_PAIRS = 20
#: Samples overlap if too few rows lack an equal in the other, by this many standard errors.
OVERLAP_Z = 3.7


def copies(
    repeats: Repeats, samples: Sequence[Rows], rng: np.random.Generator, *, in_series: bool
) -> Integers:
    """Return the positions to leave out of `samples`, so that a copied row stays once.

    In a series, a row that repeats at once is part of the process, as a chain's rejected move is.
    """
    sizes, unnatural, most = list(map(len, samples)), repeats.expected < NATURAL, MOST_COPIES
    distinct = sum(sizes) - len(repeats.positions) + len(repeats.counts)
    frequent = repeats.counts[unnatural & (repeats.counts > MOST_COPIES)]
    if len(frequent) >= OVERSAMPLED_KINDS and distinct >= OVERSAMPLED_TABLE:
        most = 4 * int(np.median(frequent))
    suspect = unnatural & (repeats.counts <= most)
    is_excess = suspect.sum() > 2 * repeats.by_chance + 3 * np.sqrt(repeats.by_chance)
    if not is_excess or (len(sizes) == 2 and _span_by_chance(repeats, suspect, *sizes)):
        return np.empty(0, np.intp)
    shuffled = rng.permutation(np.flatnonzero(suspect[repeats.kinds]))
    positions, kinds = repeats.positions[shuffled], repeats.kinds[shuffled]
    places = np.concatenate([each.numbers(np.arange(len(each))) for each in samples])[positions]
    # Chance decides which sample keeps the row. There the first stays, which keeps a series whole.
    _, drawn, kinds = np.unique(kinds, return_index=True, return_inverse=True)
    owners = np.cumsum(sizes).searchsorted(positions, "right")
    order = np.lexsort((places, owners != owners[drawn][kinds], kinds))
    is_later = np.diff(kinds[order]) == 0
    if in_series and np.mean(np.diff(places[order])[is_later] == 1) > 0.5:
        return np.empty(0, np.intp)
    return np.asarray(positions[order[1:][is_later]])


def shared(repeats: Repeats, x_rows: int, y_rows: int, rng: np.random.Generator) -> Integers:
    """Return the positions, in the larger sample, of rows that are the smaller one's own.

    Were the samples independent, a row of the smaller would lack an equal in the larger about as
    often as the larger's rows lack one among themselves (Good–Turing). A shortfall is overlap.
    """
    in_larger = (repeats.positions < x_rows) == (x_rows > y_rows)
    more, fewer = max(x_rows, y_rows), min(x_rows, y_rows)
    of_larger = np.bincount(repeats.kinds, in_larger, len(repeats.counts)).astype(np.intp)
    of_smaller = repeats.counts - of_larger
    due = fewer * (1 - of_larger[of_larger > 1].sum() / more)
    unmatched = fewer - of_smaller[of_larger > 0].sum()
    if 2 * (due**0.5 - unmatched**0.5) < OVERLAP_Z * np.sqrt(1 + 2 * fewer / more):
        return np.empty(0, np.intp)
    # A row that the columns' ties make likely may be equal by chance.
    overlap, by_chance = 1 - unmatched / due, -np.expm1(-repeats.expected * more / (more + fewer))
    counts = rng.binomial(of_smaller, overlap / (overlap + (1 - overlap) * by_chance))
    candidates = rng.permutation(np.flatnonzero(in_larger))
    kinds = repeats.kinds[candidates]
    return np.asarray(repeats.positions[candidates[occurrence_index(kinds) < counts[kinds]]])


def _span_by_chance(repeats: Repeats, suspect: Mask, x_rows: int, y_rows: int) -> bool:
    """Tell whether equal rows span the samples as draws from one finite table would, or more.

    They then raise no false alarms. Splitting them at random would only lose power, and would let
    a sample differ from itself.
    """
    in_x = np.bincount(repeats.kinds, repeats.positions < x_rows)[suspect]
    counts, rows = repeats.counts[suspect], x_rows + y_rows
    in_y = counts - in_x
    due = counts @ (counts - 1) * x_rows * y_rows / (rows * (rows - 1))
    contained = in_x @ (in_y > 0) == x_rows or in_y @ (in_x > 0) == y_rows
    return bool(contained or (due >= TELLING_PAIRS and in_x @ in_y >= due / 2))
