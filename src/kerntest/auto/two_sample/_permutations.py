"""The pooled rows and their permuted labels, which all families of statistics share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Pooled
from kerntest.auto.features.landmarks import reference_count
from kerntest.auto.two_sample._subsample import Subsample
from kerntest.auto.units import Units
from kerntest.auto.units.design_effect import excess_variance
from kerntest.auto.units.repeats import Repeats
from kerntest.resampling.blocks import Blocks, Labels
from kerntest.resampling.groups import blocks_of_groups
from kerntest.resampling.rows import blocks_of_rows
from kerntest.resampling.series import SeriesLabels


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
    subsample: Subsample

    @classmethod
    def draw(
        cls,
        all_rows: Pooled,
        repeats: Repeats,
        units: Units,
        resamples: int,
        rng: np.random.Generator,
        bandwidths: Array | None = None,
    ) -> Self:
        rows = units.of_samples(all_rows)
        if units.stretches:
            rows = Pooled(*(each.reordered(each.stored_order()) for each in (rows.x, rows.y)))
            sizes = np.array([len(rows.x), len(rows.y)])
            labels: Labels = SeriesLabels.of(sizes, units.stretches, resamples, rng)
        elif units.groups is None:
            labels = Labels.draw(blocks_of_rows(len(rows.x), len(rows.y)), resamples, rng)
        else:
            groups = np.split(units.groups, [len(rows.x)])
            blocks, orders = blocks_of_groups(groups[0], groups[1], rng)
            rows = Pooled(rows.x.reordered(orders[0]), rows.y.reordered(orders[1]))
            labels = Labels.draw(blocks, resamples, rng)
            arranged = np.append(groups[0][orders[0]], groups[1][orders[1]])
            labels = labels.deflated(excess_variance(rows, arranged, labels))
        reference = rows.draw(reference_count(len(rows), rows.width), rng)
        subsample = Subsample.of(rows, labels.blocks, rng)
        return cls(rows, labels, reference, all_rows, repeats, bandwidths, subsample)

    @property
    def compares_rows(self) -> bool:
        """Whether a feature may depend on how near other rows lie, as a group's own rows do."""
        return not (self.blocks.grouped and self.blocks.strata.min() == 0)

    @property
    def blocks(self) -> Blocks:
        return self.labels.blocks

    @cached_property
    def varying(self) -> int:
        """How many features vary, at least 1. Constant ones get no share of any prior."""
        return max(1, int(np.count_nonzero(np.ptp(self.reference, axis=0))))

    @cached_property
    def stored_blocks(self) -> tuple[Integers, Integers]:
        """The block of each stored row of x and of y, and −1 for a row that is not tested."""
        numbers = np.arange(len(self.blocks.sizes), dtype=np.int32).repeat(self.blocks.sizes)
        x, y = self.rows.x, self.rows.y
        stored = np.full(len(x.values), -1, np.int32), np.full(len(y.values), -1, np.int32)
        for rows, own, blocks in zip((x, y), np.split(numbers, [len(x)]), stored, strict=True):
            blocks[slice(None) if rows.order is None else rows.order] = own
        return stored
