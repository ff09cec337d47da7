"""The linear-time MMD of several kernels, with the covariance of the estimates."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Self

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.errors import InputError
from kerntest.kernels.definitions import Gaussian, Kernel, Linear, widest_first
from kerntest.kernels.jit import has_numba
from kerntest.kernels.quadruples import Quadruples, Segment

# Blocks are long enough to hide Python's cost per call, and short enough to stay in cache.
BLOCK_VALUES = 131_072
BLOCK_ROWS = 8192
# Two pairs are the fewest that have a variance.
FEWEST_ROWS = 4


@dataclass(frozen=True)
class LinearStatistics:
    """What the paper's tests share, for d kernels, s splits and a leading axis of trials.

    `tau` (trials, d) is √m times the mean of the m values of h, and `covariance` (trials, d, d)
    is theirs. `train` and `test` (trials, s, d) hold tau for the two parts of the splits at
    `shares` (trials, s).
    """

    tau: Array
    covariance: Array
    shares: Array
    train: Array
    test: Array

    def select(self, kernels: Sequence[int]) -> Self:
        """Return the statistics of a subset of the kernels."""
        return type(self)(
            self.tau[..., kernels],
            self.covariance[..., kernels, :][..., kernels],
            self.shares,
            self.train[..., kernels],
            self.test[..., kernels],
        )

    def split(self, share: float) -> tuple[Array, Array]:
        """Return tau of the training part and of the testing part."""
        index = self.shares[0].tolist().index(share)
        return self.train[:, index], self.test[:, index]


@dataclass(frozen=True)
class PairSums:
    """What τ and Σ need of some values of h. The sums of two batches add up to those of both."""

    pairs: int
    mean: Array
    scatter: Array
    lowest: Array
    highest: Array

    @classmethod
    def of(cls, x: Rows, y: Rows, kernels: Sequence[Kernel]) -> Self:
        with np.errstate(over="ignore", invalid="ignore"):
            return cls.of_values(pair_values(x, y, kernels)).checked(kernels)

    @classmethod
    def of_values(cls, values: Array) -> Self:
        mean = values.mean(axis=1)
        centred = values - mean[:, None]
        return cls(values.shape[1], mean, centred @ centred.T, values.min(1), values.max(1))

    def checked(self, kernels: Sequence[Kernel]) -> Self:
        """Return these sums, unless one of their `kernels` made them infinite or NaN."""
        for kernel, scatter in zip(kernels, np.diag(self.scatter), strict=True):
            if not np.isfinite(scatter):
                raise InputError(
                    f"The kernel {kernel} in `kernels` gives NaN or overflows on these samples. "
                    "Rescale them, or choose another kernel."
                )
        return self

    def __add__(self, other: Self) -> Self:
        pairs, gap = self.pairs + other.pairs, other.mean - self.mean
        return type(self)(
            pairs,
            self.mean + gap * (other.pairs / pairs),
            self.scatter + other.scatter + np.outer(gap, gap) * (self.pairs * other.pairs / pairs),
            np.minimum(self.lowest, other.lowest),
            np.maximum(self.highest, other.highest),
        )

    @property
    def tau(self) -> Array:
        return math.sqrt(self.pairs) * self.mean

    @property
    def second_moment(self) -> Array:
        """The covariance under the null. Centring it would make few pairs reject too often."""
        moment: Array = self.scatter / self.pairs + np.outer(self.mean, self.mean)
        return moment

    @property
    def covariance(self) -> Array:
        # A constant h, as between two different constant samples, has no spread to measure it by.
        # Its second moment, which is its variance under the null, keeps that evidence.
        constant = self.mean * (self.lowest == self.highest)
        covariance: Array = self.scatter / self.pairs + np.outer(constant, constant)
        return covariance


def linear_statistics(
    x: Rows, y: Rows, kernels: Sequence[Kernel], shares: Sequence[float] = (), *, jit: bool = False
) -> LinearStatistics:
    """Compute the statistics of one trial, from as many rows as the smaller sample has.

    `jit` uses compiled loops for Gaussian and linear kernels, if Numba is installed. They are
    several times as fast, but take most of a second to load, so they suit a run of many trials.
    """
    count = min(len(x), len(y))
    cuts = [training_rows(count, share) for share in shares]
    parts = [range(count), *(range(cut) for cut in cuts), *(range(cut, count) for cut in cuts)]
    pairs = np.array([len(part) // 2 for part in parts])
    evaluate = _compiled_values if jit and _can_compile(kernels) else _pair_values_of_parts
    with np.errstate(over="ignore", invalid="ignore"):
        values = evaluate(x, y, kernels, parts)
        whole = PairSums.of_values(values[:, : pairs[0]]).checked(kernels)
    sums = np.add.reduceat(values, pairs.cumsum()[:-1], axis=1)
    train, test = (sums / np.sqrt(pairs[1:])).T.reshape(2, 1, len(cuts), len(kernels))
    return LinearStatistics(
        tau=whole.tau[None],
        covariance=whole.covariance[None],
        shares=np.array([shares], dtype=np.float64),
        train=train,
        test=test,
    )


def pair_values(x: Rows, y: Rows, kernels: Sequence[Kernel]) -> Array:
    """Return h, of shape (kernels, m), pairing row i with row i + m, where m = ⌊n/2⌋."""
    return _pair_values_of_parts(x, y, kernels, [range(len(x))])


def _pair_values_of_parts(
    x: Rows, y: Rows, kernels: Sequence[Kernel], parts: Sequence[range]
) -> Array:
    """Return `pair_values` of each range of rows, end to end."""
    values, start = np.empty((len(kernels), sum(len(part) // 2 for part in parts))), 0
    ordered = widest_first(kernels)
    for block in map(Quadruples, _blocks(x, y, parts)):
        stop = start + len(block)
        for index, kernel in ordered:
            values[index, start:stop] = kernel.pair_function(block)
        start = stop
    return values


def _can_compile(kernels: Sequence[Kernel]) -> bool:
    return all(type(kernel) in (Gaussian, Linear) for kernel in kernels) and has_numba()


def _compiled_values(x: Rows, y: Rows, kernels: Sequence[Kernel], parts: Sequence[range]) -> Array:
    """Return the same as `_pair_values_of_parts`, for Gaussian and linear kernels."""
    from kerntest.kernels.compiled_pairs import pair_loop

    # A linear kernel stands among the Gaussians as one of infinite bandwidth.
    bandwidths = np.array([getattr(kernel, "bandwidth", np.inf) for kernel in kernels], dtype=float)
    order = np.argsort(-bandwidths)
    values, start = np.empty((len(kernels), sum(len(part) // 2 for part in parts))), 0
    for segment in chain.from_iterable(_blocks(x, y, parts)):
        x_block, x_other, y_block, y_other = map(np.ascontiguousarray, segment)
        pair_loop(x_block, x_other, y_block, y_other, bandwidths, order, values, start)
        start += len(segment[0])
    return values


def _blocks(x: Rows, y: Rows, parts: Sequence[range]) -> Iterator[list[Segment]]:
    """Yield the quadruples of all parts in order. Short parts share a block, to save calls."""
    capacity = min(BLOCK_ROWS, max(1, BLOCK_VALUES // x.width))
    segments: list[Segment] = []
    room = capacity
    for part in parts:
        pairs = len(part) // 2
        start, end = part.start, part.start + pairs
        while start < end:
            stop = min(start + room, end)
            first, second = slice(start, stop), slice(pairs + start, pairs + stop)
            segments.append((x[first], x[second], y[first], y[second]))
            start, room = stop, room - (stop - start)
            if room == 0:
                yield segments
                segments, room = [], capacity
    if segments:
        yield segments


def training_rows(count: int, share: float) -> int:
    """Return the size of a split's training part: `share` of `count`, down to a multiple of 4."""
    cut = math.floor(round(share * count, 6)) // 4 * 4  # 0.58 * 200 falls just short of 116
    if min(cut, count - cut) < FEWEST_ROWS:
        raise InputError(
            f"`share` {share:g} of {count} rows leaves {cut} to train on and {count - cut} to "
            "test on. Give more rows, or a share nearer 0.5."
        )
    return cut
