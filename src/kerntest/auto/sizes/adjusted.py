"""Slopes and correlations of what the given columns leave, as in Robinson's (1988) partially
linear model. Without given columns, what is left is the distance from the mean."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.auto.features.ranks import midranks
from kerntest.auto.sizes.changes import counted_in
from kerntest.auto.sizes.intervals import Mean
from kerntest.inputs.encoding import Variable
from kerntest.inputs.schema import Schema
from kerntest.results.changes import Change

#: A missing value is filled in by its fit so many times, which leaves the others' own fit.
REFITS = 12
#: A column of categories is represented by its most common ones, and a vector by its first numbers.
MOST_SCORES = 8
#: The strengths of all pairs take up to this many products, but no fewer or more rows than these.
STRENGTH_PRODUCTS, FEWEST_ROWS, MOST_ROWS = 20_000_000, 1000, 100_000


@dataclass(frozen=True, eq=False)
class Adjusted:
    """The tested `rows`, by their stored numbers, with their `units` and any `regression`."""

    rows: Integers
    units: Integers | None
    #: From (n, k) values to their residuals.
    regression: Callable[[Array], Array] | None = None

    def plain(self) -> Self:
        return replace(self, regression=None)

    def at_most(self, count: int) -> Self:
        """Take fewer rows, unless the regression needs all."""
        if self.regression:
            return self
        return replace(
            self, rows=self.rows[:count], units=None if self.units is None else self.units[:count]
        )

    def residuals(self, values: Array) -> Array:
        """Return what is left of (k, n) `values`, and 0 for one that is not finite."""
        known = np.isfinite(values)
        means = np.where(known, values, 0).sum(axis=1) / known.sum(axis=1).clip(1)
        filled = np.where(known, values - means[:, None], 0)
        if self.regression is None:
            return filled
        scales = np.abs(filled).max(axis=1, keepdims=True).clip(1e-300)  # it works in float32
        filled, left = filled / scales, np.empty_like(filled)
        for refit in range(1 if known.all() else REFITS):
            own = ~known.all(axis=1) if refit else slice(None)
            left[own] = self.regression(filled[own].T).T
            filled -= left * ~known
        return np.asarray(left * known * scales)

    def slopes(
        self, outcomes: Array, predictor: Array, within: Array | float = 1
    ) -> tuple[Mean, Array]:
        """Return the slopes of (k, n) `outcomes` on a (n,) `predictor`, and the intercepts.

        Rows weigh by how little the given columns say of the predictor, so these are means over
        the rows that can be compared. `within` indicates the rows to take.
        """
        known = np.isfinite(outcomes) & np.isfinite(predictor)
        left = self.residuals(np.where(known, outcomes, np.nan))
        own = (
            self.residuals(predictor[None] if known.all() else np.where(known, predictor, np.nan))
            * within
        )
        squares = np.square(own).sum(axis=1, keepdims=True)
        weights = own / np.where(squares > 1e-12 * np.nanvar(predictor), squares, np.nan)
        slopes = np.vecdot(weights, left)
        errors, shares = left - slopes[:, None] * own, weights * own
        base = np.sum(shares * np.where(known, outcomes - slopes[:, None] * predictor, 0), axis=1)
        return self._mean(slopes, weights * errors, shares, known.sum(axis=1)), base

    def correlations(self, first: Array, others: Array) -> Mean:
        """Return Fisher's z of standardised (n,) or (k, n) residuals with (k, n) `others`."""
        count = others.shape[1]
        found = np.vecdot(first, others).clip(-count, count) / count * (1 - 1e-12)
        parts = first * others - found[:, None] * (first**2 + others**2) / 2
        parts /= count * (1 - found[:, None] ** 2)
        return self._mean(
            np.arctanh(found), parts, np.full((1, 1), 1 / count), np.full(len(found), count)
        )

    def standardised(self, values: Array) -> Array:
        left = self.residuals(values)
        spreads = np.sqrt(np.square(left).mean(axis=1, keepdims=True))
        return np.asarray(left / np.where(spreads > 1e-6, spreads, np.inf))

    def _mean(self, value: Array, parts: Array, weights: Array, count: Array) -> Mean:
        return Mean.of_parts(
            value, parts / np.sqrt(self._free_share), weights, count * 1.0, self._unit_numbers
        )

    @cached_property
    def _unit_numbers(self) -> Integers | None:
        return None if self.units is None else np.unique(self.units, return_inverse=True)[1]

    @cached_property
    def _free_share(self) -> float:
        """How much of independent noise the regression leaves, and so of the errors."""
        if self.regression is None:
            return 1.0
        noise = np.random.default_rng(0).standard_normal(
            (1 + 4000 // len(self.rows), len(self.rows))
        )
        return max(float(np.square(self.residuals(noise)).sum() / np.square(noise).sum()), 0.01)


def ranks_of(values: Array) -> Array:
    """Return (n,) ranks from 0 to 1, and NaN for what is not finite."""
    ranks, known = np.full(len(values), np.nan), np.isfinite(values)
    ranks[known] = midranks(values[known, None])[:, 0]
    return ranks


def common_codes(variable: Variable) -> list[int]:
    """Of "yes" and "no", tell of "yes"."""
    names = variable.categories
    if len(names) == 2:
        return [max(0, 1, key=lambda at: names[at].casefold())]
    return list(range(min(len(names), MOST_SCORES)))


def adjusted_changes(
    schema: Schema, stored: Array, in_y: Array, adjusted: Adjusted, alpha: float
) -> tuple[Change, ...]:
    """Return each column's change at like given values. `in_y` indicates the rows of `stored`."""
    found, in_y = [], in_y[adjusted.rows]
    for label, variable in zip(schema.labels(), schema.variables, strict=True):
        values = stored[adjusted.rows, variable.start].astype(float)
        if variable.kind == "vector":
            found.append(Change(column=label, variable=variable))
            continue
        counted = counted_in(variable, [values[in_y == 0], values[in_y == 1]])
        values = counted.indicator(values) if counted else values + variable.offset
        finite = values[np.isfinite(values)]
        is_share = bool(counted) or (variable.kind == "number" and np.isin(finite, (0, 1)).all())
        slope, [base] = adjusted.slopes(values[None], in_y)
        gap, lower, upper = (
            float(each[0]) for each in slope.bounds(alpha / (counted.choices if counted else 1))
        )
        x, y = (float(np.clip(each, 0, 1) if is_share else each) for each in (base, base + gap))
        found.append(
            Change(
                column=label,
                measure="share" if is_share else "mean",
                category=(counted.label if counted else "1") if is_share else None,
                estimate=gap,
                lower=lower,
                upper=upper,
                x=x,
                y=y,
                ratio=y / x if is_share and x > 0 else np.nan,
                spread=float(finite.std()) if len(finite) else np.nan,
                variable=variable,
            )
        )
    return tuple(found)


def strengths(
    schemas: Sequence[Schema], stored: Sequence[Array], adjusted: Adjusted, alpha: float
) -> Array:
    """Return the (3, x's columns, y's columns) rank correlations and their intervals' ends.

    Of several categories or numbers in a column, the one counts that correlates most.
    """
    pairs = len(schemas[0].variables) * len(schemas[1].variables)
    adjusted = adjusted.at_most(int(np.clip(STRENGTH_PRODUCTS // pairs, FEWEST_ROWS, MOST_ROWS)))
    sides = []
    for schema, own in zip(schemas, stored, strict=True):
        scores = [_scores(each, own[adjusted.rows, each.span]) for each in schema.variables]
        sides.append((adjusted.standardised(np.vstack(scores)), np.array(list(map(len, scores)))))
    (left, left_counts), (right, right_counts) = sides
    # Each of y's columns gets a row of its scores' numbers, filled up with its last.
    places = (right_counts.cumsum() - right_counts)[:, None] + np.minimum(
        np.arange(right_counts.max()), right_counts[:, None] - 1
    )
    found = []
    for scores_of_one in np.split(left, left_counts.cumsum()[:-1]):
        sizes = np.abs(scores_of_one @ right.T)[:, places].swapaxes(0, 1)
        firsts, seconds = np.divmod(sizes.reshape(len(places), -1).argmax(axis=1), places.shape[1])
        others = right[places[np.arange(len(places)), seconds]]
        choices = len(scores_of_one) * right_counts
        bounds = np.tanh(
            adjusted.correlations(scores_of_one[firsts], others).bounds(alpha / choices)
        )
        unsigned = (choices > 1) & (bounds[0] < 0)  # the sign would be that of one category
        bounds = np.where(unsigned, -bounds[[0, 2, 1]], bounds)
        found.append(np.where(others.any(axis=1) & scores_of_one.any(), bounds, np.nan))
    return np.stack(found, axis=1)


def _scores(variable: Variable, values: Array) -> Array:
    if variable.kind == "category":
        return np.array([values[:, 0] == code for code in common_codes(variable) or [0]], float)
    return np.array([ranks_of(each) for each in values.T[:MOST_SCORES]])
