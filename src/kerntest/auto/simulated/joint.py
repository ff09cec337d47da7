"""Whole rows against a model that can only be sampled, or against the normal family.

Rows are seen through views: each column, what the others leave of it, and the distance from the
centre. A large simulated sample gives each view's distribution function.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.combiner import Combination, Evidence
from kerntest.auto.simulated import smooth
from kerntest.auto.simulated.cells import Cells, with_simulated
from kerntest.auto.simulated.tested import BAND, TestedColumn
from kerntest.errors import InputError
from kerntest.inputs.distributions import Sampled
from kerntest.inputs.grids import Grid

REFERENCE_ROWS = 20_000
#: The weights of the residuals and of the distance, where the columns' is 1.
RESIDUALS, DISTANCE = 0.6, 0.6
#: Those of the statistics that one pair's product is wrong, and that all are.
ONE_PAIR, ALL_PAIRS = 4.0, 3.0
#: Pairs are those of so many first columns. Their values are clipped at so many deviations.
PAIRED_COLUMNS, CLIPPED = 40, 4.0


@dataclass(frozen=True, eq=False)
class Frame:
    """A `centre`, the columns' `spreads`, and the inverse square `root` of their correlations."""

    centre: Array
    spreads: Array
    root: Array

    @classmethod
    def of(cls, samples: Array) -> Self:
        """Take (samples, n, d) rows. Directions in which they do not vary are left out."""
        centre = samples.mean(axis=1, keepdims=True)
        spreads = samples.std(axis=1, keepdims=True).clip(1e-300)
        scaled = (samples - centre) / spreads
        variances, axes = np.linalg.eigh(scaled.mT @ scaled / samples.shape[1])
        weights = np.where(variances > 1e-10, variances, np.inf) ** -0.5
        return cls(centre, spreads, (axes * weights[:, None]) @ axes.mT)

    def views(self, samples: Array) -> tuple[Array, Array]:
        """Return the (samples, views, n) views, and the (samples, 5, pairs) means of products."""
        scaled = (samples - self.centre) / self.spreads
        whitened = scaled @ self.root
        residuals = whitened @ (self.root / np.linalg.norm(self.root, axis=1)[:, None].clip(1e-9))
        views = [scaled, residuals, np.square(whitened).sum(axis=2, keepdims=True)]
        plain, first = (e[..., :PAIRED_COLUMNS].clip(-CLIPPED, CLIPPED) for e in (scaled, whitened))
        second, (left, right) = first**2 - 1, np.triu_indices(first.shape[2], 1)
        sides = (plain, plain), (first, first), (first, second), (second, first), (second, second)
        products = np.stack([(a.mT @ b)[:, left, right] for a, b in sides], axis=1)
        return np.concatenate(views[: 3 if len(left) else 1], axis=2).mT, products / samples.shape[
            1
        ]


@dataclass(frozen=True, eq=False)
class JointTest:
    evidence: Combination[Evidence]
    columns: list[TestedColumn]
    #: By what they are about, the statistics that are not of single columns.
    others: dict[str, list[Evidence]]
    #: Many rows of the model.
    reference: Array
    model: Sampled


