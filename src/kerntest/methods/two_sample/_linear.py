"""What the tests on linear-time MMD estimates have in common."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array, Rows
from kerntest.estimators.linear import FEWEST_ROWS, PairSums, pair_values
from kerntest.kernels.collection import KernelCollection, KernelLike
from kerntest.kernels.definitions import Kernel
from kerntest.methods import (
    Accumulator,
    SelectiveMethod,
    StreamingMethod,
    TwoSampleMethod,
)
from kerntest.results import KernelResult, Outcome
from kerntest.selective.flips import FEW, flipped_outcome


@dataclass(frozen=True, kw_only=True)
class LinearTimeMethod(TwoSampleMethod):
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
    def shares_one_scale(self) -> bool:
        return not self.collection.has_function  # which may scale the columns itself

    @cached_property
    def collection(self) -> KernelCollection:
        return KernelCollection(self.kernels, self.bandwidths)

    def report(
        self, outcome: Outcome, kernels: list[Kernel], tau: Array, pairs: int, alpha: float
    ) -> KernelResult:
        return KernelResult.from_outcome(
            outcome,
            alpha=alpha,
            method=self.name,
            n_used=4 * pairs,
            kernels=tuple(map(str, kernels)),
            statistics=tau / math.sqrt(pairs),
        )


class SelectiveLinearTimeMethod(LinearTimeMethod, StreamingMethod, SelectiveMethod):
    """A method of `selective_test`, applied to τ and the second moment of h from all rows."""

    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> KernelResult:
        kernels, count = self.collection.for_samples(x, y), min(len(x), len(y))
        x, y = x.part(0, count), y.part(0, count)
        sums = PairSums.of(x, y, kernels)
        if sums.pairs > FEW:
            return self.from_sums(sums, kernels, alpha)
        outcome = flipped_outcome(pair_values(x, y, kernels), self.evaluate, rng)
        return self.report(outcome, kernels, sums.tau, sums.pairs, alpha)

    def from_sums(self, sums: PairSums, kernels: list[Kernel], alpha: float) -> KernelResult:
        outcome = self.evaluate(sums.tau[None], sums.second_moment[None])
        return self.report(outcome, kernels, sums.tau, sums.pairs, alpha)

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
        return self._method.from_sums(self._sums, self._kernels, alpha)

    def _of(self, x: Rows, y: Rows) -> PairSums:
        evens_then_odds = np.arange(len(x) // 2 * 2).reshape(-1, 2).T.ravel()
        return PairSums.of(Rows(x[:], evens_then_odds), Rows(y[:], evens_then_odds), self._kernels)
