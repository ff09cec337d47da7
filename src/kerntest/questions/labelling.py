"""A column with one value in x and another in y, such as the month, merely labels the samples.

It makes them differ, and says nothing else of them. So it is listed last, and the other columns
give the size of the difference.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from kerntest.arrays import Array, Pooled
from kerntest.auto.findings.wording import Statement, Wording
from kerntest.inputs.schema import Samples
from kerntest.results import SampleResult, WitnessResult
from kerntest.results.findings import Cell, Interval
from kerntest.results.witness import RowFunction


@dataclass(frozen=True, eq=False)
class Ignoring:
    """A `function` of rows, with some `features` fixed at `values`."""

    function: RowFunction
    features: list[int]
    values: Array

    def __call__(self, rows: Array) -> Array:
        rows = rows.copy()
        rows[:, self.features] = self.values
        return self.function(rows)


def label_columns(samples: Samples) -> list[int]:
    """Return the columns that have one value of their own in each sample."""
    values, variables = samples.values, samples.schema.variables
    firsts = np.sort([each[0] for each in values], axis=0)
    heads = [(each[:20] == each[0]).all(axis=0) for each in values]
    suspects = np.flatnonzero(np.all([*heads, *(firsts[1:] != firsts[:-1])], axis=0)).tolist()
    stored = {at for at in suspects if all((each[:, at] == each[0, at]).all() for each in values)}
    return [at for at, each in enumerate(variables) if each.width == 1 and each.start in stored]


def apart_from_labels(
    result: SampleResult, samples: Samples, rerun: Callable[[Samples], SampleResult]
) -> SampleResult:
    if not isinstance(result, WitnessResult) or result.difference_pvalue > result.alpha:
        return result
    (x, y), variables = samples.values, samples.schema.variables
    labels = label_columns(samples)
    if len(labels) in (0, len(variables)):
        return result
    places, alike = [variables[at].start for at in labels], y.copy()
    alike[:, places] = x[0, places]
    others = rerun(replace(samples, values=[x, alike]))
    assert isinstance(others, WitnessResult)

    schema = result.witness.schema
    wording = Wording(
        schema, Pooled(schema.rows(x), schema.rows(y)), result.changes.__getitem__, result.alpha
    )
    features = [at for at in range(wording.rows.width) if schema.feature(at).owner in labels]
    firsts = {schema.feature(at).owner: at for at in features[::-1]}
    told = [at for at in labels if result.column_pvalues[at] <= result.alpha]
    last = [
        _statement(firsts[at], wording).finding(
            schema.labels()[at : at + 1],
            max(float(result.column_pvalues[at]), result.difference_pvalue),
            schema,
        )
        for at in told
    ]
    # With a tolerance, the size decides.
    decided = others if result.tolerance else result
    witness = Ignoring(others.witness.function, features, schema.rows(x[:1])[:][0, features])
    pvalues = np.where(
        np.isin(np.arange(len(variables)), labels), result.column_pvalues, others.column_pvalues
    )
    return replace(
        decided,
        column_pvalues=pvalues,
        changes=result.changes,
        findings=(*others.findings, *last) if decided.reject else (),
        differing=(*others.differing, *(schema.labels()[at] for at in told))
        if decided.reject
        else (),
        effect_size=others.effect_size,
        effect_size_bound=others.effect_size_bound,
        difference_pvalue=result.difference_pvalue,
        witness=replace(others.witness, function=witness, schema=schema),
        x_rows=others.x_rows,
        y_rows=others.y_rows,
        notices=others.notices,
    )


def _statement(feature: int, wording: Wording) -> Statement:
    """Say such as "`month` is 6 in every row of y, and 5 in every row of x"."""
    variable, (x, y) = wording.variable(feature), wording.schema.samples
    cells = [Cell((Interval(feature, own[0], own[0]),)) for own in wording.columns(feature)]
    if variable.kind == "category":
        codes = (int(each.values[0, variable.start]) for each in (wording.rows.x, wording.rows.y))
        of_x, of_y = (f"'{variable.categories[code]}'" for code in codes)
    else:
        of_x, of_y = (
            wording.condition(each.intervals[0])[0].rpartition(" is ")[2] for each in cells
        )
    text = f"{wording.name(feature)} is {of_y} in every row of {y}, and {of_x} in every row of {x}"
    return replace(wording.about(cells[1]), kind="label", text=f"{text}. The size leaves it out")
