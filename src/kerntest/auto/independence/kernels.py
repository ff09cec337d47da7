"""The HSICs of several pairs of kernels, which see dependence among several columns."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.auto.combiner import Evidence
from kerntest.auto.features.landmarks import PCA_LANDMARKS, KernelBank, KernelSpec
from kerntest.auto.independence._paired import Paired, Side
from kerntest.estimators.complete_hsic import u_centre
from kerntest.resampling import FeatureMap, Pairings, feature_values
from kerntest.resampling.shifts import CyclicShifts

#: A pair's weight is the product of x's and y's.
KERNELS = (
    KernelSpec(scale=0.45, weight=0.3, rank=40),
    KernelSpec(scale=0.7, weight=1.0, rank=24),
    KernelSpec(scale=0.9, weight=1.0, rank=24),
    KernelSpec(scale=0.9, weight=1.0, rank=24, whitening=0.03),
)
#: In place of the first, where all columns may be labels: it tells only whether rows are equal.
CLASS_KERNEL = KernelSpec(scale=0.0, weight=3.0, rank=40)
CHUNK_ROWS = 512


def evidence(paired: Paired) -> Iterator[Evidence]:
    exact = isinstance(paired.pairings, CyclicShifts) and paired.pairings.is_small
    banks = [_bank(side, exact) for side in (paired.x, paired.y)]
    statistics = hsic_statistics(paired.x.rows, paired.y.rows, banks, paired.pairings)
    pairs = product(banks[0].kernels, banks[1].kernels)
    for (left, right), values in zip(
        pairs, statistics.reshape(-1, len(paired.pairings)), strict=True
    ):
        estimate = values[0] - (0 if exact else values.mean())
        yield Evidence(f"{left.name} × {right.name}", values, left.weight * right.weight, estimate)


def _bank(side: Side, exact: bool) -> KernelBank:
    specs = (CLASS_KERNEL, *KERNELS[1:]) if len(side.labelled) == side.rows.width else KERNELS
    landmarks = side.rows[:] if exact else PCA_LANDMARKS
    return KernelBank.of(side.reference, specs, landmarks, side.bandwidths, side.rows.categories)


def hsic_statistics(x: Rows, y: Rows, banks: Sequence[KernelBank], pairings: Pairings) -> Array:
    """Return (x's kernels, y's kernels, pairings) estimates of HSIC, given x's and y's `banks`.

    Exact kernel matrices give the unbiased HSIC, and Nyström features the biased one.
    """
    if isinstance(pairings, CyclicShifts) and pairings.is_small:
        matrices = _centred_matrices(banks[0], x[:]), _centred_matrices(banks[1], y[:])
        return _unbiased_hsic(*matrices, pairings)
    (left, x_weights), (right, y_weights) = map(_features, banks)

    def squared_norms(sums: Array) -> Array:
        return x_weights @ np.tensordot(np.square(sums), y_weights.T, axes=1)

    norms = pairings.products(x, y, left, right, squared_norms)
    statistics: Array = norms.transpose(1, 2, 0).astype(float) / len(x) ** 2
    return statistics


def _features(bank: KernelBank) -> tuple[FeatureMap, Array]:
    """Return a function from rows to features, and each kernel's (kernels, features) weights.

    A whitened kernel has the principal components of its plain one, under other weights.
    """
    own = [(k.base, k.projection) for k in bank.kernels if k.projection is not None]
    shared = {(base, each.shape[1]): each.astype(np.float32) for base, each in own[::-1]}

    def of_chunk(rows: Array) -> Array:
        values = bank.landmarks.values(rows)
        return np.hstack([values[base] @ projection for (base, _), projection in shared.items()])

    def weights(base: int, projection: Array) -> Iterator[Array]:
        for key, each in shared.items():
            if key == (base, projection.shape[1]):
                yield np.square(projection).sum(axis=0) / np.square(each).sum(axis=0)
            else:
                yield np.zeros(each.shape[1])

    matrix = np.array([np.concatenate(list(weights(*each))) for each in own], np.float32)
    return lambda rows: feature_values(Rows(rows), of_chunk, CHUNK_ROWS), matrix


def _centred_matrices(bank: KernelBank, rows: Array) -> Array:
    """Return the U-centred (kernels, n, n) kernel matrices of (n, d) `rows`."""
    values = bank.landmarks.values(rows)
    matrices = np.empty((len(bank.kernels), len(rows), len(rows)))
    for kernel, matrix in zip(bank.kernels, matrices, strict=True):
        if kernel.projection is None:
            np.subtract(values[kernel.base], 1, out=matrix, dtype=float)
        else:
            features = values[kernel.base] @ kernel.projection
            features -= features.mean(axis=0)
            np.matmul(features, features.T, out=matrix)
        u_centre(matrix)
    return matrices


def _unbiased_hsic(left: Array, right: Array, shifts: CyclicShifts) -> Array:
    """Unbiased HSIC for every cyclic shift of y, by an FFT along the kernel matrices' diagonals.

    `left` and `right` are x's and y's U-centred matrices, of shape (kernels, n, n). Shifting y
    shifts each wrapped diagonal of its matrix cyclically.
    """
    from scipy.fft import irfft, rfft

    count = left.shape[1]
    offsets = np.arange(1, count // 2 + 1)
    columns = (np.arange(count)[:, None] + offsets) % count

    def diagonals(matrices: Array, order: Integers | None) -> Array:
        rows = np.arange(count) if order is None else order
        entries = matrices.reshape(len(matrices), -1).take(rows[:, None] * count + rows[columns], 1)
        return np.asarray(rfft(entries, axis=1)).swapaxes(0, 1)

    # By symmetry, diagonals r and n − r are equal, so each counts twice unless r = n − r.
    fixed = diagonals(left, None).conj() * np.where(2 * offsets == count, 1, 2)
    by_order = [irfft(fixed @ diagonals(right, o).mT, count, axis=0) for o in shifts.orders]
    statistics: Array = np.concatenate(by_order).transpose(1, 2, 0) / (count * (count - 3))
    return statistics
