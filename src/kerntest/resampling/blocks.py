"""Block permutation of samples' labels, at a cost that does not grow with the rows.

The shuffled rows are cut into blocks, and labels are permuted among blocks of equal size within a
stratum. These permutations form a subgroup of all permutations, so the test stays exact. The
statistic still uses every row, and a few hundred blocks estimate its null distribution about as
well as permuting single rows would.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Mask

#: Rows are cut into about this many blocks or more, an eighth of them in the smaller sample.
TARGET_BLOCKS = 256
#: The larger sample has up to this many times more blocks. Its other rows are not permuted.
IMBALANCE = 16
SINGLE_PRECISION_BLOCKS = 100
PACKING = 2**12


@dataclass(frozen=True)
class Blocks:
    """Blocks of consecutive rows, whose sample labels are permuted within strata.

    Each array has shape (blocks,), with the `samples` in turn. A block that is not `permutable`
    holds leftover rows, and keeps its label.
    """

    sizes: Integers
    samples: Integers
    strata: Integers
    permutable: Mask
    #: Whether the rows of a block may depend on each other.
    grouped: bool = False
    #: The sample that is y. All others together are x.
    told: int = 1

    @cached_property
    def in_x(self) -> Mask:
        return np.asarray(self.samples != self.told)

    @cached_property
    def compared(self) -> Mask:
        """Of several samples, the blocks of the strata that hold both x and y. Of two, all."""
        if self.samples[-1] < 2:
            return np.ones(len(self.sizes), bool)
        x, y = (np.isin(self.strata, self.strata[own]) for own in (self.in_x, ~self.in_x))
        return np.asarray(x & y)

    @cached_property
    def is_even(self) -> bool:
        """Whether every permutation gives x equally many rows."""
        strata, sizes = self.strata[self.permutable], self.sizes[self.permutable]
        return len(np.unique(strata * (sizes.max() + 1) + sizes)) == len(np.unique(strata))

    def members(self) -> list[Integers]:
        """Return the blocks of each stratum."""
        order = self.strata.argsort(kind="stable")
        return np.split(order, 1 + np.flatnonzero(np.diff(self.strata[order])))

    def least_pvalue(self) -> float:
        """Return the share of the permutations that repeat the samples, or merely swap them."""
        moving, of_x = (
            np.bincount(self.strata, own).astype(int).tolist()
            for own in (self.permutable, self.permutable & self.in_x)
        )
        swaps = all(count == 2 * own for count, own in zip(moving, of_x, strict=True))
        return min(1.0, (1 + swaps) / math.prod(map(math.comb, moving, of_x)))

    def moments(self, counts: Array) -> tuple[Array, Array]:
        """Return the mean and variance over the permutations of x's part of (blocks, k) counts."""
        mean, variance = (self.in_x & ~self.permutable) @ counts, np.zeros(counts.shape[1])
        for members in self.members():
            if len(moving := members[self.permutable[members]]) > 1:
                own, chance = counts[moving].astype(float), self.in_x[moving].mean()
                total, squares = own.sum(axis=0), np.einsum("ij,ij->j", own, own)
                mean = mean + chance * total
                variance += chance * (1 - chance) * (len(own) * squares - total**2) / (len(own) - 1)
        return mean, variance

    def share(self, sizes: Integers) -> float:
        """Return x's mean share of the rows over all permutations, if the blocks have `sizes`."""
        moving = np.bincount(self.strata, self.permutable).clip(1)
        chances = (np.bincount(self.strata, self.permutable & self.in_x) / moving)[self.strata]
        return float(np.where(self.permutable, chances, self.in_x) @ sizes / sizes.sum())

    def folds(self) -> Integers:
        """Return each block's fold for cross-fitting: 0 and 1 in turn, within each sample."""
        folds: Integers = occurrence_index(self.in_x.astype(np.intp)) % 2
        return folds

    def mean_difference(self, chosen: Mask) -> Array:
        """Return (blocks,) row weights that give x's mean minus y's, over the `chosen` blocks."""
        x_rows, y_rows = (int(self.sizes[chosen & own].sum()) for own in (self.in_x, ~self.in_x))
        return np.where(chosen, np.where(self.in_x, 1 / max(x_rows, 1), -1 / max(y_rows, 1)), 0.0)


