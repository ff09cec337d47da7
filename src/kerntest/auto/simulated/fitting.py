"""Fit any family of SciPy to many samples at once, by the likelihood of their cells.

For discrete or rounded values, that is their likelihood. For others it is the product of spacings
(Cheng and Amin, 1983), which is as efficient, and stays bounded where a density does not.
"""

from itertools import product

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.simulated.cells import Cells
from kerntest.errors import InputError
from kerntest.inputs.distributions import Univariate

LEAST_CHANCE = 1e-300
#: A fit ends where a further step would add less than this to the log likelihood.
CONVERGED = 0.02
FIRST_STEPS, STEPS = 300, 40
#: The data's fit begins at the best few combinations of these shapes.
SHAPES, STARTS = (-0.3, 0.1, 0.5, 0.9, 2.0, 5.0, 20.0), 4


def chances(model: Univariate, parameters: Array, edges: Array) -> Array:
    """Return those of the cells between `edges`, for (samples, all parameters) `parameters`."""
    half, arguments = edges.shape[1] // 2, parameters.T[..., None]
    with np.errstate(all="ignore"):  # a step may leave the parameters' range, which gives NaN
        # Each tail is measured from its own end, which keeps its digits.
        tails = (
            model.cdf(edges[:, :half], *arguments),
            -model.sf(edges[:, half:], *arguments),
        )
    found = np.diff(np.hstack(tails), prepend=0, append=0)
    found[:, half] += 1
    return found.clip(LEAST_CHANCE)


def first_fit(model: Univariate, cells: Cells, column: Array) -> Array:
    """Return all parameters for the one sample of `cells`, whose values are `column`."""
    starts = _starts(model, cells.edges[0], column)
    repeated = cells[np.zeros(len(starts), np.intp)]
    scores = _log_likelihood(repeated, chances(model, starts, repeated.edges))
    best = np.argsort(-scores, kind="stable")[: min(STARTS, int(np.isfinite(scores).sum()))]
    if not len(best):
        raise InputError(
            f"No {model.name} could be fitted. Check any `known_params`, or give more of them."
        )
    _check_continuous(model, starts[best[0]], cells.edges)
    found = refit(model, starts[best], repeated[best], FIRST_STEPS)
    scores = _log_likelihood(repeated[best], chances(model, found, repeated[best].edges))
    return np.asarray(found[scores.argmax()])


def refit(model: Univariate, starts: Array, cells: Cells, steps: int = STEPS) -> Array:
    """Improve each sample's parameters by Fisher scoring, damped as by Levenberg and Marquardt."""
    found = np.array(np.broadcast_to(starts, (len(cells.edges), starts.shape[-1])))
    now, damping = chances(model, found, cells.edges), np.full(len(found), 1e-4)
    active, free = np.arange(len(found) * bool(model.free)), model.free
    for _ in range(steps):
        if not len(active):
            break
        own, before = cells[active], now[active]
        gradient, information = _derivatives(model, found[active], own, before)
        sizes = np.sqrt(np.einsum("bii->bi", information)).clip(1e-150)
        information /= sizes[:, :, None] * sizes[:, None]
        information += damping[active, None, None] * np.eye(len(free))
        moves = np.linalg.solve(information, (gradient / sizes)[..., None])[..., 0] / sizes
        tried = found[active]
        tried[:, free] += moves
        after = chances(model, tried, own.edges)
        is_better = _log_likelihood(own, after) > _log_likelihood(own, before)
        found[active[is_better]], now[active[is_better]] = tried[is_better], after[is_better]
        damping[active] = (damping[active] * np.where(is_better, 0.2, 20)).clip(1e-9)
        active = active[np.vecdot(moves, gradient) > CONVERGED]
    return found


def _log_likelihood(cells: Cells, found: Array) -> Array:
    scores = np.vecdot(cells.counts, np.log(found))
    return np.where(np.isnan(scores), -np.inf, scores)


def _nudged(model: Univariate, parameters: Array, at: int, sign: int = 1) -> Array:
    """Move one parameter a little. A location moves down, as most supports are bounded below."""
    moved = parameters.copy()
    if model.names[at] == "loc":
        moved[:, at] -= sign * (1e-7 * parameters[:, -1] + 1e-12 * np.abs(parameters[:, at]))
    else:
        moved[:, at] += sign * (
            1e-6 * np.abs(parameters[:, at]) + 1e-9 * (model.names[at] != "scale")
        )
    return moved


def _derivatives(
    model: Univariate, parameters: Array, cells: Cells, now: Array
) -> tuple[Array, Array]:
    """Return the log likelihood's gradient and Fisher's information, in the free parameters."""
    slopes = []
    for at in model.free:
        moved = _nudged(model, parameters, at)
        change = np.log(chances(model, moved, cells.edges) / now)
        slopes.append(np.where(now > LEAST_CHANCE, change, 0) / (moved - parameters)[:, at, None])
    scores = np.nan_to_num(np.stack(slopes, axis=1))
    weights = now * cells.counts.sum(axis=1, keepdims=True)
    # At an edge of the support, the one observed value says more than the expected few.
    weights[:, [0, -1]] = np.maximum(weights, cells.counts)[:, [0, -1]]
    return np.vecdot(scores, cells.counts[:, None]), (scores * weights[:, None]) @ scores.mT


def _starts(model: Univariate, edges: Array, column: Array) -> Array:
    """Return many guesses. Each matches either the values' extremes, or their quartiles."""
    known, shapes = np.array(model.parameters), list(SHAPES)
    if model.is_discrete:
        mean, variance = abs(column.mean()) + 1e-9, column.var() + 1e-9
        shapes += [mean, 1 / mean, 1 / (1 + mean), mean / variance, column.max()]
        shapes += [mean**2 / (abs(variance - mean) + 1e-9), *(mean / known[known > 0])]
    options = [
        [value]
        if at not in model.free
        else [float(name == "scale")]
        if name in ("loc", "scale")
        else shapes
        for at, (name, value) in enumerate(zip(model.names, known, strict=True))
    ]
    guesses = np.array(list(product(*options)))
    if model.is_discrete:
        return guesses
    least, found = 1 / (len(column) + 1), []
    for share, ends in ((least, edges[[0, -1]]), (0.25, np.quantile(column, [0.25, 0.75]))):
        own = guesses.copy()
        with np.errstate(all="ignore"):
            low, high = model.family.ppf([[share], [1 - share]], *own.T[:-2]) + 0 * own[:, -1]
            if np.isnan(known[-1]):
                is_placed = np.isfinite(known[-2])
                own[:, -1] = (
                    np.abs((ends[1] - known[-2]) / high)
                    if is_placed
                    else np.ptp(ends) / (high - low)
                )
            if np.isnan(known[-2]):
                own[:, -2] = ends[0] - own[:, -1] * low
        found.append(own)
    return np.vstack(found)


def _check_continuous(model: Univariate, parameters: Array, edges: Array) -> None:
    for at in model.free:
        moved = np.vstack([_nudged(model, parameters[None], at, sign) for sign in (1, -1)])
        if np.isnan(chances(model, moved, edges.repeat(2, axis=0))).any(axis=1).all():
            raise InputError(
                f"The parameter '{model.names[at]}' of {model.name} is a whole number, which is "
                "not fitted. Give its value in `known_params`."
            )
