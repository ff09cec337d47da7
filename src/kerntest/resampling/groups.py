"""The schemes for rows that belong together in groups, such as one person's visits."""

import math

import numpy as np

from kerntest.arrays import Integers
from kerntest.errors import InputError
from kerntest.inputs.notices import counted
from kerntest.resampling.blocks import TARGET_BLOCKS, Blocks, block_sizes, occurrence_index
from kerntest.resampling.strata import StratifiedPairings


def blocks_of_groups(
    x_groups: Integers, y_groups: Integers, rng: np.random.Generator
) -> tuple[Blocks, list[Integers]]:
    """Return blocks for grouped rows, and the row order that they assume for each sample.

    `x_groups` (n,) and `y_groups` (m,) number each row's group from 0. If every group has rows
    in both samples, labels are permuted within groups. If none has, whole groups are permuted.
    """
    count = int(max(x_groups.max(), y_groups.max())) + 1
    renumbered = rng.permutation(count)
    groups = [renumbered[x_groups], renumbered[y_groups]]
    rows = np.array([np.bincount(each, minlength=count) for each in groups])
    in_both = rows.all(axis=0)
    if in_both.all():
        stratum_of, items = _strata_by_counts(rows)
        strata = [stratum_of[each] for each in groups]
        indices = [occurrence_index(each) for each in groups]
    elif not in_both.any():
        items = np.count_nonzero(rows, axis=1)[:, None]
        if items.min() < 2:
            raise InputError(
                "`groups` puts a whole sample in one group, which is one observation. A test "
                "needs several groups in each sample."
            )
        strata = [np.zeros_like(each) for each in groups]
        indices = [np.unique(each, return_inverse=True)[1] for each in groups]
    else:
        raise InputError(
            f"`groups` has {in_both.sum()} groups with rows in both samples, and "
            f"{(~in_both).sum()} with rows in only one. Labels are permuted within groups "
            "of the first kind, and between whole groups of the second, and no test is exact "
            "for a mixture. Drop one kind; or, if equal labels in `x` and `y` mean different "
            "groups, rename them."
        )
    size, counts = block_sizes(items)
    most, parts, orders = counts.max(), [], []
    for sample, (stratum, index, full) in enumerate(zip(strata, indices, counts, strict=True)):
        keys = stratum * (most + 1) + np.minimum(index // size[stratum], full[stratum])
        found, sizes = np.unique(keys, return_counts=True)
        own, number = np.divmod(found, most + 1)
        parts.append((sizes, np.full(len(sizes), sample == 0), own, number < full[own]))
        orders.append(keys.argsort(kind="stable"))
    sizes, in_x, own, permutable = map(np.concatenate, zip(*parts, strict=True))
    return Blocks(sizes, in_x, own, permutable, grouped=True), orders


def pairings_of_groups(
    groups: Integers, ranks: Integers, resamples: int, alpha: float, rng: np.random.Generator
) -> StratifiedPairings:
    """Let y's whole groups trade places with others of their size, if that can reach `alpha`."""
    by_size = groups_by_size(groups, ranks, rng)
    strata = [each for each in by_size if len(each) > 1]
    orders = math.prod(math.factorial(min(len(each), 20)) for each in strata)
    if orders < 1 / alpha:
        sizes = "" if len(by_size) == 1 else f" of {len(by_size)} sizes"
        raise InputError(
            f"`groups` has {counted(int(groups.max()) + 1, 'group')}{sizes}. An exact test "
            f"permutes whole groups of equal size, which gives {counted(orders, 'order')}: too "
            f"few to reject at `alpha` {alpha:g}. Give more groups, cut them to a common size, "
            "or test one summary of each."
        )
    return StratifiedPairings.of(strata, resamples, rng)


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
