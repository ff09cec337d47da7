"""Bayes factors for how the rows of a cell split between two samples.

A cell is any set of rows that was chosen without their labels. Under the null hypothesis, x's count
in it is about binomial. Under the alternative, the odds that a row is x's are multiplied by one of
`ODDS_RATIOS`, which include a cell that belongs to one sample alone.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.auto.bayes_factors import log_sum_exp

#: Each also stands for its inverse, and has the prior probability that follows it.
ODDS_RATIOS = {1e9: 0.35, 12.0: 0.15, 4.0: 0.2, 2.0: 0.2, 1.35: 0.1}
#: The sizes of cells whose Bayes factors are tabulated. Others are rescaled to the next below.
SIZES = np.array([*range(1, 33), 40, 48, 64, 80, 96, 128, 192, 256])
#: Counts are left alone if their variance over the resamples is up to this times the binomial's.
USUAL_DISPERSION = 1.3
#: Tabulated log Bayes factors stop here, which chance never reaches, so that sums fit in float32.
CAP = 60


def log_bayes_factors(in_x: Array | Integers, sizes: Array | Integers, share: float) -> Array:
    """Return the log Bayes factors of `in_x` rows of x in cells of `sizes`, elementwise.

    `share` is x's share of all rows.
    """
    ratios, priors = np.array(list(ODDS_RATIOS)), np.array(list(ODDS_RATIOS.values()))
    ratios, priors = np.append(ratios, 1 / ratios), np.tile(priors / 2, 2)
    terms = in_x[..., None] * np.log(ratios) - sizes[..., None] * np.log1p(share * (ratios - 1))
    return log_sum_exp(terms + np.log(priors))


@dataclass(frozen=True, eq=False)
class Lookup:
    """Where x's count in each cell has its Bayes factor in `table`.

    The place is the count times `scales` plus `offsets`, within `first` and `last`.
    """

    table: Array
    scales: Array
    offsets: Array
    first: Array
    last: Array

    @classmethod
    def of(cls, sizes: Array, share: float, mean: Array, variance: Array) -> Self:
        """Take the `mean` and `variance` of x's counts over all permutations.

        A count that varies more than a binomial one, as when related rows move together, is taken
        for that of a smaller cell.
        """
        dispersion = (variance / (USUAL_DISPERSION * share * (1 - share) * sizes)).clip(1)
        index = (SIZES.searchsorted(np.rint(sizes / dispersion), "right") - 1).clip(0)
        table, starts = _table(share)
        first, size = starts[index], SIZES[index]
        scales = np.sqrt(size / (sizes * dispersion))
        offsets = first + share * size + 0.5 - mean * scales
        return cls(table, *np.array([scales, offsets, first, first + size], np.float32)[..., None])

    def __call__(self, in_x: Array, part: slice) -> Array:
        """Return the Bayes factors of some cells' (part, resamples) counts, which it overwrites."""
        in_x *= self.scales[part]
        in_x += self.offsets[part]
        np.minimum(np.maximum(in_x, self.first[part], out=in_x), self.last[part], out=in_x)
        factors: Array = self.table.take(in_x.astype(np.intp), mode="wrap")
        return factors


def fewest_rows(share: float) -> int:
    """Return the size below which a cell says little, even if the smaller sample has all of it."""
    return max(2, int(np.ceil(5 / _bits_per_row(share) - 0.1)))


def benefit_of_prior(sizes: Array | Integers, share: float) -> Array:
    """Rate how much prior weight helps a cell. A tiny one is hopeless, and a large one can do
    without, so neither should take the level from other statistics."""
    bits = sizes * _bits_per_row(share)
    need: Array = np.interp(bits, [5, 7, 12, 20, 40], [0.02, 1, 1, 0.1, 0.01])
    return need


def _bits_per_row(share: float) -> float:
    """Return the most evidence that one row of a cell can give."""
    return float(-np.log2(min(share, 1 - share)))


@lru_cache(maxsize=8)
def _table(share: float) -> tuple[Array, Integers]:
    """Return the Bayes factors of all counts of all `SIZES`, and where each size starts."""
    in_x = np.concatenate([np.arange(size + 1) for size in SIZES])
    factors = log_bayes_factors(in_x, SIZES.repeat(SIZES + 1), share)
    return np.exp(factors.clip(-CAP, CAP), dtype=np.float32), np.cumsum(SIZES + 1) - SIZES - 1
