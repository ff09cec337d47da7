"""Few rows of one column, among all rows: a value that repeats, a tail, or a narrow window.

These find missing-value codes, imputed values, caps, wrong units, new categories and lost ranges.
A value that stands out from its neighbours, or a tail beyond a gap, gets most of the prior weight.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from kerntest.arrays import Array, Integers, Mask
from kerntest.auto.features import cells
from kerntest.auto.features.lookups import bin_numbers
from kerntest.auto.features.sorted_column import SortedColumn, has_ties_or_gaps
from kerntest.auto.findings.wording import Wording
from kerntest.auto.two_sample._evidence import CHUNK_VALUES, Cells, Difference, Hypothesis, joined
from kerntest.auto.two_sample._permutations import Permutations
from kerntest.parallel import in_order
from kerntest.results.findings import Cell, Interval

#: The prior weights, over all columns, of ordinary values, tails and windows.
VALUES_WEIGHT, TAILS_WEIGHT, WINDOWS_WEIGHT = 0.4, 0.5, 0.3
#: The prior weight of one cell that stands out clearly, and the most that all such cells get.
ODD_WEIGHT, ALL_ODD_WEIGHT = 4.0, 6.0
#: How much a rare category stands out, the rarer value of a yes/no column, and a heaped value.
RARE_CATEGORY, RARE_FLAG, HEAP = 0.3, 0.1, 0.3
TAIL_ROWS = np.array([8, 13, 21, 34, 55, 90, 150, 400, 1000])
#: Gaps are sought among this many distinct values at each end, and this many of them are kept.
GAPS_SOUGHT, GAPS_KEPT = 3000, 3
LEAST_ISOLATION = 0.02
#: Windows hold these fractions of the rows. With more rows than this, smooth features see as much.
WINDOWS, WINDOWED_ROWS = (16, 48), 50_000
#: The cells of all columns: at least this many, and one for so many rows.
BUDGET, ROWS_PER_CELL = 2500, 100
#: With more columns, only those are tested that have ties or gaps.
MANY_COLUMNS = 100


class Spans(NamedTuple):
    """Runs of a column's distinct values, `first` to `last`, as arrays of one length.

    `oddness` rates from 0 to 1 how much each stands out. If `first` exceeds `last`, the run wraps
    around, and holds both tails.
    """

    first: Integers
    last: Integers
    priors: Array
    oddness: Array


@dataclass(frozen=True)
class Tested:
    """One column's cells: their bounds, their (blocks, cells) counts, and their ratings."""

    feature: int
    lows: Array
    highs: Array
    counts: Array
    priors: Array
    oddness: Array


