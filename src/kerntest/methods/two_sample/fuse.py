"""MMD-FUSE, of Biggs, Schrab and Gretton (2023), with the settings that its authors run."""

import math
from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.inputs.options import check_resamples
from kerntest.kernels.bandwidths import central_row
from kerntest.kernels.distance_strips import DistanceStrips
from kerntest.kernels.exponential import decay
from kerntest.methods import TwoSampleMethod
from kerntest.methods._cost import Cost
from kerntest.parallel import in_order, own_threads
from kerntest.results import SampleResult

BANDWIDTHS = 10
BLOCK_ROWS = 1024
# Statistics this close, relative to their mean magnitude, differ by float32's rounding alone.
FLOAT32_TIE = 1e-4


@dataclass(frozen=True, kw_only=True)
class Fuse(TwoSampleMethod):
    """Permute a soft maximum of normalised MMD² estimates, of Gaussian and Laplace kernels.

    There are ten of each, and the Laplace kernels use the ℓ₁ distance. The temperature is n(n − 1)
    for the smaller sample's n, where the paper has its root, so it is nearly a maximum.

    Parameters
    ----------
    resamples : int
        The number of permutations, up to 1,000,000.
    """

    resamples: int = 2000

    def __post_init__(self) -> None:
        super().__post_init__()
        check_resamples(self.resamples)

    def cost(self, *counts: int) -> Cost:
        rows = sum(counts)
        return Cost(2e-10 * rows**2 * (self.resamples + 300), memory=5 * rows * self.resamples)

    @own_threads()
    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> SampleResult:
        from scipy.special import logsumexp

        count, fewer = len(x) + len(y), min(len(x), len(y))
        # In a random order, rounding treats the true labels as it treats their permutations.
        order = rng.permutation(count)
        points = np.vstack([x[:], y[:]], dtype=np.float64)[order]
        points -= central_row(points)
        points /= np.abs(points).max() or 1  # so that the distances fit in float32
        in_x = np.tile(order < len(x), (1 + int(self.resamples), 1))
        rng.permuted(in_x[1:], axis=1, out=in_x[1:])
        labels = np.subtract(in_x.T, len(x) / count, dtype=np.float32, order="C")

        gaussian = normalised_mmd(DistanceStrips(points, "euclidean"), 2, labels, len(x))
        laplace = normalised_mmd(DistanceStrips(points, "cityblock"), 1, labels, len(x))
        # This is the λ of the authors' code, whose documentation gives its square root.
        sharpness = fewer * (fewer - 1)
        fused = logsumexp(sharpness * np.vstack([gaussian, laplace]), axis=0)
        fused = (fused - math.log(2 * BANDWIDTHS)) / sharpness
        fused[np.abs(fused - fused[0]) <= FLOAT32_TIE * np.abs(fused).mean()] = fused[0]
        return self.resampled_result(fused, alpha=alpha, n_used=count)


def normalised_mmd(distances: DistanceStrips, power: int, labels: Array, m: int) -> Array:
    """Return the unbiased MMD² over the root of its normaliser, as (bandwidths, labellings).

    The kernel is exp(−r²/(2σ²)) for `power` 2, and exp(−√2·r/σ) for 1. Each column of `labels` is
    the centred indicator of a sample of `m` rows: uncentred, its float32 sums would lose digits.
    """
    short, long = distances.quantiles([0.05, 0.95])
    bandwidths = np.linspace(short / 2, 2 * long, BANDWIDTHS)
    scales = bandwidths * math.sqrt(2) if power == 2 else bandwidths / math.sqrt(2)
    count, n = len(labels), len(labels) - m
    quadratic, linear, total, squares = _kernel_sums(distances, power, scales, labels)
    p, q = m / count, n / count
    within_first = quadratic + 2 * p * linear + p * p * total
    within_second = quadratic - 2 * q * linear + q * q * total
    across = (q - p) * linear + p * q * total - quadratic
    mmd = within_first / (m * (m - 1)) + within_second / (n * (n - 1)) - 2 * across / (m * n)
    # The paper sums k² over all pooled pairs, and divides by the smaller sample's.
    normalised: Array = mmd / np.sqrt(squares / (min(m, n) * (min(m, n) - 1)))
    return normalised


def _kernel_sums(distances: DistanceStrips, power: int, scales: Array, labels: Array) -> Array:
    """Return cᵀKc, cᵀK1, 1ᵀK1 and ‖K‖², each as (scales, labellings).

    K is exp(−(r/scale)^power) with a zero diagonal, and c is a column of `labels`.
    """

    def strip_sums(start: int) -> Array:
        strip, sums = distances.strip(start), np.empty((4, len(scales), labels.shape[1]))
        (height, width), later, kernel = strip.shape, labels[start:], np.empty_like(strip)
        above_diagonal, ones = 1 - np.tri(height, dtype=np.float32), np.ones(width, np.float32)
        margins, largest = np.empty((len(scales), width), np.float32), float(strip.max())
        for at, scale in enumerate(scales.tolist()):
            with np.errstate(over="ignore"):  # `decay` clamps a far outlier's exponent
                if power == 2:
                    np.square(np.divide(strip, scale, out=kernel), out=kernel)
                    np.negative(kernel, out=kernel)
                else:
                    np.divide(strip, -scale, out=kernel)
            decay(kernel, lowest=-((largest / scale) ** power))
            kernel[:, :height] *= above_diagonal
            margins[at] = ones[:height] @ kernel
            margins[at, :height] += kernel @ ones
            sums[0, at] = 2 * _bilinear_forms(later[:height], kernel, later)
            sums[3, at] = 2 * np.vecdot(kernel, kernel).sum(dtype=np.float64)
        sums[1], sums[2] = margins @ later, margins.sum(axis=1, dtype=np.float64, keepdims=True)
        return sums

    return np.asarray(sum(in_order(strip_sums, distances.starts)))


def _bilinear_forms(left: Array, matrix: Array, right: Array) -> Array:
    """Return lᵀMr for each pair of columns, a block of `right` at a time to bound the memory."""
    blocks = (slice(start, start + BLOCK_ROWS) for start in range(0, len(right), BLOCK_ROWS))
    return np.asarray(
        sum(np.einsum("ij,ij->j", matrix[:, at].T @ left, right[at]) for at in blocks)
    )
