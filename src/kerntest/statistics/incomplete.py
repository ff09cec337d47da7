"""Incomplete U-statistics and their wild bootstrap, at a cost that does not grow with B.

A resample is the mean of εᵢεⱼh(i, j) over the design, for random signs ε. Give item i a random
code cᵢ of m bits, and let resample b use εᵢ = (−1)^⟨b, cᵢ⟩. Then εᵢεⱼ depends only on cᵢ ⊕ cⱼ. So
one pass sums h into 2^m bins by that value, and a Walsh–Hadamard transform of the bins gives all
2^m resamples; b = 0 is the statistic itself.

Each resample has independent uniform signs, and any two resamples are independent. The sign
vectors form a group, so a test on a random subset of them is exact wherever flipping signs is.
"""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.errors import InputError
from kerntest.parallel import in_order
from kerntest.statistics.pairs import PairFunction
from kerntest.statistics.tiles import Tile, design_size, tiles


@dataclass(frozen=True, eq=False)
class Signs:
    """Each item's code, below `size`, and the `chosen` resamples b, with 0 first."""

    codes: Integers
    chosen: Integers
    size: int

    @classmethod
    def draw(cls, items: int, resamples: int, rng: np.random.Generator) -> Self:
        size = 2 << int(resamples).bit_length()
        chosen = 1 + rng.choice(size - 1, resamples, replace=False)
        return cls(rng.integers(size, size=items), np.append(0, chosen), size)

    def sums(self, binned: Array) -> Array:
        """Turn (size, k) sums by code into the resamples' (1 + resamples, k) signed sums."""
        done = 1
        while done < self.size:  # the Walsh–Hadamard transform, four bits of the code at a time
            order = min(16, self.size // done)
            binned = _hadamard(order).astype(binned.dtype) @ binned.reshape(done, order, -1)
            done *= order
        return binned.reshape(self.size, -1).take(self.chosen, axis=0)

    def pair_means(self, pairs: PairFunction, superdiagonals: int) -> Array:
        """Return (kernels, 1 + resamples) statistics: the observed ones, then the bootstrapped."""
        size = self.size

        def binned(tile: Tile) -> Array:
            bins = _bins(tile, self.codes, padding=size)
            with np.errstate(all="ignore"):  # padding may overflow; the rest is checked below
                sums = [np.bincount(bins, values, size + 1)[:size] for values in pairs.values(tile)]
            return np.array(sums)

        totals: Array = np.zeros((pairs.kernels, size))
        for sums in in_order(binned, list(tiles(pairs.items, superdiagonals))):
            totals += sums
        if not np.isfinite(totals).all():
            raise InputError(
                "The statistic overflows: the data, `score` or `bandwidths` span too many orders "
                "of magnitude. Remove extreme outliers, or transform the data."
            )
        sums = np.ascontiguousarray(self.sums(totals.T).T)
        return pairs.factor / design_size(pairs.items, superdiagonals) * sums


def wild_bootstrap(
    pairs: PairFunction, superdiagonals: int, resamples: int, rng: np.random.Generator
) -> Array:
    """Return `Signs.pair_means`, under signs of their own."""
    return Signs.draw(pairs.items, resamples, rng).pair_means(pairs, superdiagonals)


def _bins(tile: Tile, codes: Integers, padding: int) -> Integers:
    def padded(span: slice) -> Integers:
        missing = span.stop - max(span.start, min(span.stop, len(codes)))
        return np.append(codes[span], np.full(missing, padding))

    # `padding` is a bit that no code has, and a pair with a missing item always lacks its second.
    firsts = padded(tile.firsts) & (padding - 1)
    bins: Integers = (firsts[:, None] ^ tile.partners(padded(tile.seconds))).ravel()
    return bins.clip(0, padding) if tile.seconds.stop > len(codes) else bins


@cache
def _hadamard(order: int) -> Array:
    indices = np.arange(order)
    signs: Array = 1.0 - 2.0 * (np.bitwise_count(indices[:, None] & indices) % 2)
    return signs
