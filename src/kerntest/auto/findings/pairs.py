"""The findings and sizes of a test of independence, or of two samples given other columns."""

from collections.abc import Sequence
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
    for (first, second), pvalue in _significant(result, np.abs(found[0])):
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
    result: ConditionalResult, pooled: Samples, in_y: Array, given: Samples, adjusted: Adjusted
) -> ConditionalResult:
    """Add each column's change, and say how the significant ones differ between the samples."""
    schema, findings = pooled.schema, []
    changes = adjusted_changes(schema, pooled.values[0], in_y, adjusted, result.alpha)
    sizes = np.array([abs(each.estimate) / (each.spread or np.inf) for each in changes])
    sample = Column("the sample", replace(schema.variables[0], kind="number"), in_y[adjusted.rows])
    held = _columns(given, adjusted, len(changes))
    for (at,), pvalue in _significant(result, sizes):
        _, told = _clearest([sample], _elements(pooled, at, adjusted, 0), adjusted)
        statement = Dependence(
            told, sample, held, adjusted, result.alpha, schema.samples
        ).describe()
        findings.append(statement.finding(schema.labels()[at : at + 1], pvalue, schema))
    # A reader who misses a reversal acts backwards.
    findings.sort(key=lambda each: (each.pvalue, each.kind != "reversal"))
    return replace(result, findings=tuple(findings), changes=changes)


def _significant(
    result: ColumnResult | ConditionalResult, sizes: Array
) -> list[tuple[list[int], float]]:
    """Return the places in `column_pvalues` to tell of: by p-value, and then by size."""
    pvalues = np.maximum(result.column_pvalues, result.pvalue)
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
