"""What to say of columns that go together differently, checked on the user's own numbers."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.features.ranks import midranks
from kerntest.auto.findings.wording import Statement, Wording, distinct, higher
from kerntest.results.column_summary import deviances
from kerntest.results.findings import Cell, Interval, View

#: Claims are sought and checked on up to so many rows of a sample.
CHECKED_ROWS = 50_000
MOST_VALUES, MOST_STRATA = 8, 50
#: An example needs this deviance.
TELLING = 6
BANDS = ((0, 0.5), (0.5, 1), (0, 0.25), (0.75, 1), (0.25, 0.75), (0, 0.1), (0.9, 1))


def describe_pair(features: Sequence[int], wording: Wording) -> Statement:
    """Tell of a changed rank correlation, or else give an example."""
    if all(wording.feature(each).form == "value" for each in features):
        samples = _complete(features, wording, most=None)
        of_x, of_y = map(_rank_correlation, samples)
        change = np.diff(np.arctanh(np.clip([of_x, of_y], -0.999, 0.999)))[0]
        if abs(change) > 3 * np.sqrt(sum(1 / max(len(each), 1) for each in samples)):
            claim = f"{'more' if abs(of_y) > abs(of_x) else 'less'} closely"
            if of_x * of_y < 0 and min(abs(of_x), abs(of_y)) > 0.1:
                claim = "the opposite way"
            shown, (x, y) = distinct([of_y, of_x], 2), wording.schema.samples
            return Statement(
                "correlation",
                f"{wording.names(features)} go together {claim} in {y}: their "
                f"rank correlation is {shown[0]}, against {shown[1]} in {x}",
                View(tuple(features)),
            )
    return by_example(features, wording)


def describe_residual(
    features: Sequence[int], view: View, wording: Wording, *, moved: bool, in_x: bool
) -> Statement:
    """Word a residual of the first feature that is higher (if `moved`) or larger, in x or y."""
    target, *predictors = features
    name, others, variable = (
        wording.name(target),
        wording.names(predictors),
        wording.variable(target),
    )
    x, y = wording.schema.samples
    samples = _complete(features, wording)
    is_linear = all(wording.feature(each).form != "code" for each in features)
    if wording.feature(target).form != "value" or min(map(len, samples)) < 2 + len(features):
        return by_example(features, wording)
    if moved:
        gaps = np.array([_gap_in_strata(samples), *([_gap_in_fit(samples)] if is_linear else [])])
        if np.all(gaps < 0 if in_x else gaps > 0):
            size = variable.length(float(abs(gaps[-1])))
            word = higher(variable, rises=not in_x)
            text = f"for the same {others}, {name} is {word} in {y} than in {x}"
            return Statement("offset", f"{text}, by about {size}", view)
    elif is_linear:
        (of_x, x_ranks), (of_y, y_ranks) = map(_misfit, samples)
        if (of_x > of_y, x_ranks < y_ranks) == (in_x, in_x):
            shown = distinct(
                [of_y * variable.seconds, of_x * variable.seconds], 2, variable.of_lengths
            )
            return Statement(
                "relation",
                f"{name} follows {others} {'more' if in_x else 'less'} closely in {y}: a linear "
                f"fit misses it by {shown[0]} on average, against {shown[1]} in {x}",
                view,
            )
    return by_example(features, wording)


def by_example(features: Sequence[int], wording: Wording) -> Statement:
    """Show it by a condition on the first feature and one on another, whose link changed most."""
    x, y = wording.schema.samples
    first, *others = features
    found = (
        _clearest_link(given, told, wording)
        for other in others[:3]
        for given, told in permutations([first, other])
    )
    evidence, intervals = max(found, key=lambda each: round(each[0], 6))
    opening = f"{wording.names(features)} go together differently in {y}"
    if evidence < TELLING:
        return Statement("combination", f"{opening} than in {x}", View(tuple(features[:2])))
    (where, given), (then, told) = map(wording.condition, intervals)
    cell = Cell((given, told))
    totals, counts = (
        [int(m.sum()) for m in wording.masks(each)] for each in (Cell((given,)), cell)
    )
    shares = distinct([100 * counts[side] / totals[side] for side in (1, 0)], 2)
    return Statement(
        "combination",
        f"{opening}: where {where}, {then} in {counts[1]:,} of {totals[1]:,} rows of {y} "
        f"({shares[0]}%), against {counts[0]:,} of {totals[0]:,} in {x} ({shares[1]}%)",
        View((given.feature, told.feature), cell),
        cell,
        tuple(counts),
    )


def _clearest_link(given: int, told: int, wording: Wording) -> tuple[float, list[Interval]]:
    """Find where a share differs between the samples, and otherwise than it does elsewhere."""
    (lefts, left), (rights, right) = (_conditions(each, wording) for each in (given, told))
    both = np.stack([a @ b.T for a, b in zip(left, right, strict=True)], axis=-1).astype(float)
    totals, of_told = (
        np.stack([each.sum(axis=1) for each in own], axis=-1) for own in (left, right)
    )
    sizes = np.array([each.shape[1] for each in left])
    table = [both, totals[:, None] - both, of_told - both, sizes - totals[:, None] - of_told + both]
    cells = np.array(table) + 0.5
    log_odds = np.log(cells[0] * cells[3] / (cells[1] * cells[2]))
    interaction = np.diff(log_odds)[..., 0] ** 2 / np.sum(1 / cells, axis=(0, 3))
    own = [
        deviances(c, t) if t.all() else np.zeros(len(c)) for c, t in zip(both, totals, strict=True)
    ]
    evidence = np.minimum(own, 2 * interaction)
    first, second = np.unravel_index(evidence.round(6).argmax(), evidence.shape)
    return float(evidence.max()), [lefts[first], rights[second]]


def _conditions(feature: int, wording: Wording) -> tuple[list[Interval], list[Array]]:
    """Return simple conditions on a feature, and each sample's (conditions, n) indicators."""
    columns = [each[:: 1 + len(each) // CHECKED_ROWS] for each in wording.columns(feature)]
    pooled = np.sort(np.concatenate(columns))
    pooled = pooled[: pooled.searchsorted(np.nan)] if np.isfinite(pooled[0]) else np.zeros(1)
    values, counts = np.unique(pooled, return_counts=True)
    if wording.feature(feature).form != "value" or len(values) <= MOST_VALUES:
        common = values[np.argsort(-counts, kind="stable")[:MOST_VALUES]].tolist()
        found = [Interval(feature, each, each) for each in common]
    else:
        ends = pooled[(np.array(BANDS) * (len(pooled) - 1)).astype(int)]
        ends = np.where(np.isin(BANDS, (0, 1)), [-np.inf, np.inf], ends)
        found = [Interval(feature, low, high) for low, high in ends.tolist()]
    return found, [np.array([each.holds(own) for each in found], np.float32) for own in columns]


def _complete(
    features: Sequence[int], wording: Wording, most: int | None = CHECKED_ROWS
) -> list[Array]:
    """Return each sample's (n, features) rows that lack none of them."""
    samples = (np.column_stack(each) for each in zip(*map(wording.columns, features), strict=True))
    spaced = (each[:: 1 + len(each) // most] if most else each for each in samples)
    return [each[~np.isnan(each).any(axis=1)] for each in spaced]


def _rank_correlation(pair: Array) -> float:
    """Return Spearman's correlation of (n, 2) values, or NaN if they have none."""
    if len(pair) < 2 or not np.ptp(pair, axis=0).all():
        return np.nan
    return float(np.asarray(np.corrcoef(midranks(pair).T))[0, 1])


def _fit(target: Array, predictors: Array) -> tuple[Array, Array]:
    """Return the coefficients and the residuals of least squares."""
    centred, target = predictors - predictors.mean(axis=0), target - target.mean()
    scales = np.abs(centred).max(axis=0).clip(1e-300)
    coefficients = np.linalg.lstsq(centred / scales, target)[0] / scales
    return coefficients, target - centred @ coefficients


def _misfit(rows: Array) -> tuple[float, float]:
    """Return the mean miss of a fit of the first column, and its rank correlation with that fit."""
    residuals = _fit(rows[:, 0], rows[:, 1:])[1]
    closeness = _rank_correlation(
        np.column_stack([rows[:, 0], (rows[:, 0] - residuals).astype(np.float32)])
    )
    return float(np.abs(residuals).mean()), abs(np.nan_to_num(closeness))


def _gap_in_fit(samples: list[Array]) -> float:
    rows, in_y = np.vstack(samples), np.repeat([0, 1], list(map(len, samples)))
    return float(_fit(rows[:, 0], np.column_stack([rows[:, 1:], in_y]))[0][-1])


def _gap_in_strata(samples: list[Array]) -> float:
    """Return y's mean less x's, among rows of equal or nearby predictors. NaN if there are none."""
    rows, in_y = np.vstack(samples), np.repeat([False, True], list(map(len, samples)))
    strata = np.zeros(len(rows), np.intp)
    bins = max(2, int((len(rows) / 10) ** (1 / (rows.shape[1] - 1))))
    for column in rows.T[1:]:
        values, own = np.unique(column, return_inverse=True)
        if len(values) > MOST_STRATA:
            own = (midranks(column[:, None])[:, 0] * bins).astype(np.intp)
        strata = np.unique(strata * (own.max() + 1) + own, return_inverse=True)[1]
    counts, sums = (
        np.array([np.bincount(strata, weights * side) for side in (~in_y, in_y)])
        for weights in (1, rows[:, 0])
    )
    if not (both := counts.all(axis=0)).any():
        return np.nan
    means = sums[:, both] / counts[:, both]
    return float(np.average(means[1] - means[0], weights=counts[:, both].sum(axis=0)))
