"""MMD-FUSE, of Biggs, Schrab and Gretton (2023)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.costs import Cost
from kerntest.kernels.bandwidths import pooled_draw
from kerntest.methods import TwoSampleMethod
from kerntest.options import check_count
from kerntest.parallel import own_threads
from kerntest.results import SampleResult
from kerntest.statistics.complete_mmd import (
    Kernels,
    gaussians,
    labellings,
    mean_squares,
    permuted_mmd,
)

BANDWIDTHS = 10


@dataclass(frozen=True, kw_only=True)
class Fuse(TwoSampleMethod):
    """Permute a soft maximum of normalised MMD² estimates, of Gaussian and Laplace kernels."""

    resamples: int = 499

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("resamples", self.resamples)

    def cost(self, *counts: int) -> Cost:
        rows = sum(counts)
        return Cost(4e-10 * rows**2 * (self.resamples + 400), memory=16 * rows * self.resamples)

    @own_threads()
    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> SampleResult:
        from scipy.special import logsumexp

        count, fewer = len(x) + len(y), min(len(x), len(y))
        kernels = collection(pooled_draw(x, y, rng))
        pooled, labels = labellings(x[:], y[:], int(self.resamples), rng)
        pairs = fewer * (fewer - 1)
        # The paper sums k² over all pooled pairs, and divides by the smaller sample's.
        normalisers = mean_squares(pooled, kernels).clip(1e-15) * count * (count - 1) / pairs
        normalised = permuted_mmd(pooled, labels, kernels) / np.sqrt(normalisers)[:, None]
        fused = logsumexp(math.sqrt(pairs) * normalised, axis=0) - math.log(len(normalised))
        return self.resampled_result(fused / math.sqrt(pairs), alpha=alpha, n_used=count)


def collection(head: Array) -> Kernels:
    """Space bandwidths evenly, from half the distances' 5% quantile to twice their 95% quantile."""
    from scipy.spatial.distance import cdist, pdist

    def spaced(distances: Array) -> Array:
        positive = distances[distances > 0]
        short, long = np.quantile(positive, [0.05, 0.95]) if positive.size else (1.0, 1.0)
        return np.linspace(short / 2, 2 * long, BANDWIDTHS)

    gaussian, laplace = gaussians(spaced(pdist(head))), spaced(pdist(head, "cityblock"))

    def kernels(a: Array, b: Array) -> Iterator[Array]:
        yield from gaussian(a, b)
        distances = cdist(a, b, "cityblock")
        yield from (np.expm1(distances / -bandwidth) for bandwidth in laplace)

    return kernels
