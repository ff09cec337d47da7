"""The findings and sizes of a test of independence, or of samples given other columns."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.findings.aspects import Column
from kerntest.auto.findings.dependence import Dependence
from kerntest.auto.sizes.adjusted import (
    MOST_SCORES,
    Adjusted,
    adjusted_changes,
    ranks_of,
    strengths,
)
from kerntest.inputs.schema import Samples
from kerntest.results import ColumnResult, ConditionalResult
from kerntest.results.findings import MOST_FINDINGS

R = TypeVar("R", ColumnResult, ConditionalResult)
#: Without given columns, a dependence is described on up to so many rows.
DESCRIBED_ROWS = 200_000


def with_dependences(
    result: R, x: Samples, y: Samples, given: Samples | None, adjusted: Adjusted
) -> R:
    """Add each pair's strength, and say how y's column depends on x's in the significant ones."""
    sides, offset = (x, y), len(x.schema.variables)
    found = strengths(
        [each.schema for each in sides], [each.values[0] for each in sides], adjusted, result.alpha
    )
    adjusted, findings = adjusted.at_most(DESCRIBED_ROWS), []
    held = _columns(given, adjusted, offset + len(y.schema.variables))
    for (first, second), pvalue in _significant(result, result.column_pvalues, np.abs(found[0])):
        by, told = _clearest(
            _elements(x, first, adjusted, 0), _elements(y, second, adjusted, offset), adjusted
        )
        statement = Dependence(told, by, held, adjusted, result.alpha).describe()
        labels = x.schema.labels()[first], y.schema.labels(offset)[second]
        findings.append(statement.finding(labels, pvalue, x.schema))
    return replace(
        result,
        findings=tuple(findings),
        strengths=found[0],
        strength_bounds=np.moveaxis(found[1:], 0, -1),
    )


def with_differences(
    result: ConditionalResult,
    pooled: Samples,
    indicators: Mapping[int, Array],
    given: Samples,
    adjusted: Adjusted,
) -> ConditionalResult:
    """Find the sample that differs most in each column, and say how the significant ones do."""
    schema, findings, told = pooled.schema, [], list(indicators)
    alpha = result.alpha / schema.comparisons
    table = [
        adjusted_changes(schema, pooled.values[0], e, adjusted, alpha) for e in indicators.values()
    ]
    clarity = [[abs(e.estimate) / (e.upper - e.lower or np.inf) for e in own] for own in table]
    chosen = np.lexsort((-np.nan_to_num(clarity).T.round(9), result.column_pvalues))[:, 0].tolist()
    changes = tuple(
        replace(table[own][at], sample=schema.samples[told[own]] * bool(told[1:]))
        for at, own in enumerate(chosen)
    )
    sizes = np.array([abs(each.estimate) / (each.spread or np.inf) for each in changes])
    held, plain = (
        _columns(given, adjusted, len(changes)),
        replace(schema.variables[0], kind="number"),
    )
    for (at,), pvalue in _significant(result, result.column_pvalues.min(axis=1), sizes):
        number = told[chosen[at]]
        sample, (x, y) = (
            Column("the sample", plain, indicators[number][adjusted.rows]),
            schema.against(number).samples,
        )
        _, column = _clearest([sample], _elements(pooled, at, adjusted, 0), adjusted)
        statement = Dependence(
            column, sample, held, adjusted, result.alpha, (x, y), schema.comparisons
        ).describe()
        finding = statement.finding(schema.labels()[at : at + 1], pvalue, schema)
        findings.append(replace(finding, sample=y if told[1:] else None))
    # A reader who misses a reversal acts backwards.
    findings.sort(key=lambda each: (each.pvalue, each.kind != "reversal"))
    return replace(result, changes=changes, findings=tuple(findings))


def _significant(
    result: ColumnResult | ConditionalResult, pvalues: Array, sizes: Array
) -> list[tuple[list[int], float]]:
    """Return the places in `pvalues` to tell of: by p-value, and then by size."""
    pvalues = np.maximum(pvalues, result.pvalue)
    order = np.lexsort((-np.nan_to_num(sizes).ravel(), pvalues.ravel()))
    chosen = order[: min(int(np.sum(pvalues <= result.alpha)), MOST_FINDINGS)]
    return [
        (list(map(int, np.unravel_index(at, pvalues.shape))), float(pvalues.flat[at]))
        for at in chosen
    ]


def _columns(given: Samples | None, adjusted: Adjusted, first_number: int) -> list[Column]:
    count = len(given.schema.variables) if given else 0
    return [_elements(given, at, adjusted, first_number)[0] for at in range(count) if given]


def _elements(side: Samples, at: int, adjusted: Adjusted, first_number: int) -> list[Column]:
    """Return a column, or the first numbers of a vector."""
    count = min(side.schema.variables[at].width, 4 * MOST_SCORES)
    return [
        Column.of(side.schema, at, side.values[0], adjusted, first_number, e) for e in range(count)
    ]


def _clearest(
    firsts: Sequence[Column], seconds: Sequence[Column], adjusted: Adjusted
) -> tuple[Column, Column]:
    """Of vectors' elements, return the two that correlate most."""
    if len(firsts) * len(seconds) == 1:
        return firsts[0], seconds[0]
    left, right = (
        adjusted.standardised(np.array([ranks_of(e.values) for e in own]))
        for own in (firsts, seconds)
    )
    first, second = divmod(int(np.abs(left @ right.T).argmax()), len(seconds))
    return firsts[first], seconds[second]
