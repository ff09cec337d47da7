"""The schemes for rows that belong together in groups, such as one person's visits."""

import math
from collections.abc import Sequence

import numpy as np

from kerntest.arrays import Integers
from kerntest.errors import InputError
from kerntest.inputs.notices import counted
from kerntest.resampling.blocks import TARGET_BLOCKS, Blocks, block_sizes, layers, occurrence_index
from kerntest.resampling.strata import StratifiedPairings

FEWEST_BUNDLES = 8
#: Groups that are cut to a common size are matched so many at a time.
LEAST_MATCHED = 5


def blocks_of_groups(
    groups: Sequence[Integers], rng: np.random.Generator
) -> tuple[Blocks, list[Integers]]:
    """Return blocks for grouped rows, and the row order that they assume for each sample.

    `groups` number each sample's rows' groups from 0. In a group that spans samples, labels are
    permuted among its rows. The other groups are permuted whole, in the first strata.
    """
    count = int(max(each.max() for each in groups)) + 1
    renumbered = rng.permutation(count)
    groups = [renumbered[each] for each in groups]
    rows = np.array([np.bincount(each, minlength=count) for each in groups])
    spans, stratum_of = np.count_nonzero(rows, axis=0) > 1, np.zeros(count, np.intp)
    alone = (rows > 0) & ~spans
    bundled = _bundle_sizes(rows * alone)
    taken, size, counts = layers(items := -(-alone.sum(axis=1) // bundled))
    if spans.any():
        spanning, spanning_rows = _strata_by_counts(rows[:, spans])
        stratum_of[spans] = len(size) + spanning
        further = block_sizes(np.column_stack([items, spanning_rows]))
        size, counts = np.append(size, further[0][1:]), np.hstack([counts, further[1][:, 1:]])
    elif items.min() < 2:
        raise InputError(
            "`groups` puts a whole sample in one group, which is one observation. A test needs "
            "several groups in each sample."
        )
    most, parts, orders = counts.max(), [], list[Integers]()
    for sample, (own, full) in enumerate(zip(groups, counts, strict=True)):
        item, ends = (alone[sample].cumsum() - 1)[own] // bundled[sample], taken[sample].cumsum()
        layer = ends[:-1].searchsorted(item, "right")
        stratum = np.where(spans[own], stratum_of[own], layer)
        index = np.where(spans[own], occurrence_index(own), item - (ends - taken[sample])[layer])
        keys = stratum * (most + 1) + np.minimum(index // size[stratum], full[stratum])
        found, sizes = np.unique(keys, return_counts=True)
        strata, number = np.divmod(found, most + 1)
        parts.append((sizes, np.full(len(sizes), sample), strata, number < full[strata]))
        orders.append(np.lexsort((own, keys)))
    sizes, samples, strata, permutable = map(np.concatenate, zip(*parts, strict=True))
    return Blocks(sizes, samples, strata, permutable, grouped=True), orders


def _bundle_sizes(rows: Integers) -> Integers:
    """Return how many of each sample's groups make one unit, so that units have like sizes.

    `rows` (samples, groups) counts their rows. If they are independent, such units are all alike.
    """
    counts = np.count_nonzero(rows, axis=1)
    means = (rows.sum(axis=1) / counts.clip(1)).clip(1)
    sizes: Integers = np.minimum(np.rint(means.max() / means), counts // FEWEST_BUNDLES).clip(1)
    return sizes.astype(np.intp)


def pairings_of_groups(
    groups: Integers, ranks: Integers, resamples: int, alpha: float, rng: np.random.Generator
) -> StratifiedPairings:
    """Let y's whole groups trade places with others of their size, if that can reach `alpha`."""
    by_size = groups_by_size(groups, ranks, rng)
    strata = [rng.permutation(each) for each in _matched(by_size)]
    orders = math.prod(math.factorial(min(len(each), 20)) for each in strata)
    if orders < 1 / alpha:
        raise InputError(
            f"The rows form {counted(len(np.unique(groups)), 'group')}, which can trade places in "
            f"only {counted(orders, 'order')}: too few to reject at `alpha` {alpha:g}. Give more "
            "`groups`, or a longer series."
        )
    return StratifiedPairings.of(strata, resamples, rng)


def _matched(by_size: list[Integers]) -> list[Integers]:
    """Match each group of a size of its own with smaller ones, by cutting its last rows."""
    strata, waiting = [], list[Integers]()
    for stratum in by_size[::-1]:
        waiting.append(stratum)
        if (
            sum(map(len, waiting)) >= (2 if len(waiting) == 1 else LEAST_MATCHED)
            or stratum is by_size[0]
        ):
            strata.append(np.vstack([each[:, : stratum.shape[1]] for each in waiting]))
            waiting = []
    return [each for each in strata[::-1] if len(each) > 1]


def groups_by_size(groups: Integers, ranks: Integers, rng: np.random.Generator) -> list[Integers]:
    """Return a stratum for each size of group. `groups` (n,) numbers each row's group from 0.

    The rows of a group are in the order of their `ranks`, and the groups in random order.
    """
    groups = rng.permutation(int(groups.max()) + 1)[groups]
    sizes = np.bincount(groups)[groups]
    order = np.lexsort((ranks, groups, sizes))
    found, starts = np.unique(sizes[order], return_index=True)
    parts = np.split(order, starts[1:])
    return [rows.reshape(-1, size) for size, rows in zip(found, parts, strict=True)]


def _strata_by_counts(rows: Integers) -> tuple[Integers, Integers]:
    """Put groups with the same row counts into strata, whose groups share one permutation.

    `rows` (samples, groups) counts each group's rows. Return each group's stratum, and the
    (samples, strata) row counts of one group of each stratum.
    """
    patterns = rows[0]
    for own in rows[1:]:
        _, patterns = np.unique(patterns * (own.max() + 1) + own, return_inverse=True)
    batches = occurrence_index(patterns) // max(1, len(patterns) // TARGET_BLOCKS)
    _, first, strata = np.unique(
        patterns * (batches.max() + 1) + batches, return_index=True, return_inverse=True
    )
    return strata, rows[:, first]
