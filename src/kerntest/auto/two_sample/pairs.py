"""Two columns at a time: products of their rank features, and the corners of their scatter plot.

These find changed correlations and interactions, and segments that were lost or added.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.auto.bayes_factors import MixturePrior
from kerntest.auto.features import cells
from kerntest.auto.features.ranks import RankFeatures
from kerntest.auto.findings.relations import describe_pair
from kerntest.auto.findings.wording import Wording
from kerntest.auto.two_sample._evidence import Cells, Difference, Features, Hypothesis
from kerntest.auto.two_sample._permutations import Permutations
from kerntest.auto.two_sample._subsample import Axes, Subsample
from kerntest.results.findings import Cell

PRODUCTS_WEIGHT, CORNERS_WEIGHT = 1.8, 1.2
#: The most correlated pairs are tested. The fewer they are, the finer their features.
MOST_PAIRS, MOST_PRODUCTS, HIGHEST_ORDER = 128, 400, 8
#: Fewer rows of a sample say nothing of how its columns go together.
FEWEST_ROWS = 15
#: Features are made uncorrelated, apart from directions that have less variance than this.
RIDGE = 0.02
#: A corner holds the rows that lie in this share at an end of both columns.
CORNERS = (0.08, 0.18, 0.35)


@dataclass(frozen=True, eq=False)
class Products:
    """The products of two axes' rank features, times `whitening` after subtracting `means`."""

    axes: Axes
    ranks: RankFeatures
    means: Array
    whitening: Array

    def __call__(self, rows: Array) -> Array:
        left, right = _with_constant(self.ranks, self.axes(rows)).transpose(1, 0, 2)
        products = (left[:, :, None] * right[:, None, :]).reshape(len(rows), len(self.means))
        features: Array = (products - self.means) @ self.whitening
        return features


def evidence(permutations: Permutations) -> Iterator[Difference]:
    subsample = permutations.subsample
    fewer = min(subsample.share, 1 - subsample.share) * len(subsample.values)
    if len(subsample.features) < 2 or fewer < FEWEST_ROWS:
        return
    related, correlations = subsample.related
    axes = subsample.normal_scores.axes[related]
    pairs = np.argwhere(axes.features[:, None] < axes.features)
    strengths = np.abs(correlations[*pairs.T]).round(4)
    if not len(pairs := pairs[np.argsort(-strengths, kind="stable")[:MOST_PAIRS]]):
        return
    values = axes(subsample.values)
    yield _products(subsample, axes, values, pairs).evidence("pairs of columns", permutations)
    if corners := _corners(subsample, axes, values, pairs):
        yield corners.evidence("corners of two columns", permutations)


def _products(subsample: Subsample, axes: Axes, values: Array, pairs: Integers) -> Features:
    order = int(np.clip(np.sqrt(MOST_PRODUCTS / len(pairs)), 2, HIGHEST_ORDER))
    ranks = RankFeatures.of(values[subsample.shuffled], order, tail=0.08)
    features = _with_constant(ranks, values)
    left, right = (order + 1) * pairs.T[..., None] + np.indices([order + 1] * 2).reshape(2, 1, -1)
    sums = _summed_products(subsample, features.reshape(len(values), -1), left, right).astype(float)
    means = sums.sum(axis=0) / len(values)
    whitening, orders = _whitening(features[subsample.shuffled], pairs)
    centred = sums - subsample.sizes[:, None, None] * means

    def function(at: int) -> Products:
        return Products(axes[pairs[at]], ranks.part(pairs[at]), means[at], whitening[at])

    def hypothesis(at: int, z: Array) -> Hypothesis:
        own = tuple(axes[pairs[at]].features.tolist())
        return Hypothesis(own, partial(describe_pair, own))

    return Features(
        (centred.transpose(1, 0, 2) @ whitening).transpose(1, 0, 2),
        subsample.sizes,
        np.full(len(pairs), PRODUCTS_WEIGHT / len(pairs)),
        _alternative(orders),
        function,
        hypothesis,
    )


def _with_constant(ranks: RankFeatures, values: Array) -> Array:
    """Return the (n, axes, 1 + order) features of (n, axes) `values`, the first being 1."""
    table = np.insert(ranks.table, 0, 1, axis=2)
    return replace(ranks, table=table).values(values).reshape(*values.shape, table.shape[2])


