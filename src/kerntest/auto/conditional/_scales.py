"""The scale on which each tested column is regressed."""

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.auto.conditional._adjusting import ByRegression
from kerntest.auto.features.ranks import normal_scores

#: Another scale is taken if it leaves residuals this much smaller.
GAIN = 0.95


def scores_of(rows: Rows) -> Array:
    scores = np.empty((len(rows), rows.width), np.float32)
    step = max(1, 2_000_000 // len(rows))
    for start in range(0, rows.width, step):
        own = slice(start, start + step)
        scores[:, own] = normal_scores(rows.columns(own)[:])
    return scores


def better_scales(x: Rows, y: Rows, fit: ByRegression) -> Array:
    """Return the scores with a column's own values, or their logarithms, where those fit better.

    Ranks bend a column by the chance of the sample. That is rough, and if the given columns nearly
    fix x and y, it is the same in both and larger than their noise.
    """
    owners, scales = [], []
    for at in np.flatnonzero(fit.leaves_little_of(fit.scores.var(axis=0))):
        side, own = (x, at) if at < x.width else (y, at - x.width)
        values = side.columns(slice(own, own + 1))[:][:, 0]
        for each in (values, np.log(values)) if values.min() > 0 else (values,):
            each = each / np.abs(each).max()
            owners.append(at)
            scales.append(((each - each.mean()) / (each.std() or 1)).astype(np.float32))
    if not owners:
        return fit.scores
    values, scores = np.column_stack(scales), fit.scores.copy()
    errors = _errors(fit.smoother.noise(values, fit.smoother.projections(values)), values)
    least = GAIN * _errors(fit.noise, scores)
    for at, error, own in zip(owners, errors, values.T, strict=True):
        if error < least[at]:
            least[at], scores[:, at] = error, own
    return scores


def _errors(noise: Array, values: Array) -> Array:
    errors: Array = np.abs(noise).mean(axis=0) / np.abs(values).mean(axis=0).clip(1e-30)
    return errors
