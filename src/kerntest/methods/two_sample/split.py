"""Data splitting: learn the kernel on one part of the rows, and test it on the rest."""

from dataclasses import dataclass
from typing import Any

from kerntest.arrays import Array, Rows
from kerntest.estimators.linear import (
    LinearStatistics,
    PairSums,
    linear_statistics,
    pair_values,
    training_rows,
)
from kerntest.inputs.options import check_flag, check_fraction
from kerntest.kernels.definitions import Kernel
from kerntest.methods._options import MixtureOptions
from kerntest.methods.two_sample._linear import LinearTimeMethod
from kerntest.results import Outcome
from kerntest.selective.selection import Selection, select_one
from kerntest.selective.tails import normal_outcome
from kerntest.selective.whitening import Whitening


@dataclass(frozen=True, kw_only=True)
class Split(LinearTimeMethod, MixtureOptions):
    """Learn a mixture of kernels on some rows, and test it on the others.

    Parameters
    ----------
    share : float
        The share of the rows to learn on.
    mix : bool
        False picks one kernel.
    pooled : bool
        Take Σ from all rows, as Kübler et al. do, and not from each part. That comes from other
        pairs than the ones tested, and rejects too often in small samples.
    """

    share: float = 0.3
    mix: bool = True
    pooled: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        check_fraction("share", self.share)
        check_flag("mix", self.mix)
        check_flag("pooled", self.pooled)

    @property
    def needs(self) -> str | None:
        return super().needs if self.pooled else None

    def requests(self) -> dict[str, list[Any]]:
        return {"shares": [float(self.share)]} if self.pooled else {}

    def calibrate(self, statistics: LinearStatistics) -> Outcome:
        whitening = self.whiten(statistics.covariance)
        train, test = statistics.split(float(self.share))
        return self._learn(whitening, train).unadjusted(whitening.apply(test))

    def test(self, x: Rows, y: Rows, kernels: list[Kernel], whole: LinearStatistics) -> Outcome:
        if self.pooled:
            return self.calibrate(whole)
        count = min(len(x), len(y))
        cut = training_rows(count, self.share)
        train = linear_statistics(x.part(0, cut), y.part(0, cut), kernels)
        whitening = self.whiten(train.covariance)
        held_out = pair_values(x.part(cut, count), y.part(cut, count), kernels)
        learned = self._learn(whitening, train.tau).project(whitening.apply(held_out.T))
        sums = PairSums.of_values(learned[None])
        return normal_outcome(sums.tau.item(), sums.covariance.item())

    def _learn(self, whitening: Whitening, tau: Array) -> Selection:
        points = whitening.apply(tau)
        return self.select(whitening, points) if self.mix else select_one(whitening.roots, points)