def evidence(permutations: Permutations) -> Iterator[Difference]:
    rows, sizes = permutations.rows, permutations.blocks.sizes
    quota = max(2, max(BUDGET, len(rows) // ROWS_PER_CELL) // permutations.varying)
    share, blocks = permutations.blocks.share(sizes), np.concatenate(permutations.stored_blocks)
    tested = slice(None) if len(blocks) == len(rows) else np.flatnonzero(blocks >= 0)
    test = partial(_test_column, permutations, tested, blocks[tested], share, quota)
    columns = [each for each in in_order(test, _worth_testing(permutations, share)) if each]
    if not columns:
        return
    features = np.repeat([each.feature for each in columns], [len(each.lows) for each in columns])
    lows, highs, counts, priors, oddness = (
        joined(getattr(each, name) for each in columns)
        for name in ("lows", "highs", "counts", "priors", "oddness")
    )
    odd = ODD_WEIGHT * oddness * cells.benefit_of_prior(counts.sum(axis=0), share)
    priors = priors + odd / max(1, odd.sum() / ALL_ODD_WEIGHT)

    def cell(at: int) -> Cell:
        low, high = sorted([float(lows[at]), float(highs[at])])
        return Cell((Interval(int(features[at]), low, high, outside=bool(lows[at] > highs[at])),))

    def hypothesis(at: int) -> Hypothesis:
        describe, specific = partial(Wording.about, cell=cell(at)), bool(oddness[at] > 0.15)
        plainness = 4.5 if specific else 1.2
        return Hypothesis((int(features[at]),), describe, cell(at).intervals, specific, plainness)

    found = Cells(counts, sizes, priors, cell, hypothesis, features)
    yield found.evidence("values and ranges", permutations)


def _worth_testing(permutations: Permutations, share: float) -> list[int]:
    rows = permutations.rows
    if permutations.varying <= MANY_COLUMNS:
        return list(range(rows.x.width))

    def screen(start: int) -> Mask:
        part = slice(start, start + step)
        columns = rows.columns(part)[:].T
        return has_ties_or_gaps(np.ascontiguousarray(columns), fewest, LEAST_ISOLATION)

    step, fewest = max(1, CHUNK_VALUES // len(rows)), min(cells.fewest_rows(share), len(rows) // 2)
    return np.flatnonzero(joined(in_order(screen, range(0, rows.x.width, step)))).tolist()


def _test_column(
    permutations: Permutations,
    tested: Integers | slice,
    blocks: Integers,
    share: float,
    quota: int,
    feature: int,
) -> Tested | None:
    x, y = permutations.rows.x, permutations.rows.y
    values = np.concatenate([x.stored_column(feature), y.stored_column(feature)])[tested]
    column, fewest = SortedColumn.of(values), cells.fewest_rows(share)
    if len(column.values) < 2:
        return None
    if x.categories[feature]:
        proposed = [_categories(column, fewest)]
    else:
        proposed = [_repeated_values(column, fewest), _tails(column), _isolated(column, fewest)]
        if quota >= 2 * sum(WINDOWS) and column.rows <= WINDOWED_ROWS:
            proposed.append(_windows(column))
    first, last, priors, oddness = map(np.concatenate, zip(*proposed, strict=True))
    # A cell that was proposed twice adds up its priors.
    _, unique, merged = np.unique(first * column.rows + last, True, True)
    priors = np.bincount(merged, priors) / permutations.varying
    first, last, oddness = first[unique], last[unique], np.bincount(merged, oddness).clip(0, 1)
    sizes = (column.below[last + 1] - column.below[first]) % column.rows
    useful = np.flatnonzero((sizes >= fewest) & (2 * sizes <= column.rows))
    merit = priors[useful] + oddness[useful] * cells.benefit_of_prior(sizes[useful], share)
    if not len(kept := useful[np.argsort(-merit.round(9), kind="stable")[:quota]]):
        return None
    lows, highs = _bounds(column, first[kept], last[kept], open_ended=not x.categories[feature])
    counts = _count(values, blocks, len(permutations.blocks.sizes), lows, highs)
    return Tested(feature, lows, highs, counts, priors[kept] + 1e-9, oddness[kept])


def _spans(first: Integers, last: Integers, weight: float, oddness: Array | None = None) -> Spans:
    priors = np.full(len(first), weight / max(1, len(first)))
    return Spans(first, last, priors, np.zeros(len(first)) if oddness is None else oddness)


def _categories(column: SortedColumn, fewest: int) -> Spans:
    """Each category. One that is much rarer than the usual one stands out."""
    at = np.flatnonzero(column.counts >= fewest)
    is_rare = column.counts[at] < 0.2 * column.rows / len(column.values)
    return _spans(at, at, VALUES_WEIGHT, RARE_CATEGORY * is_rare)


def _repeated_values(column: SortedColumn, fewest: int) -> Spans:
    if len(column.values) > column.rows - fewest + 1:
        return _spans(column.below[:0], column.below[:0], 0)
    at = np.flatnonzero(column.counts >= fewest)
    # In a column with many such values, as round amounts make, each one stands out less.
    signs = ((column.heaping(at) - 3.5) / 3).clip(0, 1), column.is_off_grid(at)
    heaped, off_grid = (each / max(1, each.sum()) for each in signs)
    is_flag = len(column.values) == 2
    oddness = np.maximum(HEAP * heaped, off_grid).clip(RARE_FLAG * is_flag)
    # Half of the weight goes to the values that imputation would use.
    central = column.is_central(at)
    priors = VALUES_WEIGHT / 2 * (1 / max(1, len(at)) + central / max(1, central.sum()))
    return Spans(at, at, priors, oddness)


def _tails(column: SortedColumn) -> Spans:
    sizes = TAIL_ROWS[: TAIL_ROWS.searchsorted(column.rows // 4, "right")]
    inner = column.at_ranks(np.append(sizes - 1, column.rows - sizes))
    return _spans(*_to_the_ends(column, inner[: len(sizes)], inner[len(sizes) :]), TAILS_WEIGHT)


def _isolated(column: SortedColumn, fewest: int) -> Spans:
    """The tails beyond the widest gaps; and both, as a wrong unit enlarges either sign."""
    count, middle = len(column.values), int(column.at_ranks(np.array(column.rows // 2)))
    gaps = np.append(
        np.arange(min(middle, GAPS_SOUGHT)), np.arange(max(middle, count - GAPS_SOUGHT), count - 1)
    )
    ratings, lower = column.isolation(gaps), gaps < middle
    sizes = np.where(lower, column.below[gaps + 1], column.rows - column.below[gaps + 1])
    wide = np.flatnonzero((ratings > LEAST_ISOLATION) & (sizes >= fewest))
    wide = np.sort(wide[np.argsort(-ratings[wide].round(6), kind="stable")[:GAPS_KEPT]])
    first, last = _to_the_ends(column, gaps[wide[lower[wide]]], gaps[wide[~lower[wide]]] + 1)
    oddness = ratings[wide]
    apart = ratings > 0.3
    if (apart & lower).any() and (apart & ~lower).any():
        low, high = np.flatnonzero(apart & lower)[-1], np.flatnonzero(apart & ~lower)[0]
        if max(column.counts[[0, -1]]) < fewest:  # or else they are codes, each told on its own
            first, last = np.append(first, gaps[high] + 1), np.append(last, gaps[low])
            oddness = np.append(oddness, min(ratings[low], ratings[high]))
    return _spans(first, last, 0, oddness)


def _windows(column: SortedColumn) -> Spans:
    """Windows of equally many rows, each overlapping half of the next."""
    edges = [np.arange(2 * count + 1) * column.rows // (2 * count) for count in WINDOWS]
    starts, stops = joined(each[:-2] for each in edges), joined(each[2:] for each in edges)
    first, last = column.at_ranks(starts), column.at_ranks(np.maximum(stops - 1, starts))
    return _spans(first, last, WINDOWS_WEIGHT)


def _to_the_ends(
    column: SortedColumn, up_to: Integers, starting: Integers
) -> tuple[Integers, Integers]:
    first = np.append(np.zeros_like(up_to), starting)
    return first, np.append(up_to, np.full_like(starting, len(column.values) - 1))


def _bounds(
    column: SortedColumn, first: Integers, last: Integers, *, open_ended: bool
) -> tuple[Array, Array]:
    """Return the cells' bounds. Those of two tails are the values between them, highest first."""
    values, wraps, several = column.values, first > last, open_ended & (first < last)
    lows, highs = values[first - wraps], values[last + wraps]
    highs = np.where(wraps, np.nextafter(highs, -np.inf), highs)
    lows[several & (first == 0)] = -np.inf
    highs[several & (last == len(values) - 1)] = np.inf
    return lows, highs


def _count(values: Array, blocks: Integers, count: int, lows: Array, highs: Array) -> Array:
    """Count the `values` in each cell, as (`count` blocks, cells). `blocks` has each one's."""
    wraps = lows > highs
    starts, stops = np.minimum(lows, highs), np.nextafter(np.maximum(lows, highs), np.inf)
    edges = np.unique(np.concatenate([starts, stops, [np.inf]]))
    bins = bin_numbers(edges, values)  # NaN lies beyond the last edge
    bins += blocks * (len(edges) + 1)
    below = np.bincount(bins, minlength=count * (len(edges) + 1)).reshape(count, -1).cumsum(axis=1)
    inside = below.take(edges.searchsorted(stops), 1) - below.take(edges.searchsorted(starts), 1)
    inside[:, wraps] = below[:, -2:-1] - inside[:, wraps]
    counts: Array = inside.astype(np.float32)
    return counts
