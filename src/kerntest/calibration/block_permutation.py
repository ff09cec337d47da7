"""Block permutation of two samples' labels, at a cost that does not grow with the rows.

The shuffled rows are cut into blocks, and labels are permuted among blocks of equal size within a
stratum. These permutations form a subgroup of all permutations, so the test stays exact. The
statistic still uses every row, and a few hundred blocks estimate its null distribution about as
well as permuting single rows would.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Mask
from kerntest.errors import InputError

#: Rows are cut into at least this many blocks, an eighth of them in the smaller sample.
TARGET_BLOCKS = 256
#: The larger sample has up to this many times more blocks. Its other rows are not permuted.
IMBALANCE = 16


@dataclass(frozen=True)
class Blocks:
    """Blocks of consecutive rows, whose sample labels are permuted within strata.

    Each field has shape (blocks,), with x's blocks first. A block that is not `permutable` holds
    leftover rows, and keeps its label.
    """

    sizes: Integers
    in_x: Mask
    strata: Integers
    permutable: Mask

    @classmethod
    def of_rows(cls, x_rows: int, y_rows: int) -> Self:
        """Cut independent rows into equal blocks, and one more for each sample's leftover rows."""
        [size], counts = _block_sizes(np.array([[x_rows], [y_rows]]))
        blocks = []
        for in_x, rows, [full_blocks] in zip((True, False), (x_rows, y_rows), counts, strict=True):
            blocks += [(size, in_x, 0, True)] * full_blocks
            blocks.append((rows - full_blocks * size, in_x, 0, False))
        return cls(*map(np.array, zip(*(block for block in blocks if block[0]), strict=True)))

    @classmethod
    def of_groups(
        cls, x_groups: Integers, y_groups: Integers, rng: np.random.Generator
    ) -> tuple[Self, list[Integers]]:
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
            indices = [_occurrence_index(each) for each in groups]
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
        size, counts = _block_sizes(items)
        most, parts, orders = counts.max(), [], []
        for sample, (stratum, index, full) in enumerate(zip(strata, indices, counts, strict=True)):
            keys = stratum * (most + 1) + np.minimum(index // size[stratum], full[stratum])
            found, sizes = np.unique(keys, return_counts=True)
            own, number = np.divmod(found, most + 1)
            parts.append((sizes, np.full(len(sizes), sample == 0), own, number < full[own]))
            orders.append(keys.argsort(kind="stable"))
        return cls(*map(np.concatenate, zip(*parts, strict=True))), orders

    def contrasts(self, count: int, rng: np.random.Generator) -> Array:
        """Return the (1 + count, blocks) contrasts of the observed and of `count` permuted labels.

        An entry is the weight of each row in that block. Over the rows, the weights sum to 0 in
        each stratum, and their squares sum to 1.
        """
        weights = np.tile(self.in_x.astype(np.float64), (1 + count, 1))
        by_stratum = self.strata.argsort(kind="stable")
        for members in np.split(by_stratum, np.bincount(self.strata).cumsum()[:-1]):
            permuted, sizes = members[self.permutable[members]], self.sizes[members]
            weights[1:, permuted] = rng.permuted(weights[1:, permuted], axis=1)
            weights[:, members] -= (weights[:, members] @ sizes / sizes.sum())[:, None]
        weights /= np.sqrt(weights**2 @ self.sizes)[:, None]
        return weights

    def share(self, sizes: Integers) -> float:
        """Return x's mean share of the rows over all permutations, if the blocks have `sizes`."""
        moving = np.bincount(self.strata, self.permutable).clip(1)
        chances = (np.bincount(self.strata, self.permutable & self.in_x) / moving)[self.strata]
        return float(np.where(self.permutable, chances, self.in_x) @ sizes / sizes.sum())

    def folds(self) -> Integers:
        """Return each block's fold for cross-fitting: 0 and 1 in turn, within each sample."""
        folds: Integers = _occurrence_index(self.in_x.astype(np.intp)) % 2
        return folds

    def mean_difference(self, chosen: Mask) -> Array:
        """Return (blocks,) row weights that give x's mean minus y's, over the `chosen` blocks."""
        x_rows, y_rows = (int(self.sizes[chosen & own].sum()) for own in (self.in_x, ~self.in_x))
        return np.where(chosen, np.where(self.in_x, 1 / max(x_rows, 1), -1 / max(y_rows, 1)), 0.0)


def _block_sizes(items: Integers) -> tuple[Integers, Integers]:
    """Return the block size (strata,) and the numbers of permutable blocks (2, strata).

    `items` (2, strata) counts each sample's rows, or its groups if those are permuted whole.
    """
    wanted, fewer = max(2, TARGET_BLOCKS // items.shape[1]), items.min(axis=0)
    in_smaller = max(1, wanted // 8)
    size = np.minimum(fewer // in_smaller, items.sum(axis=0) // wanted).clip(1)
    return size, np.minimum(items // size, IMBALANCE * np.maximum(fewer // size, in_smaller))


def _strata_by_counts(rows: Integers) -> tuple[Integers, Integers]:
    """Put groups with the same row counts into strata, whose groups share one permutation.

    `rows` (2, groups) counts each group's rows in x and in y. Return each group's stratum, and the
    (2, strata) row counts of one group of each stratum.
    """
    _, count_pairs = np.unique(rows[0] * (rows[1].max() + 1) + rows[1], return_inverse=True)
    batches = _occurrence_index(count_pairs) // max(1, len(count_pairs) // TARGET_BLOCKS)
    _, first, strata = np.unique(
        count_pairs * (batches.max() + 1) + batches, return_index=True, return_inverse=True
    )
    return strata, rows[:, first]


def _occurrence_index(values: Integers) -> Integers:
    """Return, for each entry, how many earlier entries have the same value."""
    order, counts = values.argsort(kind="stable"), np.bincount(values)
    indices = np.empty_like(order)
    indices[order] = np.arange(len(values)) - np.repeat(counts.cumsum() - counts, counts)
    return indices
