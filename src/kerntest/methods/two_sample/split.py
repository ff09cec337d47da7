"""Data splitting: learn the kernel on one part of the rows, and test it on the rest."""

from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.estimators.linear import PairSums, pair_values, training_rows
from kerntest.inputs.options import check_flag, check_fraction
from kerntest.methods._options import MixtureOptions
from kerntest.methods.selective.base import Base
from kerntest.methods.two_sample._linear import LinearTimeMethod
from kerntest.results import KernelResult
from kerntest.selective.flips import flipped_outcome
from kerntest.selective.selection import Selection, select_one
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
    """

    share: float = 0.3
    mix: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        check_fraction("share", self.share)
        check_flag("mix", self.mix)

    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> KernelResult:
        kernels, count = self.collection.for_samples(x, y), min(len(x), len(y))
        cut = training_rows(count, self.share)
        train = PairSums.of(x.part(0, cut), y.part(0, cut), kernels)
        with np.errstate(over="ignore", invalid="ignore"):
            held_out = pair_values(x.part(cut, count), y.part(cut, count), kernels)
            whole = train + PairSums.of_values(held_out).checked(kernels)
        whitening = self.whiten(train.second_moment[None])
        learned = self.learn(whitening, train.tau[None]).project(whitening.apply(held_out.T))
        outcome = flipped_outcome(learned[None], Base().evaluate, rng)
        return self.report(outcome, kernels, whole.tau, whole.pairs, alpha)

    def learn(self, whitening: Whitening, tau: Array) -> Selection:
        points = whitening.apply(tau)
        return self.select(whitening, points) if self.mix else select_one(whitening.roots, points)
