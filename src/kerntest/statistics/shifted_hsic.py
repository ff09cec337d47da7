"""HSIC under cyclic shifts of y's rows, all computed by one FFT.

The shuffled rows are cut into segments of equal length, and a resample shifts y cyclically within
each segment, by the same offset. These shifts form a subgroup of all permutations, so the test is
exact, and a non-zero shift breaks every pair in the segments. The statistics of all shifts are a
circular cross-correlation, which costs about as much as one of them. If there are too few rows for
the resamples wanted, random permutations of y are shifted too.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.parallel import in_order
from kerntest.statistics.complete_hsic import u_centre
from kerntest.statistics.landmarks import EXACT_ROWS, KernelBank
from kerntest.statistics.ranks import ColumnBayesFactors, MixturePrior, RankFeatures, null_std

CHUNK_VALUES = 2_000_000
#: The most products of two features to keep in memory per shift.
MAX_PRODUCTS = 8192
#: Memory grows with the shifts of one order of y, so further resamples take further orders.
SHIFTS_PER_ORDER = 2000


class CyclicShifts:
    """The identity and at least `resamples` cyclic shifts of `count` rows.

    `length` is that of a segment. Each of `orders` permutes y before it is shifted; None does not.
    """

    def __init__(self, count: int, resamples: int, rng: np.random.Generator) -> None:
        from scipy.fft import prev_fast_len

        self.length, wanted = count, min(resamples + 1, SHIFTS_PER_ORDER)
        if count > max(EXACT_ROWS, wanted - 1):
            longest = count // (count // wanted)
            self.length = max(prev_fast_len(longest), wanted)
        extra_orders = -(-(resamples + 1) // self.length) - 1
        self.orders: list[Integers | None] = [None]
        self.orders += [rng.permutation(count) for _ in range(extra_orders)]

    def products(
        self,
        x: Rows,
        y: Rows,
        left: Callable[[Array], Array],
        right: Callable[[Array], Array],
        summary: Callable[[Array], Array] = lambda sums: sums,
    ) -> Array:
        """Return (shifts, p, q) sums of products of x's and y's centred features.

        `left` maps n rows of x to (n, p) features, and `right` n rows of y to (n, q). A `summary`
        reduces some shifts' sums before the next are made.
        """
        by_order = [summary(self._products(x, y.reordered(o), left, right)) for o in self.orders]
        return by_order[0] if len(by_order) == 1 else np.concatenate(by_order)

    def _products(
        self, x: Rows, y: Rows, left: Callable[[Array], Array], right: Callable[[Array], Array]
    ) -> Array:
        from scipy.fft import irfft, rfft

        length, segments = self.length, len(x) // self.length
        leftover = slice(segments * length, None)
        rest = left(x[leftover]).astype(float), right(y[leftover]).astype(float)
        step = max(1, CHUNK_VALUES // (length * max(rest[0].shape[1], rest[1].shape[1], 1)))

        def transform(rows: Rows, features: Callable[[Array], Array], first: int) -> Array:
            ends = range(first * length, min(first + step, segments) * length + 1, length)
            values = np.stack([features(rows[a:b]) for a, b in pairwise(ends)], axis=1, dtype=float)
            return np.asarray(rfft(values, axis=0))

        def correlate(first: int) -> tuple[Array, Array, Array]:
            a, b = transform(x, left, first), transform(y, right, first)
            return a.conj().mT @ b, a[0].real.sum(axis=0), b[0].real.sum(axis=0)

        chunks = in_order(correlate, range(0, segments, step))
        totals = next(chunks)
        for parts in chunks:
            for total, part in zip(totals, parts, strict=True):
                total += part
        spectrum, x_sum, y_sum = totals
        means = np.outer(x_sum + rest[0].sum(axis=0), y_sum + rest[1].sum(axis=0)) / len(x)
        # The few rows after the last segment keep their pairing under every shift.
        spectrum[0] += length * (rest[0].T @ rest[1] - means)
        return np.asarray(irfft(spectrum, length, axis=0))


def hsic_statistics(x: Rows, y: Rows, banks: Sequence[KernelBank], shifts: CyclicShifts) -> Array:
    """Return (x's kernels, y's kernels, shifts) estimates of HSIC, given x's and y's `banks`.

    Up to `EXACT_ROWS` rows they are unbiased. Beyond, they are the biased HSIC of Nyström features.
    """
    if len(x) <= EXACT_ROWS:
        matrices = _centred_matrices(banks[0], x[:]), _centred_matrices(banks[1], y[:])
        return _unbiased_hsic(*matrices, shifts)
    (left, x_mask), (right, y_mask) = map(_features, banks)
    norms = shifts.products(x, y, left, right, lambda sums: x_mask @ np.square(sums) @ y_mask.T)
    statistics: Array = norms.transpose(1, 2, 0) / len(x) ** 2
    return statistics


def column_test(
    x: Rows, y: Rows, ranks: Sequence[RankFeatures], prior: MixturePrior, shifts: CyclicShifts
) -> ColumnBayesFactors:
    """Compute a Bayes factor for dependence in each pair of a column of x and one of y."""
    count, bayes_factors = ranks[0].table.shape[2], ColumnBayesFactors()
    batches = max(1, shifts.length * len(shifts.orders) // SHIFTS_PER_ORDER)
    step = max(1, MAX_PRODUCTS // (batches * y.width * count**2))
    for start in range(0, x.width, step):
        columns = slice(start, start + step)
        sums = shifts.products(
            x.columns(columns),
            y,
            _rank_function(ranks[0].part(columns)),
            _rank_function(ranks[1]),
        )
        by_pair = sums.reshape(len(sums), -1, count, y.width, count).swapaxes(2, 3)
        products = by_pair.reshape(len(sums), -1, count**2) / np.sqrt(len(x))
        std = null_std(products)
        bayes_factors.add(prior.log_bayes_factors(products / std, np.isfinite(std)))
    return bayes_factors


def _rank_function(ranks: RankFeatures) -> Callable[[Array], Array]:
    return lambda rows: ranks.values(rows)[0]


def _features(bank: KernelBank) -> tuple[Callable[[Array], Array], Array]:
    """Return a function from rows to all kernels' features, and a (kernels, features) 0/1 mask."""
    projections = [
        (k.base, k.projection.astype(np.float32)) for k in bank.kernels if k.projection is not None
    ]

    def features(rows: Array) -> Array:
        values = bank.landmarks.values(rows)
        return np.hstack([values[base] @ projection for base, projection in projections])

    counts = [projection.shape[1] for _, projection in projections]
    return features, np.eye(len(counts)).repeat(counts, axis=1)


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