def test(rows: Array, model: Sampled | None, resamples: int, rng: np.random.Generator) -> JointTest:
    """Without a `model`, a normal one is fitted to each sample."""
    (count, width), is_fitted = rows.shape, model is None
    grids = [Grid.of(each) for each in rows.T]
    model = model or _normal(rows, grids)
    reference = model.draw(count * -(-REFERENCE_ROWS // count), width, rng)
    is_discrete = [len(np.unique(each)) < 0.99 * len(each) for each in reference.T]
    grids = [None if own else grid for grid, own in zip(grids, is_discrete, strict=True)]
    pilot = _as_recorded(reference, grids, rng).reshape(-1, count, width)
    # Heavy tails would make a frame of a few far rows.
    ends = np.quantile(reference, [0.001, 0.999], axis=0)
    trimmed = reference[((reference >= ends[0]) & (reference <= ends[1])).all(axis=1)]
    fixed = Frame.of(trimmed[None])

    def views(samples: Array) -> tuple[Array, Array]:
        return (Frame.of(samples) if is_fitted else fixed).views(samples)

    ascending = np.sort(np.hstack(list(views(pilot)[0])))

    def summarise(samples: Array) -> tuple[Array, ...]:
        seen, products = views(samples)
        cells = [Cells.of(each) for each in seen.swapaxes(0, 1)]
        below = np.stack([_cdf(a, own.edges) for a, own in zip(ascending, cells, strict=True)], 1)
        chances = np.diff(below, prepend=0, append=1).clip(0.1 / ascending.shape[1])
        found = smooth.summaries(np.stack([each.counts for each in cells], 1), chances)
        return (
            found,
            products,
            np.stack([each.values for each in cells[:width]], 1).astype(np.float32),
        )

    def draw(samples: int, own: np.random.Generator) -> Array:
        drawn = model.draw(samples * count, width, own)
        return _as_recorded(drawn, grids, own).reshape(samples, count, width)

    data = _as_recorded(rows, grids, rng)
    found, products, quantiles = with_simulated(data, draw, summarise, resamples, rng)
    others = _of_several_columns(found[:, width:], products) if width > 1 else {}
    of_columns = smooth.evidence(found[:, :width], 1.0, np.arange(width))
    frame, z = Frame.of(data[None]) if is_fitted else fixed, smooth.moment_scores(found)[0]
    bands = np.quantile(quantiles[1:], BAND, axis=0) * frame.spreads[0].T + frame.centre[0].T
    columns = [
        TestedColumn(
            rows[:, at],
            np.zeros(count, bool),
            partial(_cdf, np.sort(own)),
            float(own.mean()),
            float(own.var()),
            z[at],
            Cells.of(data[None, :, at]).values[0],
            bands[:, at],
            grids[at],
            is_discrete[at],
        )
        for at, own in enumerate(reference.T)
    ]
    evidence = [*of_columns, *(each for own in others.values() for each in own)]
    return JointTest(Combination(evidence), columns, others, reference, model)


def _of_several_columns(found: Array, products: Array) -> dict[str, list[Evidence]]:
    products = products - products.mean(axis=0)
    squares = np.square(products / products.std(axis=0).clip(1e-9))
    of_all = [squares[:, 1].sum(axis=1), squares[:, 2:].sum(axis=(1, 2))]
    return {
        "residual": list(smooth.evidence(found[:, :-1], RESIDUALS)),
        "distance": list(smooth.evidence(found[:, -1:], DISTANCE)),
        "correlation": [smooth.of_squares(squares[:, 0], ONE_PAIR)],
        "dependence": [smooth.of_squares(squares[:, 2:].sum(axis=1), ONE_PAIR)],
        "all": [smooth.of_squares(each[:, None], ALL_PAIRS) for each in of_all],
    }


def _cdf(ascending: Array, values: Array) -> Array:
    return (ascending.searchsorted(values, "right") + 0.5) / (len(ascending) + 1)


def _as_recorded(rows: Array, grids: Sequence[Grid | None], rng: np.random.Generator) -> Array:
    """Move each value anywhere within its step, so that only the step tells where it was."""
    rows = rows.copy()
    for column, grid in zip(rows.T, grids, strict=True):
        if grid:
            lower, _, upper = grid.intervals(column)
            column[:] = rng.uniform(lower, upper)
    return rows


def _normal(rows: Array, grids: Sequence[Grid | None]) -> Sampled:
    """Fit one, with Sheppard's correction of the variance for rounding."""
    covariance = np.atleast_2d(np.cov(rows.T, ddof=0))
    spreads = np.sqrt(np.diag(covariance)).clip(1e-300)
    correlations = covariance / np.outer(spreads, spreads)
    if np.linalg.eigvalsh(correlations)[0] < 1e-10:
        raise InputError(
            "A column is constant, or a linear function of the others, so no normal density fits. "
            "Leave it out, or give more rows."
        )
    steps = [np.ptp(g.intervals(e), axis=0) if g else 0 for g, e in zip(grids, rows.T, strict=True)]
    lost = np.array([np.mean(np.square(each)) / 12 for each in steps]) / spreads**2
    variances, axes = np.linalg.eigh(correlations - np.diag(lost))
    root, mean = (axes * np.sqrt(variances.clip(1e-10))).T * spreads, rows.mean(axis=0)
    return Sampled(
        "multivariate_normal",
        lambda count, rng: mean + rng.standard_normal((count, len(mean))) @ root,
        {"mean": mean.tolist(), "cov": (root.T @ root).tolist()},
    )
