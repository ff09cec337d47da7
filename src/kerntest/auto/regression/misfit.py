"""How much of the correlation of two residuals is an effect that their regression missed?

If x and y depend on each other, a row's x goes with its own y alone. If they share an effect of the
given columns, it also goes with the y of other rows that are like it in those columns.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.auto.regression.covariates import Covariates
from kerntest.auto.regression.smoother import Smoother
from kerntest.resampling.blocks import occurrence_index

#: A row's near neighbours are so many that follow it in some order, and its far ones so many.
NEAR, FAR = 3, 16
SEARCHED_ROWS, MOST_COORDINATES = 20_000, 12
#: So many coordinates are also followed within the categories of so many columns.
WITHIN_CATEGORIES = 3
#: Neighbours must covary by so many standard errors.
NEIGHBOURS_Z = 3.2
SIGN_DRAWS = 24
#: What lies beyond the terms is taken to be this many times what their roughest quarter holds.
BEYOND = 5.0
#: Matching compares each row with the others in a run of this length.
RUN = 3
#: This share of an effect is taken to remain, if rows are matched along a fit.
MISPLACED = 2 / 3


@dataclass(frozen=True, eq=False)
class Path:
    """An order of the rows by `key` within `labels`; without a key, by all columns at once."""

    key: Array | None
    labels: Array
    #: Whether the key is a fit, whose errors put some rows among the wrong neighbours.
    is_fitted: bool = False

    def runs(self, strata: Integers | None) -> Integers:
        """Number short runs of neighbours, within `strata` too."""
        assert self.key is not None
        labels = np.unique(self.labels, return_inverse=True)[1]
        if strata is not None:
            labels = np.unique(strata * len(labels) + labels, return_inverse=True)[1]
        order, places = self.key.argsort(kind="stable"), np.empty(len(labels), np.intp)
        places[order] = occurrence_index(labels[order])
        sizes = np.bincount(labels)
        counts = (sizes // RUN).clip(1)
        firsts = counts.cumsum() - counts
        runs: Integers = firsts[labels] + places * counts[labels] // sizes[labels]
        return runs


@dataclass(frozen=True, eq=False)
class Missed:
    """An effect that shows along a `path`, and the `correlation` that it causes.

    So much of that is `left` among the rows of a run.
    """

    path: Path
    correlation: float
    left: float


def among_neighbours(
    pair: Array, given: Covariates, fits: Array, units: Integers, rng: np.random.Generator
) -> Missed | None:
    """Look for an effect that the (n, 2) residuals share, along the given columns and their `fits`.

    Rows of one of the `units` depend on each other, and are not compared.
    """
    from scipy.spatial import KDTree

    rows = rng.choice(len(pair), min(len(pair), SEARCHED_ROWS), replace=False)
    none, numbers = np.zeros(len(pair), np.float32), given.numbers.T[:MOST_COORDINATES]
    # Rounding errors would sort rows of equal given values by their own residuals.
    paths = [Path(key, none) for key in numbers] + [Path(k, none, True) for k in fits.round(4).T]
    keys = list(numbers[:WITHIN_CATEGORIES]) or [none]
    paths += [Path(*each) for each in product(keys, given.labels().T[:WITHIN_CATEGORIES])]
    orders = [np.lexsort([p.key[rows], p.labels[rows]]) for p in paths if p.key is not None]
    if (points := given.points(rows)[:, :MOST_COORDINATES]).shape[1] > 1:
        paths.append(Path(None, none))
        orders.append(KDTree(points, leafsize=2).indices)

    standard = pair / np.sqrt(np.square(pair).mean(axis=0)).clip(1e-30)
    standard[:, 1] *= np.sign(standard[:, 0] @ standard[:, 1])
    labels = np.array([p.labels[rows[own]] for p, own in zip(paths, orders, strict=True)])
    at = rows[np.array(orders)]
    sums, squares, counts = _lagged(standard[at, 0], standard[at, 1], labels, units[at])
    scores = sums / np.sqrt(np.maximum(squares, counts / 2).clip(1))
    if scores.max() < NEIGHBOURS_Z:
        return None
    best = int(scores.max(axis=0).argmax())
    near, far = sums[:, best] / counts[:, best].clip(1)
    # Covariance that fades between near and far neighbours has begun to fade within a run.
    left = max(near - far, 0) * RUN / FAR * len(rows) / len(pair)
    left += MISPLACED * max(near, far) * paths[best].is_fitted
    return Missed(paths[best], float(max(near, far)), float(left))


def _lagged(x: Array, y: Array, labels: Array, units: Integers) -> Sequence[Array]:
    """Sum neighbours' products, their squares and their number, as (near and far, paths)."""
    totals = np.zeros((FAR, 3, len(x)))
    for lag, total in enumerate(totals[: x.shape[1] - 1], start=1):
        counted = (labels[:, lag:] == labels[:, :-lag]) & (units[:, lag:] != units[:, :-lag])
        products = (x[:, lag:] * y[:, :-lag] + x[:, :-lag] * y[:, lag:]) * counted
        sums, squares = products.sum(axis=1) / 2, np.vecdot(products, products) / 4
        total[:] = sums, squares, np.count_nonzero(counted, axis=1)
    return list(totals.cumsum(axis=0)[[NEAR - 1, FAR - 1]].swapaxes(0, 1))


def in_roughest_terms(
    noise: Array,
    projections: Array,
    smoother: Smoother,
    units: Integers,
    margin: float,
    rng: np.random.Generator,
) -> float:
    """Return the correlation of an effect that still shows in the regression's roughest terms.

    Dependent (n, 2) `noise` spreads evenly over all terms. An effect fades as they get rougher, and
    if it has not died out by the last, it goes on beyond them. Only an excess of over `margin`
    standard errors counts.
    """
    part, (x, y) = len(projections) // 4, noise.T.astype(float)
    sign, size = np.sign(x @ y), np.sqrt((x @ x) * (y @ y))
    shared = sign * projections[:part, 0] @ projections[:part, 1]
    if shared * len(x) <= part * abs(x @ y) + margin / 2 * np.sqrt(part) * size:
        return 0.0
    # Random signs erase any effect, and keep the dependence within each unit.
    signs = rng.choice(np.array([-1, 1], np.int8), (int(units.max()) + 1, 1, SIGN_DRAWS))[units]
    flipped = smoother.projections((noise[..., None] * signs).reshape(len(noise), -1))[:part]
    usual = sign * np.vecdot(*np.split(flipped.T, 2))
    return BEYOND * max(float((shared - usual.mean() - margin * usual.std()) / size), 0)
