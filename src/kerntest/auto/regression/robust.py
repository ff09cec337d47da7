"""Each column's linear regression on the others, by iteratively reweighted least squares."""

import numpy as np

from kerntest.arrays import Array, Integers, Mask

ROUNDS = 4
#: Residuals of this many median absolute residuals get half the weight (Cauchy's weights).
HALF_WEIGHT = 3.0
RIDGE = 1e-7


def regress_each(values: Array, owners: Integers, least: float) -> tuple[Integers, Array, Array]:
    """Regress the columns of standardised (n, d) `values` on those that have other `owners` (d,).

    Return the columns of which at least the share `least` is explained, their (columns, d + 1)
    coefficients, and those shares. The coefficients give the residual: a column's own is 1, and the
    intercept comes last. A share compares mean absolute deviations, as R² compares squared ones.
    """
    design = np.column_stack([values, np.ones(len(values))])
    # A row that is far out in any column would pull every fit towards itself.
    leverage = 1 / (1 + np.square(np.abs(values).max(axis=1) / 6))
    allowed = np.append(owners, -1) != owners[:, None]
    targets = np.arange(len(owners))
    gram = np.broadcast_to((design.T * leverage) @ design, (len(owners), *[design.shape[1]] * 2))
    coefficients = _solve(gram, targets, allowed)
    kept = _explained(design, targets, coefficients, leverage) >= least / 2
    targets, coefficients = targets[kept], coefficients[kept]
    for _ in range(ROUNDS if len(targets) else 0):
        sizes = np.abs(coefficients @ design.T)
        middle = np.partition(sizes, len(design) // 2)[:, len(design) // 2, None].clip(1e-3)
        weights = leverage / (1 + np.square(sizes / (HALF_WEIGHT * middle)))
        gram = np.array([(design.T * each) @ design for each in weights])
        coefficients = _solve(gram, targets, allowed[targets])
    shares = _explained(design, targets, coefficients, leverage)
    return targets[shares >= least], coefficients[shares >= least], shares[shares >= least]


def _solve(grams: Array, targets: Integers, allowed: Mask) -> Array:
    own, identity = np.arange(len(targets)), np.eye(grams.shape[1])
    left = grams * allowed[:, :, None] * allowed[:, None, :]
    left += RIDGE * grams[:, -1:, -1:] * identity
    right = grams[own, targets] * allowed
    coefficients: Array = identity[targets] - np.linalg.solve(left, right[..., None])[..., 0]
    return coefficients


def _explained(design: Array, targets: Integers, coefficients: Array, weights: Array) -> Array:
    values = design.T[targets]
    spread = np.abs(values - (values @ weights / weights.sum())[:, None]) @ weights
    shares: Array = 1 - np.square(np.abs(coefficients @ design.T) @ weights / spread.clip(1e-12))
    return shares
