"""MMD and single-column statistics under block permutations, from sums over each block."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from kerntest.arrays import Array, FeatureMaps, Integers, Pooled
from kerntest.parallel import in_order
from kerntest.statistics import levels
from kerntest.statistics.landmarks import LandmarkKernel
from kerntest.statistics.ranks import ColumnBayesFactors, MixturePrior, null_std

CHUNK_ROWS = 512
#: For this few blocks, building a sparse matrix costs more than it saves.
DENSE_BLOCKS = 4
#: Columns are contrasted a few at a time: this many over the number of resamples.
CHUNK_CONTRASTS = 128_000
#: For a column of categories, the prior probability that its codes' ranks tell the change best.
#: Codes follow frequency, so ranks see a drift towards rare categories.
RANKS_OF_CODES = 0.2
# Statistics are about as large as the features' variance. Below this is rounding error.
ROUNDING = 1e-6


def block_sums(
    rows: Pooled, sizes: Integers, maps: Sequence[FeatureMaps], *, precise: bool = False
) -> list[Array]:
    """Sum features over blocks of `sizes` consecutive rows, in one pass over the rows.

    Return an array (feature maps, blocks, features) for each entry of `maps`. With paired rows, the
    two samples' sums may nearly cancel, and need `precise` (float64) sums, which are slower.
    """
    ends, dtype = sizes.cumsum(), np.float64 if precise else np.float32

    def add_up(start: int) -> tuple[int, list[Array]]:
        chunk = rows[start : start + CHUNK_ROWS]
        first, last = ends.searchsorted([start, start + len(chunk) - 1], "right")
        summing = _summing_matrix((ends[first : last + 1] - start).clip(None, len(chunk)), dtype)
        return first, [np.stack([summing @ layer for layer in each.values(chunk)]) for each in maps]

    totals: list[Array] = []
    for first, parts in in_order(add_up, range(0, len(rows), CHUNK_ROWS)):
        totals = totals or [np.zeros((len(part), len(sizes), part.shape[2])) for part in parts]
        for total, part in zip(totals, parts, strict=True):
            total[:, first : first + part.shape[1]] += part
    return totals


def mmd_statistics(
    kernels: Sequence[LandmarkKernel], sums: Array, sizes: Integers, contrasts: Array
) -> Array:
    """Return the biased MMD², up to a factor, as (kernels, 1 + resamples).

    It is the squared norm of a contrast of the rows in the kernel's feature space. `sums` has shape
    (base kernels, blocks, landmarks), `sizes` (blocks,) and `contrasts` (1 + resamples, blocks).
    """

    def squared_norms(kernel: LandmarkKernel) -> Array:
        kernel_sums = sums[kernel.base]
        if kernel.projection is None:  # the landmarks are the rows themselves
            gram = _centred(_summing_matrix(sizes.cumsum()) @ kernel_sums.T, sizes)
            gram = _centred(gram.T, sizes).astype(contrasts.dtype)
            norms: Array = np.vecdot(contrasts @ gram, contrasts)
        else:
            features = _centred(kernel_sums @ kernel.projection, sizes)
            embedded = contrasts @ features.astype(contrasts.dtype)
            norms = np.vecdot(embedded, embedded)
        return np.where(norms > ROUNDING, norms, 0)

    return np.array(list(in_order(squared_norms, kernels)), float)


@dataclass(frozen=True)
class ColumnTest:
    """The columns' Bayes factors, and their contrasts' null `std`, of shape (columns, features)."""

    bayes_factors: ColumnBayesFactors
    std: Array


def column_test(
    sums: Array, sizes: Integers, contrasts: Array, prior: MixturePrior, counts: Mapping[int, Array]
) -> ColumnTest:
    """Compute each column's Bayes factor under each of `contrasts` (1 + resamples, blocks).

    `sums` (blocks, columns × features) holds the blocks' sums of rank features, and `counts` those
    of each level, for the columns of categories.
    """
    count, bayes_factors, std = prior.shrinkage.shape[1], ColumnBayesFactors(), []
    dtype = contrasts.dtype
    step = count * min(max(CHUNK_CONTRASTS // len(contrasts), 1), 128)
    for start in range(0, sums.shape[1], step):
        contrasted = contrasts @ _centred(sums[:, start : start + step], sizes).astype(dtype)
        contrasted = contrasted.reshape(len(contrasts), -1, count)
        std.append(null_std(contrasted))
        factors = prior.log_bayes_factors(contrasted / std[-1], np.isfinite(std[-1]))
        for column, own in enumerate(factors.T, start=start // count):
            if column in counts:
                by_level = levels.log_bayes_factors(counts[column], contrasts)
                np.logaddexp(
                    own + np.log(RANKS_OF_CODES), by_level + np.log1p(-RANKS_OF_CODES), own
                )
        bayes_factors.add(factors)
    return ColumnTest(bayes_factors, np.concatenate(std))


def _centred(sums: Array, sizes: Integers) -> Array:
    """Centre (blocks, k) sums. No contrast changes, but single precision then loses no digits."""
    return sums - np.outer(sizes, sums.sum(axis=0) / sizes.sum())


def _summing_matrix(ends: Integers, dtype: type[np.floating[Any]] = np.float64) -> Any:
    """Return the (blocks, rows) matrix that sums the blocks that stop at `ends`."""
    count = int(ends[-1])
    if len(ends) <= DENSE_BLOCKS:
        return np.diff(np.arange(count) < np.append(0, ends)[:, None], axis=0).astype(dtype)
    from scipy.sparse import csr_array

    return csr_array((np.ones(count, dtype), np.arange(count), np.append(0, ends)))
