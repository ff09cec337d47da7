"""The pooled rows and their permuted labels, which all families of statistics share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kerntest.arrays import Array, Integers, Pooled
from kerntest.calibration.block_permutation import Blocks
from kerntest.families._subsample import Subsample
from kerntest.statistics.repeats import Repeats

SINGLE_PRECISION_BLOCKS = 100


@dataclass(frozen=True, eq=False)
class Permutations:
    """`rows` in the order of `blocks`, and `contrasts` (1 + resamples, blocks), observed first.

    `reference` holds some of the rows, drawn without regard to their sample. `given` has all rows
    in their first order, copies too, and `repeats` refers to it.
    """

    rows: Pooled
    blocks: Blocks
    contrasts: Array
    reference: Array
    given: Pooled
    repeats: Repeats
    grouped: bool
    rng: np.random.Generator

    @cached_property
    def labels(self) -> Array:
        """Of shape (1 + resamples, blocks): 1 where a block is x's, and 0 where it is y's."""
        return (self.contrasts > 0).astype(np.float32)

    @cached_property
    def fast_contrasts(self) -> Array:
        """In single precision, unless sums may nearly cancel or many permutations tie."""
        exact = self.grouped or len(self.blocks.sizes) < SINGLE_PRECISION_BLOCKS
        return self.contrasts if exact else self.contrasts.astype(np.float32)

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
