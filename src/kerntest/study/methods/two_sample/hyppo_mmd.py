"""hyppo's MMD test as it comes: a Gaussian kernel, and a χ² bound in place of permutations."""

import numpy as np

from kerntest.arrays import Rows
from kerntest.methods import TwoSampleMethod
from kerntest.results import SampleResult
from kerntest.study.methods._peers import Peer, isolate_numba, seed_from


class HyppoMmd(Peer, TwoSampleMethod):
    extra = "hyppo"

    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> SampleResult:
        isolate_numba()
        from hyppo.ksample import MMD

        found = MMD().test(x[:], y[:], random_state=seed_from(rng))
        return self.reported(found.stat, found.pvalue, alpha, len(x) + len(y))
