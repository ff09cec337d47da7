"""The pooled rows and their permuted labels, which all families of statistics share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Pooled
from kerntest.auto.features.landmarks import reference_count
from kerntest.auto.two_sample._subsample import Subsample
from kerntest.auto.units import Units
from kerntest.auto.units.design_effect import excess_variances
from kerntest.auto.units.pairs import Pairs
from kerntest.auto.units.repeats import Repeats
from kerntest.errors import InputError
from kerntest.resampling.blocks import Blocks, Labels
from kerntest.resampling.groups import blocks_of_groups
from kerntest.resampling.pairs import blocks_of_pairs
from kerntest.resampling.rows import blocks_of_rows
from kerntest.resampling.series import SeriesLabels

#: A few rows with this many times more columns were probably meant the other way round.
SIDEWAYS = 20


@dataclass(frozen=True, eq=False)
class Permutations:
    """The tested `rows`, in the order of the blocks whose labels are permuted.

    Two samples make one of the `comparisons`. Several make one each, against the rest, and the y
    of `rows` holds all but the first. `reference` holds some rows, drawn without regard to their
    sample. `all_rows` are in their first order, copies too; `repeats` refers to those, and `sizes`
    counts them by sample. `bandwidths` are the user's own.
    """

    rows: Pooled
    comparisons: Sequence[Labels]
    reference: Array
    all_rows: Pooled
    sizes: Integers
    repeats: Repeats
    pairs: Pairs | None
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
        sizes: Integers | None = None,
    ) -> Self:
        """Give `sizes` to compare each of so many samples with the rest."""
        rows, are_two = units.of_samples(all_rows), sizes is None
        sizes = np.array([len(all_rows.x), len(all_rows.y)]) if sizes is None else sizes
        ends = sizes.cumsum() if units.kept is None else units.kept.searchsorted(sizes.cumsum())
        counts = np.diff(ends, prepend=0)

        def drawn(blocks: Blocks) -> list[Labels]:
            if are_two:
                return [Labels.draw(blocks, resamples, rng)]
            _check_compared(blocks)
            return Labels.of_each_sample(blocks, resamples, rng)

        if units.stretches:
            rows = Pooled(*(each.reordered(each.stored_order()) for each in (rows.x, rows.y)))
            comparisons: list[Labels] = [SeriesLabels.of(counts, units.stretches, resamples, rng)]
        elif units.groups is None:
            comparisons = drawn(blocks_of_rows(*counts.tolist()))
        elif (pairs := units.pairs) and pairs.are_all:
            blocks, order = blocks_of_pairs(pairs.units, rng)
            rows = Pooled(
                replace(rows.x, order=pairs.x[order]), replace(rows.y, order=pairs.y[order])
            )
            comparisons = drawn(blocks)
        else:
            blocks, orders = blocks_of_groups(np.split(units.groups, ends[:-1]), rng)
            order = np.concatenate(orders) + (ends - counts).repeat(counts)
            rows = Pooled(rows.x.reordered(orders[0]), rows.y.reordered(order[ends[0] :] - ends[0]))
            excesses = excess_variances(rows, units.groups[order], found := drawn(blocks))
            comparisons = list(map(Labels.deflated, found, excesses))
        reference = rows.draw(reference_count(len(rows), rows.width), rng)
        subsample = Subsample.of(rows, _typical(comparisons, sizes).blocks, rng)
        return cls(
            rows,
            comparisons,
            reference,
            all_rows,
            sizes,
            repeats,
            units.pairs,
            bandwidths,
            subsample,
        )

    @property
    def labels(self) -> Labels:
        """The only comparison, or that of a sample of middling size."""
        return _typical(self.comparisons, self.sizes)

    @cached_property
    def rests(self) -> Array:
        """x's share in each comparison. With these weights, squared contrasts add up to χ²."""
        return np.array([each.blocks.share(each.blocks.sizes) for each in self.comparisons])

    @cached_property
    def least_pvalue(self) -> float:
        """That of all permutations. Random ones could fall below it by chance."""
        return min(each.blocks.least_pvalue() for each in self.comparisons)

    def too_few(self, alpha: float) -> tuple[str, ...]:
        """Say so if no data could make the test reject, and refuse rows that lie on their side."""
        if (least := self.least_pvalue) <= alpha:
            return ()
        units = "pairs" if self.pairs else "groups or blocks" if self.blocks.grouped else "rows"
        sentence = f"The samples have too few {units} for a p-value below about {least:.2g}."
        if self.rows.width > SIDEWAYS * len(self.rows):
            raise InputError(
                f"{sentence} They have {len(self.rows)} rows of {self.rows.width:,} columns in "
                "all. If a row is a chain or a variable, reshape them so that each draw is a row."
            )
        return (
            ()
            if self.comparisons[2:]
            else (f"{sentence} So the test could not have found any difference.",)
        )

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


def _typical(comparisons: Sequence[Labels], sizes: Integers) -> Labels:
    return comparisons[int(sizes.argsort(kind="stable")[len(sizes) // 2]) % len(comparisons)]


def _check_compared(blocks: Blocks) -> None:
    for sample in range(blocks.samples[-1] + 1):
        if not replace(blocks, told=sample).compared.any():
            raise InputError(
                "Of the `groups`, one sample has only its own, while all others span samples. No "
                "permutation can compare it with those. Compare it with one other at a time."
            )
