"""The pooled rows and their permuted labels, which all families of statistics share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Pooled
from kerntest.auto.features.landmarks import reference_count
from kerntest.auto.two_sample._repeats import Repeats
from kerntest.auto.two_sample._subsample import Subsample
from kerntest.resampling.blocks import Blocks, Labels
from kerntest.resampling.groups import blocks_of_groups
from kerntest.resampling.rows import blocks_of_rows


@dataclass(frozen=True, eq=False)
class Permutations:
    """The tested `rows`, in the order of the blocks whose `labels` are permuted.

    `reference` holds some of them, drawn without regard to their sample. `all_rows` are in their
    first order, copies too, and `repeats` refers to those. `bandwidths` are the user's own.
    """

    rows: Pooled
    labels: Labels
    reference: Array
    all_rows: Pooled
    repeats: Repeats
    bandwidths: Array | None
    rng: np.random.Generator

    @classmethod
    def draw(
        cls,
        all_rows: Pooled,
        resamples: int,
        rng: np.random.Generator,
        groups: tuple[Integers, Integers] | None = None,
        bandwidths: Array | None = None,
    ) -> Self:
        x, y, repeats = all_rows.x, all_rows.y, Repeats.of(all_rows)
        if groups is None:
            rows = all_rows.without(repeats.copies(len(x), len(y), rng))
            blocks = blocks_of_rows(len(rows.x), len(rows.y))
        else:
            blocks, orders = blocks_of_groups(x.arrange(groups[0]), y.arrange(groups[1]), rng)
            rows = Pooled(x.reordered(orders[0]), y.reordered(orders[1]))
        reference = rows.draw(reference_count(len(rows), x.width), rng)
        labels = Labels.draw(blocks, resamples, rng)
        return cls(rows, labels, reference, all_rows, repeats, bandwidths, rng)

    @property
    def blocks(self) -> Blocks:
        return self.labels.blocks

    @cached_property
    def varying(self) -> int:
        """How many features vary, at least 1. Constant ones get no share of any prior."""
        return max(1, int(np.count_nonzero(np.ptp(self.reference, axis=0))))

    @cached_property
    def subsample(self) -> Subsample:
        return Subsample.of(self.rows, self.blocks, self.rng)

    @cached_property
    def stored_blocks(self) -> tuple[Integers, Integers]:
        """The block of each stored row of x and of y, and −1 for a row that is not tested."""
        numbers = np.arange(len(self.blocks.sizes), dtype=np.int32).repeat(self.blocks.sizes)
        x, y = self.rows.x, self.rows.y
        stored = np.full(len(x.values), -1, np.int32), np.full(len(y.values), -1, np.int32)
        for rows, own, blocks in zip((x, y), np.split(numbers, [len(x)]), stored, strict=True):
            blocks[slice(None) if rows.order is None else rows.order] = own
        return stored
