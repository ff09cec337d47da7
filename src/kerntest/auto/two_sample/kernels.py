"""The MMDs of a few kernels, which see any difference once there are enough rows."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from kerntest.arrays import Array, Integers, Pooled
from kerntest.auto.features.block_sums import block_sums, centred
from kerntest.auto.features.landmarks import (
    EXACT_ROWS,
    KernelBank,
    KernelSpec,
    LandmarkKernel,
    Landmarks,
)
from kerntest.auto.two_sample._evidence import Difference
from kerntest.auto.two_sample._permutations import Permutations
from kerntest.auto.two_sample._witness import WitnessModel
from kerntest.parallel import in_order
from kerntest.resampling.blocks import Labels
from kerntest.results.witness import LinearFunction, RowFunction

KERNELS = (
    KernelSpec(scale=0.0, weight=0.3),
    KernelSpec(scale=0.3, weight=0.8),
    KernelSpec(scale=0.55, weight=0.6),
    KernelSpec(scale=1.0, weight=0.7, laplace=True),
    KernelSpec(scale=1.0, weight=0.7, whitening=0.03),
    KernelSpec(scale=1.0, weight=0.8, whitening=0.003),
    KernelSpec(scale=0.55, weight=2.0, whitening=0.0005),
)
# Statistics are about as large as the features' variance. Below this is rounding error.
ROUNDING = 1e-6
CHUNK_VALUES = 2**17


def evidence(permutations: Permutations) -> Iterator[Difference]:
    """Yield that of each of `KERNELS`, or of Gaussian kernels of the user's bandwidths."""
    rows, blocks, bandwidths = permutations.rows, permutations.blocks, permutations.bandwidths
    bank = KernelBank.of(
        permutations.reference, KERNELS, _landmarks(rows), bandwidths, rows.x.categories
    )
    step = CHUNK_VALUES // len(bank.landmarks.points)
    sums = block_sums(rows, blocks.sizes, bank.landmarks, step, precise=blocks.grouped)
    statistics = in_order(partial(mmd_statistics, sums, permutations.comparisons), bank.kernels)
    for kernel, own in zip(bank.kernels, statistics, strict=True):
        # Over several samples, this is the HSIC of the rows with their samples' labels.
        values = permutations.rests @ own if len(own) > 1 else own[0]
        estimate = (values[0] - values.mean()) * (1 / len(rows.x) + 1 / len(rows.y))
        model = WitnessModel(kernel.name, partial(_fit, kernel, bank.landmarks, sums, blocks.sizes))
        yield Difference(kernel.name, values, kernel.weight, estimate, model=model)


def mmd_statistics(sums: Array, comparisons: Sequence[Labels], kernel: LandmarkKernel) -> Array:
    """Return the (comparisons, 1 + resamples) biased MMD², up to a factor.

    It is the squared norm of a contrast of the rows in the kernel's feature space. `sums` has the
    shape (base kernels, blocks, landmarks).
    """
    own, sizes = sums[kernel.base], comparisons[0].blocks.sizes
    if kernel.projection is None:  # the landmarks are the rows themselves
        gram = centred(np.add.reduceat(own, sizes.cumsum() - sizes, axis=1), sizes)
        gram = centred(gram.T, sizes)
        norms = np.array([labels.norms(gram) for labels in comparisons])
    else:
        used = kernel.projection.any(axis=1)
        projected = centred(own[:, used] @ kernel.projection[used], sizes)
        embedded = (labels.sums(projected) for labels in comparisons)
        norms = np.array([np.einsum("ij,ij->i", each, each) for each in embedded])
    return np.where(norms > ROUNDING, norms, 0).astype(float)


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
    used = coefficients != 0
    return LinearFunction(landmarks.only(kernel.base, used), coefficients[used])