@dataclass(frozen=True, eq=False)
class Labels:
    """`Weights` for two samples: (1 + resamples, blocks) `contrasts` of their permuted labels.

    An entry is the weight of each row in that block. Over the rows, the weights sum to 0 in each
    stratum, and their squares sum to 1.
    """

    blocks: Blocks
    contrasts: Array
    #: Whether x's counts follow from the contrasts, since x's own rows would not be comparable.
    by_contrasts: bool = False

    @classmethod
    def draw(cls, blocks: Blocks, resamples: int, rng: np.random.Generator) -> Self:
        in_x = np.tile(blocks.in_x[:, None], 1 + resamples)
        for members in blocks.members():
            moving = members[blocks.permutable[members]]
            if count := int(blocks.in_x[moving].sum()):
                # x gets the blocks of the smallest keys, which is faster than shuffling.
                keys = rng.random((resamples, len(moving)))
                in_x[moving, 1:] = (keys <= np.partition(keys, count - 1)[:, count - 1, None]).T
        return cls.of_sides(blocks, in_x, by_contrasts=not blocks.is_even)

    @classmethod
    def of_each_sample(cls, blocks: Blocks, resamples: int, rng: np.random.Generator) -> list[Self]:
        """Set each sample against the rest, all under the same permutations."""
        samples = np.tile(blocks.samples.astype(np.int16)[:, None], 1 + resamples)
        for members in blocks.members():
            moving = members[blocks.permutable[members]]
            samples[moving, 1:] = rng.permuted(samples[moving, 1:], axis=0)
        by_contrasts = blocks.grouped or bool(blocks.strata.any())
        return [
            cls.of_sides(replace(blocks, told=each), samples != each, by_contrasts=by_contrasts)
            for each in range(blocks.samples[-1] + 1)
        ]

    @classmethod
    def of_sides(cls, blocks: Blocks, in_x: Mask, *, by_contrasts: bool) -> Self:
        """`in_x` has the shape (blocks, 1 + resamples)."""
        shares, squares = np.empty((blocks.strata.max() + 1, in_x.shape[1])), 0.0
        for members in blocks.members():
            share, sizes = shares[blocks.strata[members[0]]], blocks.sizes[members]
            share[:] = np.einsum("i,ij", sizes, in_x[members]) / sizes.sum()
            squares += sizes.sum() * share * (1 - share)
        weights = shares.take(blocks.strata, axis=0)
        np.subtract(in_x, weights, out=weights)
        weights /= np.sqrt(squares)
        return cls(blocks, weights.T, by_contrasts)

    def deflated(self, excess: float) -> Self:
        """Shrink the observed contrast, whose variance is `excess` times that of the resamples."""
        if excess < 1 + 1e-9:
            return self
        contrasts = self.contrasts.copy(order="K")
        contrasts[0] /= np.sqrt(excess)
        return replace(self, contrasts=contrasts, by_contrasts=True)

    def __len__(self) -> int:
        return len(self.contrasts)

    def sums(self, values: Array) -> Array:
        """Give centred `values`, so that single precision loses no digits."""
        # With the resamples along memory, the sums over hypotheses that follow are much faster.
        return (values.T.astype(self.fast.dtype, copy=False) @ self.fast.T).T

    def norms(self, gram: Array) -> Array:
        """Return each contrast's squared norm, given the blocks' centred inner products."""
        return np.asarray(np.einsum("ij,ij->i", self.sums(gram), self.fast))

    def counts(self, counts: Array, sizes: Integers) -> Array:
        """Return x's (k, 1 + resamples) part of float32 (k, blocks) `counts`, among `sizes` rows.

        `by_contrasts`, it is the count that would have the same z-score at x's usual share.
        """
        if self.by_contrasts:
            share, totals = self.blocks.share(sizes), counts.sum(axis=1, keepdims=True)
            norms = np.sqrt(np.mean(np.square(self.contrasts) @ sizes))
            scale = np.sqrt(sizes.sum() * share * (1 - share)) / norms
            found = share * totals + scale * self.sums((counts - totals * sizes / sizes.sum()).T).T
            return np.asarray(found.clip(0, totals), np.float32)
        if counts.sum(axis=1).max() >= PACKING:
            return counts @ self.in_x.T
        # Two small counts fit in one float32, which halves the product.
        half = len(counts) // 2
        packed, found = counts[half:].copy(), np.empty((len(counts), len(self)), np.float32)
        packed[:half] += PACKING * counts[:half]
        np.matmul(packed, self.in_x.T, out=found[half:])
        np.floor(found[half : 2 * half] * (1 / PACKING), out=found[:half])
        found[half : 2 * half] -= PACKING * found[:half]
        return found

    @cached_property
    def fast(self) -> Array:
        """The contrasts in single precision, unless sums may nearly cancel or resamples tie."""
        exact = self.blocks.grouped or len(self.blocks.sizes) < SINGLE_PRECISION_BLOCKS
        return self.contrasts if exact else self.contrasts.astype(np.float32)

    @cached_property
    def in_x(self) -> Array:
        """Of the contrasts' shape: 1 where a block is x's, and 0 where it is y's."""
        return (self.contrasts > 0).astype(np.float32)


def block_sizes(items: Integers) -> tuple[Integers, Integers]:
    """Return the block size (strata,) and the numbers of permutable blocks (samples, strata).

    `items` (samples, strata) counts each sample's rows, or its groups if those are permuted whole.
    """
    wanted = max(2, TARGET_BLOCKS // items.shape[1])
    fewer = items.min(axis=0, where=items > 0, initial=items.max())
    in_smaller = max(1, wanted // 8)
    size = np.minimum(fewer // in_smaller, (items.sum(axis=0) + wanted // 4) // wanted).clip(1)
    return size, np.minimum(items // size, IMBALANCE * np.maximum(fewer // size, in_smaller))


def layers(items: Integers) -> tuple[Integers, Integers, Integers]:
    """Deal (samples,) `items` into strata. Return what each takes, and then as `block_sizes` does.

    A small sample needs small blocks, of which the large ones would make too many. So those give
    the first stratum only a part, and meet again in the next, in larger blocks.
    """
    if len(items) == 2 or not items.any():
        return items[:, None], *block_sizes(items[:, None])
    least, ratio = max(8, 64 // len(items)), max(4, 32 // len(items))
    left, found = items.copy(), []
    while left.any():
        fewest = int(left[left > 0].min())
        size = max(1, min(fewest // least, (left.sum() + TARGET_BLOCKS // 4) // TARGET_BLOCKS))
        most = ratio * max(fewest // size, least)
        taken = np.where(left // size <= 2 * most, left, most * size)
        found.append((taken, size, taken // size * (np.count_nonzero(left) > 1)))
        left = left - taken
    taken, sizes, counts = map(np.array, zip(*found, strict=True))
    return taken.T, sizes, counts.T


def occurrence_index(values: Integers) -> Integers:
    """Return, for each entry, how many earlier entries have the same value."""
    order, counts = values.argsort(kind="stable"), np.bincount(values)
    indices = np.empty_like(order)
    indices[order] = np.arange(len(values)) - np.repeat(counts.cumsum() - counts, counts)
    return indices
