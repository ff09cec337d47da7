"""What the tests on linear-time MMD estimates have in common."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array, Rows
from kerntest.estimators.linear import FEWEST_ROWS, LinearStatistics, PairSums, linear_statistics
from kerntest.kernels.collection import KernelCollection, KernelLike
from kerntest.kernels.definitions import Kernel
from kerntest.methods import (
    Accumulator,
    SelectiveMethod,
    SharesStatistics,
    StreamingMethod,
    TwoSampleMethod,
)
from kerntest.results import KernelResult, Outcome

# With fewer, the estimated covariance is too rough for the normal approximation.
ROWS_PER_KERNEL = 30


@dataclass(frozen=True, kw_only=True)
class LinearTimeMethod(TwoSampleMethod, SharesStatistics):
    """A test that calibrates the linear-time MMD estimates of several kernels.

    Parameters
    ----------
    kernels : list
        Of "gaussian", "laplace" and "linear"; of objects such as `Polynomial`; or of functions k(a,
        b) that map two (m, d) arrays to the m values k(a[i], b[i]). By default "gaussian", and
        "linear" unless `bandwidths` are set. They may give up to 1,000 kernels.
    bandwidths : list of float
        For "gaussian" and "laplace". By default ¼, ½, 1, 2 and 4 times the median distance among
        500 rows of each sample.
    """

    fewest_rows = FEWEST_ROWS

    kernels: KernelLike | Iterable[KernelLike] | None = None
    bandwidths: ArrayLike | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        _ = self.collection

    @property
    def needs(self) -> str | None:
        return "linear_mmd"

    @property
    def shares_one_scale(self) -> bool:
        return not self.collection.has_function  # which may scale the columns itself

    @cached_property
    def collection(self) -> KernelCollection:
        return KernelCollection(self.kernels, self.bandwidths)

    def test(self, x: Rows, y: Rows, kernels: list[Kernel], whole: LinearStatistics) -> Outcome:
        """Test one trial. `whole` is all that most methods need of it."""
        return self.calibrate(whole)

    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> KernelResult:
        kernels = self.collection.for_samples(x, y)
        pairs = min(len(x), len(y)) // 2
        statistics = linear_statistics(x, y, kernels, self.requests().get("shares", []))
        outcome = self.test(x, y, kernels, statistics)
        return self.report(outcome, kernels, statistics.tau[0], pairs, alpha)

    def report(
        self, outcome: Outcome, kernels: list[Kernel], tau: Array, pairs: int, alpha: float
    ) -> KernelResult:
        too_few = (
            f"Warning: the level of {self.name!r} is asymptotic, and {2 * pairs} rows per sample "
            f"are too few for {len(kernels)} kernels: the p-value may be too small. Use at least "
            f"{ROWS_PER_KERNEL} rows per kernel."
        )
        return KernelResult.from_outcome(
            outcome,
            alpha=alpha,
            method=self.name,
            n_used=4 * pairs,
            notices=(too_few,) * (2 * pairs < ROWS_PER_KERNEL * len(kernels)),
            kernels=tuple(map(str, kernels)),
            statistics=tau / math.sqrt(pairs),
        )


class SelectiveLinearTimeMethod(LinearTimeMethod, StreamingMethod, SelectiveMethod):
    """A method of `selective_test`, applied to the estimates from all rows."""

    def calibrate(self, statistics: LinearStatistics) -> Outcome:
        return self.evaluate(statistics.tau, statistics.covariance)

    def open(self, x: Rows, y: Rows, rng: np.random.Generator) -> Accumulator:
        return _NeighbourSums(self, self.collection.for_samples(x, y), x, y)


class _NeighbourSums(Accumulator):
    """Pairs each row with the next, since a stream does not know where its middle is."""

    def __init__(
        self, method: SelectiveLinearTimeMethod, kernels: list[Kernel], x: Rows, y: Rows
    ) -> None:
        self._method, self._kernels = method, kernels
        self._sums = self._of(x, y)

    def add(self, x: Rows, y: Rows) -> None:
        if len(x) >= 2:
            self._sums = self._sums + self._of(x, y)

    def result(self, alpha: float) -> KernelResult:
        sums = self._sums
        outcome = self._method.evaluate(sums.tau[None], sums.covariance[None])
        return self._method.report(outcome, self._kernels, sums.tau, sums.pairs, alpha)

    def _of(self, x: Rows, y: Rows) -> PairSums:
        evens_then_odds = np.arange(len(x) // 2 * 2).reshape(-1, 2).T.ravel()
        return PairSums.of(Rows(x[:], evens_then_odds), Rows(y[:], evens_then_odds), self._kernels)
