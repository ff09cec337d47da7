"""How far cells' counts lie from their chances: Neyman's smooth tests, and four moments.

All are functions of the fitted distribution function, so they serve any model. Each is standardised
by its spread over the simulated samples, which allows for whatever was fitted.
"""

from collections.abc import Iterator

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.auto.bayes_factors import BayesFactors, log_factor_of_sums
from kerntest.auto.combiner import Evidence

#: By their highest degree, the weights of the tests on Legendre's polynomials.
DEGREES = {1: 1.0, 2: 1.0, 4: 1.5, 6: 1.0, 12: 0.5}
#: Those of the normal scores' mean, spread, skewness and kurtosis, and of the last two together.
MOMENTS, SHAPE_WEIGHT = (1.0, 1.0, 2.0, 2.0), 2.0
#: That of the cells' deviance, which sees heaps and holes.
CELLS_WEIGHT = 0.3
#: For normal scores, √n times each moment has this variance. Below a share of it, one is fitted.
VARIANCES, FITTED = np.array([1, 1 / 2, 6, 24 / 9]), 0.1
RIDGE = 0.01


def summaries(counts: Array, chances: Array) -> Array:
    """Return, on the last axis: four moments, the deviance, and the polynomials' mean excess."""
    from scipy.special import ndtri, rel_entr

    total = counts.sum(axis=-1, keepdims=True)
    shares, middles = counts / total, (chances.cumsum(axis=-1) - chances / 2).clip(1e-15, 1 - 1e-15)
    scores = ndtri(middles)
    scores -= (mean := np.vecdot(shares, scores))[..., None]
    squares = scores * scores
    variance = np.vecdot(shares, squares).clip(1e-12)
    skewness = np.vecdot(shares * scores, squares) / variance**1.5
    kurtosis = (np.vecdot(shares * squares, squares) / variance**2).clip(1)
    found = [mean, np.log(variance) / 2, skewness, np.log(kurtosis)]
    found.append(rel_entr(shares, chances).sum(axis=-1))
    excess, places = shares - chances, 2 * middles - 1
    before, now = np.ones_like(places), places
    for degree in range(1, 1 + max(DEGREES)):
        found.append(np.vecdot(excess, now) * np.sqrt(2 * degree + 1))
        before, now = now, ((2 * degree + 1) * places * now - degree * before) / (degree + 1)
    return np.asarray(np.stack(found, axis=-1) * np.sqrt(total))


def moment_scores(found: Array) -> Array:
    """Return the z-scores of the moments among `summaries`, and 0 for any that was fitted."""
    moments = found[..., :4] - found[..., :4].mean(axis=0)
    variances = np.square(moments).mean(axis=0)
    # The data's own misfit must not make a fitted moment look free.
    is_free = np.quantile(np.square(moments), 0.68, axis=0) > FITTED * VARIANCES
    return np.asarray(moments / np.where(is_free, np.sqrt(variances), np.inf))


def evidence(found: Array, weight: float, columns: Integers | None = None) -> Iterator[Evidence]:
    """Take the (1 + resamples, views, statistics) `summaries` of views that share a `weight`."""
    squares, excess = np.square(moment_scores(found)), found[..., 5:] - found[..., 5:].mean(axis=0)
    sums = [(squares[..., at], own) for at, own in enumerate(MOMENTS)]
    sums.append((squares[..., 2:].sum(axis=-1), SHAPE_WEIGHT))
    sums.append(
        (np.square((found[..., 4] - np.median(found[..., 4], axis=0)).clip(0)), CELLS_WEIGHT)
    )
    by_view = excess.swapaxes(0, 1)
    covariance = by_view.mT @ by_view / len(found) + RIDGE * np.eye(excess.shape[-1])
    # By Cholesky's factor, each degree adds just what the lower ones leave.
    whitened = np.square(by_view @ np.linalg.inv(np.linalg.cholesky(covariance)).mT).cumsum(axis=-1)
    sums += [(whitened[..., degree - 1].T, own) for degree, own in DEGREES.items()]
    for values, own in sums:
        yield of_squares(values, weight * own, columns)


def of_squares(values: Array, weight: float, columns: Integers | None = None) -> Evidence:
    """Return the evidence that any of the (1 + resamples, hypotheses) sums of squares is large."""
    factors = BayesFactors.of(log_factor_of_sums(values) + np.log(weight / values.shape[1]))
    places = None if columns is None else (columns,)
    return Evidence("smooth", factors.any_one, weight, factors=factors, columns=places)
