"""Compress Then Test (Domingo-Enrich, Dwivedi and Mackey, 2023), from the package goodpoints."""

import math
from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Rows
from kerntest.kernels.bandwidths import median_distance, pooled_draw
from kerntest.methods import TwoSampleMethod
from kerntest.results import SampleResult
from kerntest.study.methods._peers import Peer, seed_from


@dataclass(frozen=True, kw_only=True)
class Ctt(Peer, TwoSampleMethod):
    """One Gaussian kernel, of the median bandwidth."""

    extra = "goodpoints"

    compression: int = 4
    resamples: int = 199

    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> SampleResult:
        from goodpoints.ctt import ctt

        count = len(x) + len(y)
        median = median_distance(pooled_draw(x, y, rng))
        found = ctt(
            np.ascontiguousarray(x[:]),
            np.ascontiguousarray(y[:]),
            g=self.compression,
            B=self.resamples,
            lam=math.sqrt(2) * median,  # its kernel is exp(−r²/λ²)
            null_seed=seed_from(rng),
            statistic_seed=seed_from(rng),
        )
        pvalue = np.mean(found.estimator_values >= found.statistic_values)
        return self.reported(found.statistic_values, pvalue, alpha, count)
