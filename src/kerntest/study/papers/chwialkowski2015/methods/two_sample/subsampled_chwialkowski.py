"""MMD on √n rows, with the one tuned bandwidth of Chwialkowski et al. (2015)."""

import numpy as np

from kerntest.arrays import Rows
from kerntest.estimators.complete_mmd import labellings, permuted_mmd
from kerntest.methods.two_sample._tuned import Scan
from kerntest.methods.two_sample.subsampled import Subsampled
from kerntest.resampling.pvalues import resampling_pvalues
from kerntest.results import Outcome


class TunedSubsampled(Subsampled):
    """Let the pipeline tune the bandwidth, where the library would aggregate over several."""

    def scan(self, x: Rows, y: Rows, rng: np.random.Generator) -> Scan:
        x, y = self.subsample(x, y)
        pooled, labels = labellings(x[:], y[:], self.resample_count, rng)

        def outcome(bandwidth: float) -> Outcome:
            statistics = permuted_mmd(pooled, labels, np.array([bandwidth]))
            return Outcome(statistics[:, 0], np.log(resampling_pvalues(statistics)))

        return outcome
