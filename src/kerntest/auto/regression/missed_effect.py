"""A check of fit for the conditional test: did the regression miss an effect on both x and y?

If x and y depend on each other, a row's x goes with its own y alone. If they share an effect of the
given columns, it also goes with the y of the row's neighbours in those columns.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from kerntest.arrays import Array, Integers

NEIGHBOURS, MOST_COORDINATES = 3, 12
#: So many coordinates are also followed within the categories of so many columns.
WITHIN_CATEGORIES = 3
#: Neighbours' residuals must covary by this many standard errors, and by this share of the
#: covariance within rows. A smaller share could not account for a rejection.
LEAST_Z, LEAST_SHARE = 3.2, 0.1


def share_a_missed_effect(x: Array, y: Array, points: Array, labels: Array) -> bool:
    """`x` and `y` are (n,) residuals in random order, at (n, d) `points` and (n, c) `labels`."""
    x, y = ((each - each.mean(dtype=float)).clip(-3, 3) for each in (x, y))
    within = np.mean(x * y)
    for first, second in _neighbour_pairs(points[:, :MOST_COORDINATES], labels):
        products = np.sign(within) * (x[first] * y[second] + x[second] * y[first]) / 2
        error = np.linalg.norm(products) / len(products)
        if products.mean() > max(LEAST_Z * error, LEAST_SHARE * abs(within)):
            return True
    return False


def _neighbour_pairs(points: Array, labels: Array) -> Iterator[tuple[Integers, Integers]]:
    """Yield distinct pairs of rows that are near: in each coordinate, in all, or in a category."""
    from scipy.spatial import KDTree

    orders = np.argsort(points.T, kind="stable")
    yield from map(_following, orders)
    for own, order in product(labels.T[:WITHIN_CATEGORIES], orders[:WITHIN_CATEGORIES]):
        first, second = _following(order[own[order].argsort(kind="stable")])
        if (alike := own[first] == own[second]).any():
            yield first[alike], second[alike]
    if points.shape[1] > 1:
        nearest = KDTree(points).query(points, 1 + NEIGHBOURS, eps=0.5)[1]
        own = np.arange(len(points))[:, None]
        codes = np.minimum(own, nearest) * len(points) + np.maximum(own, nearest)
        yield np.divmod(np.unique(codes[nearest != own]), len(points))


def _following(order: Integers) -> tuple[Integers, Integers]:
    """Pair each row with the next `NEIGHBOURS` in `order`."""
    gaps = range(1, NEIGHBOURS + 1)
    return np.hstack([order[:-gap] for gap in gaps]), np.hstack([order[gap:] for gap in gaps])