def _summed_products(
    subsample: Subsample, features: Array, left: Integers, right: Integers
) -> Array:
    """Sum the products of (n, k) `features`' columns `left` and `right` over each block."""
    entries = left * features.shape[1] + right
    parts = (features[block] for block in subsample.block_slices())
    return np.array([(part.T @ part).take(entries) for part in parts])


def _whitening(features: Array, pairs: Integers) -> tuple[Array, Integers]:
    """Return (pairs, all products, interactions) matrices, and each interaction's order.

    They free each product of what the margins and the coarser products explain.
    """
    width = features.shape[2]
    left, right = np.divmod(np.arange(width**2), width)
    orders = np.where(np.minimum(left, right) > 0, np.maximum(left, right), 0)
    by_order = np.argsort(orders, kind="stable")[1:]
    by_axis = np.ascontiguousarray(features.transpose(1, 2, 0))
    products = by_axis[pairs[:, 0], :, None] * by_axis[pairs[:, 1], None]
    products = products.reshape(len(pairs), width**2, -1)
    products -= products.mean(axis=2, keepdims=True)
    covariances = (products @ products.mT).astype(float)[:, by_order][..., by_order] / len(features)
    inverses = np.linalg.inv(np.linalg.cholesky(covariances + RIDGE * np.eye(len(by_order))))
    interactions = orders[by_order] > 0
    whitening = np.zeros((len(pairs), width**2, interactions.sum()))
    whitening[:, by_order] = inverses[:, interactions].mT
    return whitening, orders[by_order][interactions]


def _alternative(orders: Integers) -> MixturePrior:
    """A change of correlation, or of all products up to some order."""
    limits = np.array([each for each in (1, 2, 4, 6, 8) if each < orders.max()] + [orders.max()])
    shrinkage = (orders <= limits[:, None]) * (1 / (1 + limits[:, None] ** 2 / 24)).clip(0.3, 0.9)
    return MixturePrior(shrinkage, np.full(len(limits), 1 / len(limits)))


def _corners(subsample: Subsample, axes: Axes, values: Array, pairs: Integers) -> Cells | None:
    ascending = np.sort(values[subsample.shuffled], axis=0)
    ranks = (np.array(CORNERS) * len(ascending)).astype(int)
    # Each end lies strictly beyond its quantile, unless it is one frequent value.
    lows = np.maximum(np.nextafter(ascending[ranks], -np.inf), ascending[0]).T
    highs = np.minimum(np.nextafter(ascending[-1 - ranks], np.inf), ascending[-1]).T
    columns = np.ascontiguousarray(values.T)[:, None]
    ends = np.hstack([columns <= lows[..., None], columns >= highs[..., None]], dtype=np.float32)
    thresholds, sides = np.hstack([lows, highs]), np.indices([ends.shape[1]] * 2).reshape(2, -1)
    # A corner joins two ends of the same depth.
    sides = sides[:, sides[0] % len(CORNERS) == sides[1] % len(CORNERS)]
    left, right = (ends.shape[1] * pairs.T[..., None] + sides[:, None]).reshape(2, -1)
    counts = _summed_products(subsample, ends.reshape(-1, len(values)).T, left, right)
    sizes = counts.sum(axis=0)
    kept = np.flatnonzero(
        (sizes >= 2 * cells.fewest_rows(subsample.share)) & (sizes < len(values) / 3)
    )
    if not len(kept):
        return None

    def cell(at: int) -> Cell:
        joined = (divmod(int(each[kept[at]]), ends.shape[1]) for each in (left, right))
        return Cell(
            tuple(
                axes.beyond(axis, float(thresholds[axis, end]), above=bool(end >= len(CORNERS)))
                for axis, end in joined
            )
        )

    def hypothesis(at: int) -> Hypothesis:
        features = tuple(each.feature for each in cell(at).intervals)
        return Hypothesis(
            features, partial(Wording.about, cell=cell(at)), cell(at).intervals, plainness=1.0
        )

    priors = np.full(len(kept), CORNERS_WEIGHT / len(kept))
    return Cells(counts[:, kept], subsample.sizes, priors, cell, hypothesis)
