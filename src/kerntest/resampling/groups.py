"""The schemes for rows that belong together in groups, such as one person's visits."""

import math

import numpy as np

from kerntest.arrays import Integers
from kerntest.errors import InputError
from kerntest.inputs.notices import counted
from kerntest.resampling.blocks import TARGET_BLOCKS, Blocks, block_sizes, occurrence_index
from kerntest.resampling.strata import StratifiedPairings

FEWEST_BUNDLES = 8
#: Groups that are cut to a common size are matched so many at a time.
LEAST_MATCHED = 5


def blocks_of_groups(
    x_groups: Integers, y_groups: Integers, rng: np.random.Generator
) -> tuple[Blocks, list[Integers]]:
    """Return blocks for grouped rows, and the row order that they assume for each sample.

    `x_groups` (n,) and `y_groups` (m,) number each row's group from 0. In a group with rows in both
    samples, labels are permuted among its rows. The other groups are permuted whole, in stratum 0.
    """
    count = int(max(x_groups.max(), y_groups.max())) + 1
    renumbered = rng.permutation(count)
    groups = [renumbered[x_groups], renumbered[y_groups]]
    rows = np.array([np.bincount(each, minlength=count) for each in groups])
    in_both, stratum_of = rows.min(axis=0) > 0, np.zeros(count, np.intp)
    alone = (rows > 0) & ~in_both
    bundled = _bundle_sizes(rows * alone)
    items = -(-alone.sum(axis=1, keepdims=True) // bundled[:, None])
    if in_both.any():
        strata_in_both, rows_in_both = _strata_by_counts(rows[:, in_both])
        stratum_of[in_both], items = 1 + strata_in_both, np.hstack([items, rows_in_both])
    elif items.min() < 2:
        raise InputError(
            "`groups` puts a whole sample in one group, which is one observation. A test needs "
            "several groups in each sample."
        )
    strata = [stratum_of[each] for each in groups]
    indices = [
        np.where(in_both[each], occurrence_index(each), (own.cumsum() - 1)[each] // bundle)
        for each, own, bundle in zip(groups, alone, bundled, strict=True)
    ]
    size, counts = block_sizes(items)
    size[0], counts[:, 0] = (each[..., 0] for each in block_sizes(items[:, :1]))
    most, parts, orders = counts.max(), [], list[Integers]()
    for sample, (stratum, index, full) in enumerate(zip(strata, indices, counts, strict=True)):
        keys = stratum * (most + 1) + np.minimum(index // size[stratum], full[stratum])
        found, sizes = np.unique(keys, return_counts=True)
        own, number = np.divmod(found, most + 1)
        parts.append((sizes, np.full(len(sizes), sample == 0), own, number < full[own]))
        orders.append(np.lexsort((groups[sample], keys)))
    sizes, in_x, own, permutable = map(np.concatenate, zip(*parts, strict=True))
    return Blocks(sizes, in_x, own, permutable, grouped=True), orders


def _bundle_sizes(rows: Integers) -> Integers:
    """Return how many of each sample's groups make one unit, so that units have like sizes.

    `rows` (2, groups) counts each group's rows. If they are independent, such units are all alike.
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

    `rows` (2, groups) counts each group's rows in x and in y. Return each group's stratum, and the
    (2, strata) row counts of one group of each stratum.
    """
    _, count_pairs = np.unique(rows[0] * (rows[1].max() + 1) + rows[1], return_inverse=True)
    batches = occurrence_index(count_pairs) // max(1, len(count_pairs) // TARGET_BLOCKS)
    _, first, strata = np.unique(
        count_pairs * (batches.max() + 1) + batches, return_index=True, return_inverse=True
    )
    return strata, rows[:, first]
