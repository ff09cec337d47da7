"""The bias that errors of fit give to the strongest products of residuals."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.auto.conditional._adjusting import ByRegression
from kerntest.auto.conditional._residuals import Residuals
from kerntest.auto.regression.misfit import Missed, among_neighbours, in_roughest_terms

#: So many pairs of columns are examined: the strongest, and the next if they reach this z-score.
MOST_PAIRS, LEAST_Z = 3, 2.5
#: Only part of a missed effect can be seen, so the bias is taken to be this many times that part.
UNSEEN = 2.0
#: Two closely fitted columns are taken to share this much of what the penalty leaves.
SHARED = 0.5
#: In standard errors, what the roughest terms may share by chance. A close fit is more suspect.
MARGIN, CLOSE_MARGIN = 3.5, 2.0


@dataclass(frozen=True, eq=False)
class Bias:
    """A bound, as a `correlation` and in standard `errors`; and the clearest `missed` effect."""

    correlation: float
    errors: float
    missed: Missed | None

    @classmethod
    def of(
        cls,
        fit: ByRegression,
        residuals: Residuals,
        groups: Integers | None,
        left: float,
        rng: np.random.Generator,
    ) -> Self:
        """A correlation of `left` is known to remain."""
        x, y, free = residuals.x.values, residuals.y.values, max(fit.smoother.free_share(2), 1e-9)
        # What a Gaussian process expects the penalty to leave of an effect, beside the noise.
        shrunk = fit.smoother.free_share(1) / free - 1
        units = np.arange(len(x)) if groups is None else groups
        biases = []
        for of_x, of_y in _strongest(x, y):
            pair = np.column_stack([x[:, *of_x], y[:, *of_y]])
            columns = [of_x[0], x.shape[1] + of_y[0]]
            projections = fit.projections[:, columns]
            fits = fit.smoother.fits(fit.scores[:, columns], projections)
            missed = among_neighbours(pair, residuals.given, fits, units, rng)
            noise = (fit.scores[:, columns] - fits[:, ::3]) / free**0.5
            is_close = bool(fit.is_close[columns].all())
            margin = CLOSE_MARGIN if is_close else MARGIN
            rough = in_roughest_terms(noise, projections, fit.smoother, units, margin, rng)
            correlation = left + max(rough, UNSEEN * missed.correlation if missed else 0)
            correlation += SHARED * shrunk * is_close
            biases.append(cls(correlation, correlation / _error(pair, groups, fit), missed))
        return max(biases, key=lambda each: each.errors)


def _strongest(x: Array, y: Array) -> list[tuple[tuple[int, int], tuple[int, int]]]:
    """Return the column and the feature on each side, of the products that correlate most."""
    a, b = x.reshape(len(x), -1), y.reshape(len(y), -1)
    sizes = np.outer(np.linalg.norm(a, axis=0), np.linalg.norm(b, axis=0)).clip(1e-30)
    scores = (np.abs(a.T @ b) / sizes * np.sqrt(len(a))).reshape(*x.shape[1:], *y.shape[1:])
    found: list[tuple[tuple[int, int], tuple[int, int]]] = []
    while not found or (len(found) < MOST_PAIRS and scores.max() > LEAST_Z):
        i, k, j, m = map(int, np.unravel_index(scores.argmax(), scores.shape))
        found.append(((i, k), (j, m)))
        scores[i, :, j] = 0
    return found


def _error(pair: Array, groups: Integers | None, fit: ByRegression) -> float:
    """Return the standard error of the correlation of (n, 2) features."""
    products = pair.prod(axis=1, dtype=float)
    design = 1.0
    if groups is not None:
        products -= products.mean()
        design = max(np.square(np.bincount(groups, products)).sum() / (products @ products), 1)
    return float(np.sqrt(design / fit.used.sum()))
