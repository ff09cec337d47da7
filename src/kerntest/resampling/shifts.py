"""Sums of products of x's and y's features under cyclic shifts of y, all computed by one FFT.

The shuffled rows are cut into segments of equal length, and a resample shifts y cyclically within
each segment, by the same offset. These shifts form a subgroup of all permutations, so the test is
exact, and a non-zero shift breaks every pair in the segments. The statistics of all shifts are a
circular cross-correlation, which costs about as much as one of them. If there are too few rows for
the resamples wanted, random permutations of y are shifted too.
"""

from collections.abc import Callable

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.parallel import in_order
from kerntest.resampling import FeatureMap, feature_values, unchanged

CHUNK_VALUES, CENTRING_ROWS = 2_000_000, 128
#: Up to this many rows form one segment, and their features are kept for all orders.
FEW_ROWS = 1000
#: Memory grows with the shifts of one order of y, so further resamples take further orders.
SHIFTS_PER_ORDER = 2000


class CyclicShifts:
    """The identity and at least `resamples` cyclic shifts of `count` rows.

    `length` is that of a segment. Each of `orders` permutes y before it is shifted; None does not.
    """

    def __init__(self, count: int, resamples: int, rng: np.random.Generator) -> None:
        from scipy.fft import prev_fast_len

        self.length, wanted = count, min(resamples + 1, SHIFTS_PER_ORDER)
        #: Whether the rows are few enough for exact kernel matrices.
        self.is_small = count <= FEW_ROWS
        if count > max(FEW_ROWS, wanted - 1):
            longest = count // (count // wanted)
            self.length = max(prev_fast_len(longest), wanted)
        extra_orders = -(-(resamples + 1) // self.length) - 1
        self.orders: list[Integers | None] = [None]
        self.orders += [rng.permutation(count) for _ in range(extra_orders)]

    def __len__(self) -> int:
        return self.length * len(self.orders)

    def products(
        self,
        x: Rows,
        y: Rows,
        left: FeatureMap,
        right: FeatureMap,
        summary: Callable[[Array], Array] = unchanged,
        most_rows: int | None = None,
    ) -> Array:
        count = min(len(x), most_rows or len(x))
        if self.is_small:  # every order needs the same features
            x, y, left, right = Rows(left(x[:])), Rows(right(y[:])), unchanged, unchanged
        by_order = [
            summary(self._products(x.part(0, count), y.reordered(o).part(0, count), left, right))
            for o in self.orders
        ]
        return by_order[0] if len(by_order) == 1 else np.concatenate(by_order)

    def _products(self, x: Rows, y: Rows, left: FeatureMap, right: FeatureMap) -> Array:
        from scipy.fft import irfft

        left, right = nearly_centred(left, x), nearly_centred(right, y)
        spectrum, x_sum, y_sum = cross_spectrum(x, y, left, right, self.length)
        leftover = slice(len(x) // self.length * self.length, None)
        rest = left(x[leftover]).astype(float), right(y[leftover]).astype(float)
        means = np.outer(x_sum + rest[0].sum(axis=0), y_sum + rest[1].sum(axis=0)) / len(x)
        # The few rows after the last segment keep their pairing under every shift.
        spectrum[0] += self.length * (rest[0].T @ rest[1] - means)
        return np.asarray(irfft(spectrum, self.length, axis=0))


def nearly_centred(features: FeatureMap, rows: Rows) -> FeatureMap:
    """No sum of centred products changes, but single precision then loses no digits."""
    if len(rows) <= FEW_ROWS:
        return features
    centre = features(rows[:CENTRING_ROWS]).mean(axis=0)
    return lambda own: features(own) - centre


def cross_spectrum(
    x: Rows, y: Rows, left: FeatureMap, right: FeatureMap, length: int
) -> tuple[Array, Array, Array]:
    """Return the features' (frequencies, p, q) cross-spectrum, and their (p,) and (q,) sums.

    All three are summed over the whole segments of `length` rows. Give `nearly_centred` features.
    """
    from scipy.fft import rfft

    segments, width = len(x) // length, max(left(x[:0]).shape[1], right(y[:0]).shape[1], 1)
    step = max(1, CHUNK_VALUES // (length * width))
    dtype = np.float32 if len(x) > FEW_ROWS else np.float64  # few rows give many exact ties

    def transform(rows: Rows, features: FeatureMap, first: int) -> Array:
        rows = rows.part(first * length, min(first + step, segments) * length)
        values = feature_values(rows, features).reshape(len(rows) // length, length, -1)
        return np.asarray(rfft(values.swapaxes(0, 1).astype(dtype, order="C"), axis=0))

    def correlate(first: int) -> tuple[Array, Array, Array]:
        a, b = transform(x, left, first), transform(y, right, first)
        # BLAS is slow at an outer product.
        spectrum = a.conj().mT * b if a.shape[1] == 1 else a.conj().mT @ b
        return spectrum, a[0].real.sum(axis=0), b[0].real.sum(axis=0)

    chunks = in_order(correlate, range(0, segments, step))
    totals = next(chunks)
    for parts in chunks:
        for total, part in zip(totals, parts, strict=True):
            total += part
    return totals
