"""The MMDs of a few kernels, which see any difference once there are enough rows."""

from functools import partial

from kerntest.arrays import Array, Integers, Pooled
from kerntest.families._evidence import Evidence
from kerntest.families._permutations import Permutations
from kerntest.families._witness_model import WitnessModel
from kerntest.statistics.block_permuted_mmd import block_sums, mmd_statistics
from kerntest.statistics.landmarks import (
    EXACT_ROWS,
    KernelBank,
    KernelSpec,
    LandmarkKernel,
    Landmarks,
)
from kerntest.witness import LinearFunction, RowFunction

KERNELS = (
    KernelSpec(scale=0.0, weight=0.3),
    KernelSpec(scale=0.3, weight=0.8),
    KernelSpec(scale=0.55, weight=0.6),
    KernelSpec(scale=1.0, weight=0.7, laplace=True),
    KernelSpec(scale=1.0, weight=0.7, whitening=0.03),
    KernelSpec(scale=1.0, weight=0.8, whitening=0.003),
    KernelSpec(scale=0.55, weight=2.0, whitening=0.0005),
)


def kernel_evidence(permutations: Permutations, bandwidths: Array | None) -> list[Evidence]:
    """Return the evidence of each of `KERNELS`, or of Gaussian kernels of `bandwidths`."""
    rows, sizes = permutations.rows, permutations.blocks.sizes
    bank = KernelBank.of(
        permutations.reference, KERNELS, _landmarks(rows), bandwidths, rows.x.categories
    )
    [sums] = block_sums(rows, sizes, [bank.landmarks], precise=permutations.grouped)
    statistics = mmd_statistics(bank.kernels, sums, sizes, permutations.fast_contrasts)
    return [
        Evidence(own, k.weight, WitnessModel(k.name, partial(_fit, k, bank.landmarks, sums, sizes)))
        for k, own in zip(bank.kernels, statistics, strict=True)
    ]


def _landmarks(rows: Pooled) -> Array | int:
    """Return all rows for exact kernels, or else a number of landmarks: fewer for more rows."""
    return rows[:] if len(rows) <= EXACT_ROWS else min(max(128_000_000 // len(rows), 64), 256)


def _fit(
    kernel: LandmarkKernel, landmarks: Landmarks, sums: Array, sizes: Integers, weights: Array
) -> RowFunction:
    """Return the kernel's witness, given (blocks,) `weights` of the rows."""
    if kernel.projection is None:
        coefficients = weights.repeat(sizes)
    else:
        coefficients = kernel.projection @ (weights @ sums[kernel.base] @ kernel.projection)
    return LinearFunction(landmarks.only(kernel.base), coefficients)
