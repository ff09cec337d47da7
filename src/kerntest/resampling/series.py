"""The scheme for two series: blocks trade labels with those at the same place in the other series.

What both samples do at the same place, as two tables in one sort order or two years with the same
seasons do, then cancels. Blocks are short, which keeps the power where rows have little memory.
Each feature's observed contrast is then limited to what a t-test over the places supports. Where
neighbouring places are alike, that test takes its variance from the lowest frequencies alone
(Lazarus, Lewis, Stock and Watson, 2018).
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.resampling.blocks import IMBALANCE, Blocks, Labels

FEWEST_PLACES, MOST_PLACES = 24, 64
FEWEST_FREQUENCIES = 8
#: A feature has a longer memory than a block if its neighbouring places correlate more than this.
ALIKE = 0.1


@dataclass(frozen=True, eq=False)
class SeriesLabels(Labels):
    """`Labels` whose strata are places in time. Up to so many `frequencies` show no memory."""

    frequencies: int = 0

    @classmethod
    def of(cls, rows: Integers, stretches: int, resamples: int, rng: np.random.Generator) -> Self:
        """Take samples of `rows` (2,) rows in their order, with nearly independent `stretches`."""
        per_place = np.rint(rows / rows.min()).clip(1, IMBALANCE).astype(np.intp)
        places = min(max(stretches, FEWEST_PLACES), MOST_PLACES, (rows // per_place).min())
        counts = places * per_place
        sizes = [np.diff(np.arange(b + 1) * n // b) for n, b in zip(rows, counts, strict=True)]
        strata = np.concatenate([np.arange(count) * places // count for count in counts])
        samples, every = np.arange(2).repeat(counts), np.ones(len(strata), bool)
        blocks = Blocks(np.concatenate(sizes), samples, strata, every, grouped=True)
        frequencies = min(max(3 * stretches // 2, FEWEST_FREQUENCIES), places - 1)
        return cls(blocks, Labels.draw(blocks, resamples, rng).contrasts, True, frequencies)

    def sums(self, values: Array) -> Array:
        values = values.astype(float, copy=False)
        found, power = super().sums(values), np.square(self._spectrum @ values)
        lagged = np.cos(np.pi * np.arange(1, len(power) + 1) / (len(power) + 1)) @ power
        is_slow = lagged > ALIKE * power.sum(axis=0)
        freedom = np.where(is_slow, self.frequencies, len(power))
        variances = np.where(is_slow, power[: self.frequencies].mean(axis=0), power.mean(axis=0))
        # Sorting hides from the places how independent rows would vary: by the blocks' own spread.
        sizes = self.blocks.sizes
        total = variances + 1 / sizes @ np.square(values) / sizes.sum() + 1e-100
        freedom = freedom * np.square(total / (variances + 1e-3 * total))  # Satterthwaite
        # Wallace's approximation to the normal quantile of t.
        z = np.sqrt((freedom - 0.5) * np.log1p(found[0] ** 2 / (freedom * total)))
        limits = z * found[1:].std(axis=0)
        found[0] = found[0].clip(-limits, limits)
        return found

    def norms(self, gram: Array) -> Array:
        variances, directions = np.linalg.eigh(gram)
        embedded = self.sums(directions * np.sqrt(variances.clip(0)))
        return np.asarray(np.vecdot(embedded, embedded))

    @cached_property
    def _spectrum(self) -> Array:
        """The (places − 1, blocks) cosine transform of the observed contrast's parts."""
        places = int(self.blocks.strata.max()) + 1
        angles = np.outer(np.arange(1, places), self.blocks.strata + 0.5) * np.pi / places
        return np.asarray(np.sqrt(2) * np.cos(angles) * self.contrasts[0])
