"""The block MMD of Zaremba, Gretton and Blaschko (2013)."""

from collections.abc import Iterable, Iterator

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.kernels.distances import gaussian_less_one, squared_distances

VALUES_AT_ONCE = 131_072


def block_distances(x: Rows, y: Rows, size: int) -> Iterator[Array]:
    """Yield squared distances (blocks, 2·size, 2·size) among each block's rows of x, then y."""
    stop = min(len(x), len(y)) // size * size
    step = size * max(1, VALUES_AT_ONCE // (size * max(x.width, 4 * size)))
    for start in range(0, stop, step):
        span = slice(start, min(start + step, stop))
        x_blocks, y_blocks = (rows[span].reshape(-1, size, x.width) for rows in (x, y))
        points = np.empty((len(x_blocks), 2 * size, x.width))
        np.subtract(x_blocks, x_blocks[:, :1], out=points[:, :size])
        np.subtract(y_blocks, x_blocks[:, :1], out=points[:, size:])
        yield squared_distances(points, points)


def block_means(distances: Iterable[Array], size: int, bandwidth: float) -> Array:
    """Return each block's mean of h(i, j) over i ≠ j."""
    signs = np.kron([[1, -1], [-1, 1]], 1 - np.eye(size)).ravel()
    kernels = (gaussian_less_one(each, bandwidth).reshape(len(each), -1) for each in distances)
    means: Array = np.concatenate([kernel @ signs for kernel in kernels]) / (size * (size - 1))
    return means
