"""The complete, unbiased HSIC of several kernel pairs, under permutations of y."""

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.kernels.distances import gaussian_less_one
from kerntest.parallel import in_order

STRIP_ROWS = 32


def permuted_hsic(
    x: Array, y: Array, x_bandwidths: Array, y_bandwidths: Array, orders: Integers
) -> Array:
    """Return (x bandwidths, y bandwidths, orders) statistics; each row of `orders` reorders y."""
    count = len(x)
    left, right = _u_centred(x, x_bandwidths), _u_centred(y, y_bandwidths)
    # Both are symmetric with a zero diagonal, so the upper triangle gives half the sum.
    left[np.tril_indices(count)] = 0
    starts = range(0, count, STRIP_ROWS)
    strips = [left[at : at + STRIP_ROWS, at:].reshape(-1, len(x_bandwidths)) for at in starts]

    def statistic(order: Integers) -> Array:
        total: Array = np.zeros((len(x_bandwidths), len(y_bandwidths)))
        for at, strip in zip(starts, strips, strict=True):
            partner = right.take(order[at : at + STRIP_ROWS], axis=0).take(order[at:], axis=1)
            total += strip.T @ partner.reshape(len(strip), -1)
        return total * 2 / (count * (count - 3))

    return np.stack(list(in_order(statistic, list(orders))), axis=-1)


def _u_centred(points: Array, bandwidths: Array) -> Array:
    """Return U-centred Gaussian kernel matrices (n, n, bandwidths), whose product is unbiased."""
    from scipy.spatial.distance import pdist, squareform

    count, squared = len(points), pdist(points, "sqeuclidean")
    matrices = np.empty((count, count, len(bandwidths)))
    for index, bandwidth in enumerate(bandwidths):
        # U-centring removes a constant off the diagonal, so k − 1 serves.
        matrices[..., index] = u_centre(squareform(gaussian_less_one(squared, bandwidth)))
    return matrices


def u_centre(kernel: Array) -> Array:
    """U-centre a symmetric (n, n) matrix in place, so that its diagonal and row sums are 0."""
    np.fill_diagonal(kernel, 0)
    margins = kernel.sum(axis=0) / (len(kernel) - 2)
    kernel -= margins - margins.sum() / (len(kernel) - 1)
    kernel -= margins[:, None]
    np.fill_diagonal(kernel, 0)
    return kernel
