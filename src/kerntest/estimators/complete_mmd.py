"""Quadratic-time MMD statistics, a strip of the kernel matrix at a time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array
from kerntest.kernels.bandwidths import central_row
from kerntest.kernels.distances import gaussian_less_one, squared_distances
from kerntest.parallel import in_order

STRIP_ROWS = 128
STRIP_VALUES = 65_536


def permuted_mmd(pooled: Array, labels: Array, bandwidths: Array) -> Array:
    """Return the unbiased MMD² of Gaussian kernels, as (bandwidths, labellings).

    Each column of `labels` marks one sample's rows of `pooled` with 1, and the other's with 0.
    """
    points = pooled - central_row(pooled)
    first = int(labels[:, 0].sum())
    second = len(points) - first

    def sums(start: int) -> Array:
        """Sum k over pairs i < j with i in the strip: all, and weighted by their marked ends."""
        own, later = labels[start : start + STRIP_ROWS], labels[start:]
        squared = squared_distances(points[start : start + STRIP_ROWS], points[start:])
        found = []
        for bandwidth in bandwidths:
            kernel = gaussian_less_one(squared, bandwidth)
            kernel[:, : len(kernel)] = np.triu(kernel[:, : len(kernel)], 1)
            to_marked, to_all = kernel @ later, kernel.sum(axis=1)
            ends = to_all @ own + to_marked.sum(axis=0)
            marked = np.einsum("ij,ij->j", own, to_marked)
            found.append([np.full(len(ends), to_all.sum()), ends, marked])
        return np.swapaxes(found, 0, 1)

    everything, ends, marked = np.asarray(sum(in_order(sums, range(0, len(points), STRIP_ROWS))))
    across = ends - 2 * marked
    unmarked = everything - across - marked
    statistics: Array = 2 * (
        marked / (first * (first - 1))
        + unmarked / (second * (second - 1))
        - across / (first * second)
    )
    return statistics


def labellings(x: Array, y: Array, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Return the pooled rows, and the true labels followed by `count` permutations of them."""
    smaller, larger = sorted((x, y), key=len)  # marking the smaller loses fewer digits
    labels = np.zeros((1 + count, len(x) + len(y)))
    labels[:, : len(smaller)] = 1
    rng.permuted(labels[1:], axis=1, out=labels[1:])
    return np.vstack([smaller, larger]), np.ascontiguousarray(labels.T)


@dataclass(frozen=True)
class BiasedMmd:
    """n times the biased MMD², with its mean and variance under the null."""

    statistic: float
    mean: float
    variance: float


def paired_strips(x: Array, y: Array) -> Iterator[Array]:
    """Yield squared distances (xx, yy, xy, yx) from a strip of rows to those from it onwards."""
    centre = central_row(x)
    x, y = x - centre, y - centre
    height = max(16, STRIP_VALUES // len(x))
    for start in range(0, len(x), height):
        strip = slice(start, start + height)
        pairs = ((x, x), (y, y), (x, y), (y, x))
        yield np.stack([squared_distances(a[strip], b[start:]) for a, b in pairs])


def biased_mmd(strips: Iterable[Array], bandwidth: float) -> BiasedMmd:
    """Compute the moments of Gretton et al. (2009) from `paired_strips`."""

    def whole_sum(values: Array) -> float:
        # What lies right of a strip's own square stands for its mirror image too.
        return float(2 * values.sum() - values[:, : len(values)].sum())

    count, total, squares, across = 0, 0.0, 0.0, 0.0
    for squared in strips:
        xx, yy, xy, yx = gaussian_less_one(squared, bandwidth)
        xy += yx
        h = (xx + yy) - xy
        count += len(h)
        total += whole_sum(h)
        across += whole_sum(xy) / 2
        np.fill_diagonal(h, 0)
        squares += whole_sum(np.square(h, out=h))
    return BiasedMmd(total / count, -2 * across / count**2, 2 * squares / (count - 1) ** 2)
