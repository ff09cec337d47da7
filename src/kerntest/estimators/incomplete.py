"""Incomplete U-statistics and their wild bootstrap, at a cost that does not grow with B.

A resample is the mean of εᵢεⱼh(i, j) over the design, for random signs ε. Under `Signs`, εᵢεⱼ is
the sign of the code cᵢ ⊕ cⱼ, so one pass sums h into bins by that code.
"""

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.errors import InputError
from kerntest.estimators.pairs import PairFunction
from kerntest.estimators.tiles import Tile, design_size, tiles
from kerntest.parallel import in_order
from kerntest.resampling.signs import Signs


def signed_means(pairs: PairFunction, superdiagonals: int, signs: Signs) -> Array:
    """Return (kernels, 1 + resamples) statistics: the observed ones, then the bootstrapped."""
    size = signs.size

    def binned(tile: Tile) -> Array:
        bins = _bins(tile, signs.codes, padding=size)
        with np.errstate(all="ignore"):  # padding may overflow; the rest is checked below
            sums = [np.bincount(bins, values, size + 1)[:size] for values in pairs.values(tile)]
        return np.array(sums)

    totals: Array = np.zeros((pairs.kernels, size))
    for sums in in_order(binned, list(tiles(pairs.items, superdiagonals))):
        totals += sums
    if not np.isfinite(totals).all():
        raise InputError(
            "The statistic overflows: the data, `score` or `bandwidths` span too many orders of "
            "magnitude. Remove extreme outliers, or transform the data."
        )
    sums = np.ascontiguousarray(signs.of_bins(totals.T).T)
    return pairs.factor / design_size(pairs.items, superdiagonals) * sums


def wild_bootstrap(
    pairs: PairFunction, superdiagonals: int, resamples: int, rng: np.random.Generator
) -> Array:
    """Return `signed_means`, under signs of their own."""
    return signed_means(pairs, superdiagonals, Signs.draw(pairs.items, resamples, rng))


def _bins(tile: Tile, codes: Integers, padding: int) -> Integers:
    def padded(span: slice) -> Integers:
        missing = span.stop - max(span.start, min(span.stop, len(codes)))
        return np.append(codes[span], np.full(missing, padding))

    # `padding` is a bit that no code has, and a pair with a missing item always lacks its second.
    firsts = padded(tile.firsts) & (padding - 1)
    bins: Integers = (firsts[:, None] ^ tile.partners(padded(tile.seconds))).ravel()
    return bins.clip(0, padding) if tile.seconds.stop > len(codes) else bins
