"""HSIC under rotations of y's rows, all of them by one Fourier transform.

Shuffled rows are laid in rings of equal length, and a resample turns each ring of y by the same
number of places. The turns form a subgroup of all permutations, so the test is exact, and no turn
keeps any row's partner. The statistics of all turns are a circular cross-correlation, which costs
about as much as one of them. Where a ring is too short, further rounds turn y from a random order.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.parallel import in_order
from kerntest.statistics.complete_hsic import u_centre
from kerntest.statistics.landmarks import EXACT_ROWS, KernelBank
from kerntest.statistics.ranks import Changes, ColumnPool, RankFeatures, null_deviations

CHUNK_VALUES = 2_000_000
#: The most products of two features to hold for every turn.
PRODUCTS = 8192


class Rotations:
    """At least `resamples` turns of `count` rows."""

    def __init__(self, count: int, resamples: int, rng: np.random.Generator) -> None:
        from scipy.fft import prev_fast_len

        self.length = count
        if count > max(EXACT_ROWS, resamples):
            longest = count // (count // (resamples + 1))
            self.length = max(prev_fast_len(longest), resamples + 1)
        further = -(-(resamples + 1) // self.length) - 1
        self.orders: list[Integers | None] = [None]
        self.orders += [rng.permutation(count) for _ in range(further)]

    def products(
        self, x: Rows, y: Rows, left: Callable[[Array], Array], right: Callable[[Array], Array]
    ) -> Array:
        """Return (turns, left features, right features) sums of products of centred features."""
        rounds = [self._products(x, y.reordered(order), left, right) for order in self.orders]
        return rounds[0] if len(rounds) == 1 else np.concatenate(rounds)

    def _products(
        self, x: Rows, y: Rows, left: Callable[[Array], Array], right: Callable[[Array], Array]
    ) -> Array:
        from scipy.fft import irfft, rfft

        length, rings = self.length, len(x) // self.length
        rest = left(x[rings * length :]).astype(float), right(y[rings * length :]).astype(float)
        step = max(1, CHUNK_VALUES // (length * max(rest[0].shape[1], rest[1].shape[1], 1)))

        def transform(rows: Rows, features: Callable[[Array], Array], first: int) -> Array:
            ends = range(first * length, min(first + step, rings) * length + 1, length)
            values = np.stack([features(rows[a:b]) for a, b in pairwise(ends)], axis=1, dtype=float)
            return np.asarray(rfft(values, axis=0))

        def correlate(first: int) -> tuple[Array, Array, Array]:
            a, b = transform(x, left, first), transform(y, right, first)
            return a.conj().mT @ b, a[0].real.sum(axis=0), b[0].real.sum(axis=0)

        chunks = in_order(correlate, range(0, rings, step))
        totals = next(chunks)
        for parts in chunks:
            for total, part in zip(totals, parts, strict=True):
                total += part
        spectrum, x_sum, y_sum = totals
        means = np.outer(x_sum + rest[0].sum(axis=0), y_sum + rest[1].sum(axis=0)) / len(x)
        # The few rows outside the rings keep their partners in every turn.
        spectrum[0] += length * (rest[0].T @ rest[1] - means)
        return np.asarray(irfft(spectrum, length, axis=0))


def kernel_pool(x: Rows, y: Rows, banks: Sequence[KernelBank], rotations: Rotations) -> Array:
    """Return (x's kernels, y's kernels, turns) estimates of HSIC."""
    if len(x) <= EXACT_ROWS:
        matrices = _centred_matrices(banks[0], x[:]), _centred_matrices(banks[1], y[:])
        return _exact_pool(*matrices, rotations)
    (left, x_members), (right, y_members) = map(_features, banks)
    squares = np.square(rotations.products(x, y, left, right))
    pool: Array = (x_members @ squares @ y_members.T).transpose(1, 2, 0) / len(x) ** 2
    return pool


def column_test(
    x: Rows, y: Rows, ranks: Sequence[RankFeatures], changes: Changes, rotations: Rotations
) -> ColumnPool:
    """Gather the evidence of dependence in each pair of a column of x and a column of y."""
    count, evidence = ranks[0].table.shape[2], ColumnPool()
    step = max(1, PRODUCTS // (y.width * count**2))
    for start in range(0, x.width, step):
        columns = slice(start, start + step)
        sums = rotations.products(
            Rows(x.values[:, columns], x.order),
            y,
            _first_layer(ranks[0].part(columns)),
            _first_layer(ranks[1]),
        )
        by_pair = sums.reshape(len(sums), -1, count, y.width, count).swapaxes(2, 3)
        scores = by_pair.reshape(len(sums), -1, count**2) / np.sqrt(len(x))
        deviations = null_deviations(scores)
        evidence.add(changes.evidence(scores / deviations, np.isfinite(deviations)))
    return evidence


def _first_layer(ranks: RankFeatures) -> Callable[[Array], Array]:
    return lambda rows: ranks.values(rows)[0]


def _features(bank: KernelBank) -> tuple[Callable[[Array], Array], Array]:
    """Return the function from rows to all kernels' features, and which belong to each kernel."""
    bases = [(k.shape, k.basis.astype(np.float32)) for k in bank.kernels if k.basis is not None]

    def features(rows: Array) -> Array:
        values = bank.landmarks.values(rows)
        return np.hstack([values[shape] @ basis for shape, basis in bases])

    return features, np.eye(len(bases)).repeat([basis.shape[1] for _, basis in bases], axis=1)


def _centred_matrices(bank: KernelBank, rows: Array) -> Array:
    values = bank.landmarks.values(rows)
    matrices = np.empty((len(bank.kernels), len(rows), len(rows)))
    for kernel, matrix in zip(bank.kernels, matrices, strict=True):
        if kernel.basis is None:
            np.subtract(values[kernel.shape], 1, out=matrix, dtype=float)
        else:
            features = values[kernel.shape] @ kernel.basis
            features -= features.mean(axis=0)
            np.matmul(features, features.T, out=matrix)
        u_centre(matrix)
    return matrices


def _exact_pool(left: Array, right: Array, rotations: Rotations) -> Array:
    """A turn moves each wrapped diagonal of y's matrix along itself."""
    from scipy.fft import irfft, rfft

    count = left.shape[1]
    offsets = np.arange(1, count // 2 + 1)
    partners = (np.arange(count)[:, None] + offsets) % count

    def diagonals(matrices: Array, order: Integers | None) -> Array:
        rows = np.arange(count) if order is None else order
        entries = matrices.reshape(len(matrices), -1).take(
            rows[:, None] * count + rows[partners], 1
        )
        return np.asarray(rfft(entries, axis=1)).swapaxes(0, 1)

    # Each diagonal also stands for its mirror image, unless it is its own.
    fixed = diagonals(left, None).conj() * np.where(2 * offsets == count, 1, 2)
    rounds = [irfft(fixed @ diagonals(right, o).mT, count, axis=0) for o in rotations.orders]
    pool: Array = np.concatenate(rounds).transpose(1, 2, 0) / (count * (count - 3))
    return pool
