"""The MMD of landmark kernels and of single columns, under permutations of units."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from kerntest.arrays import Array, Integers, LayeredFeatures, Pooled
from kerntest.parallel import in_order
from kerntest.statistics.landmarks import LandmarkKernel
from kerntest.statistics.ranks import Changes, ColumnPool, null_deviations

CHUNK_ROWS = 512
CHUNK_COLUMNS = 128
# Statistics are about as large as the features' variance. Below this, they are float32's rounding.
ROUNDING = 1e-6


def unit_sums(
    rows: Pooled, sizes: Integers, maps: Sequence[LayeredFeatures], *, precise: bool = False
) -> list[Array]:
    """Sum each map's values over runs of `sizes` rows, in one pass: (layers, units, values).

    Paired rows may cancel almost wholly, and need `precise` sums, which are slower.
    """
    ends, dtype = sizes.cumsum(), np.float64 if precise else np.float32

    def add_up(start: int) -> tuple[int, list[Array]]:
        chunk = rows[start : start + CHUNK_ROWS]
        first, last = ends.searchsorted([start, start + len(chunk) - 1], "right")
        adder = _adder((ends[first : last + 1] - start).clip(None, len(chunk)), dtype)
        return first, [np.stack([adder @ layer for layer in each.values(chunk)]) for each in maps]

    totals: list[Array] = []
    for first, parts in in_order(add_up, range(0, len(rows), CHUNK_ROWS)):
        totals = totals or [np.zeros((len(part), len(sizes), part.shape[2])) for part in parts]
        for total, part in zip(totals, parts, strict=True):
            total[:, first : first + part.shape[1]] += part
    return totals


def kernel_pool(
    kernels: Sequence[LandmarkKernel], sums: Array, sizes: Integers, contrasts: Array
) -> Array:
    """Return (kernels, labellings) squared norms of the contrasts, in each kernel's space."""

    def squared_norms(kernel: LandmarkKernel) -> Array:
        own = sums[kernel.shape]
        if kernel.basis is None:  # the landmarks are the rows themselves
            norms: Array = np.vecdot(contrasts @ (_adder(sizes.cumsum()) @ own.T), contrasts)
        else:
            embedded = contrasts @ (own @ kernel.basis)
            norms = np.vecdot(embedded, embedded)
        return np.where(norms > ROUNDING, norms, 0)

    return np.array(list(in_order(squared_norms, kernels)))


@dataclass(frozen=True)
class ColumnTest:
    """The columns' evidence, and the null `deviations` (columns, features) of their contrasts."""

    evidence: ColumnPool
    deviations: Array


def column_test(sums: Array, contrasts: Array, changes: Changes) -> ColumnTest:
    """`sums` has shape (units, columns × features)."""
    count, evidence, deviations = changes.shrinkage.shape[1], ColumnPool(), []
    for start in range(0, sums.shape[1], CHUNK_COLUMNS * count):
        scores = contrasts @ sums[:, start : start + CHUNK_COLUMNS * count]
        scores = scores.reshape(len(contrasts), -1, count)
        deviations.append(null_deviations(scores))
        evidence.add(changes.evidence(scores / deviations[-1], np.isfinite(deviations[-1])))
    return ColumnTest(evidence, np.concatenate(deviations))


def _adder(ends: Integers, dtype: type[np.floating[Any]] = np.float64) -> Any:
    """Return the sparse matrix that sums the runs of rows that stop at `ends`."""
    from scipy.sparse import csr_array

    count = int(ends[-1])
    return csr_array((np.ones(count, dtype), np.arange(count), np.append(0, ends)))
