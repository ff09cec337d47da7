"""Run the conditional test on samples that are read, for the library and the command line alike.

Two samples differ given some columns just if, given those, a row depends on which sample it is in.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.dispatch import Call
from kerntest.encoding import MOST_INDICATORS, Variable
from kerntest.errors import InputError
from kerntest.findings import Finding
from kerntest.methods import ConditionalMethod
from kerntest.notices import Notices, counted, listed
from kerntest.results import ConditionalResult
from kerntest.schema import Samples, Schema
from kerntest.statistics.covariates import MOST_CATEGORIES
from kerntest.tables.cycles import with_cycles

#: A regression needs this many rows, and this many more for each given column.
FEWEST_ROWS, ROWS_PER_COLUMN = 60, 20
#: The least share of the variance that the given columns should leave: of a tested column's normal
#: scores, and of the indicator of a row's sample.
LEAST_UNEXPLAINED, LEAST_OVERLAP = 0.03, 0.2
#: Why each option of the plain tests cannot go with `given`.
UNSUPPORTED = {
    "groups": "its rows must be independent. If the groups are what you want to allow for, make "
    "them a given column of categories",
    "tolerance": "it estimates no effect size",
    "bandwidths": "it tests rank features, and no kernel",
}


def conditional_method(name: str, options: Mapping[str, Any]) -> ConditionalMethod:
    if not (isinstance(name, str) and name == "auto"):
        raise InputError(
            f"`given` works only with the method 'auto', not {name!r}: a named method is its "
            "paper's test, which allows for no other columns."
        )
    for option, reason in UNSUPPORTED.items():
        if options.get(option) is not None:
            raise InputError(f"`given` does not work with `{option}`: {reason}.")
    return ConditionalMethod.create(
        name, {k: v for k, v in options.items() if k not in UNSUPPORTED}
    )


def varying(given: Samples, notices: Notices) -> Samples | None:
    """Return the columns of `given` that are not constant, if there are any."""
    variables = given.schema.variables

    def is_constant(variable: Variable) -> bool:
        cells = np.vstack([each[:, variable.span] for each in given.values])
        return np.array_equal(cells, np.broadcast_to(cells[0], cells.shape), equal_nan=True)

    constant = [each for each in variables if is_constant(each)]
    if not constant:
        return given
    notices.add(f"Given, but constant and so left out: {listed(each.name for each in constant)}.")
    kept = [each for each in variables if each not in constant]
    return given.only(kept) if kept else None


def run_independence_given(
    call: Call[ConditionalMethod], x: Samples, y: Samples, given: Samples, notices: Notices
) -> ConditionalResult:
    counts = [len(each.values[0]) for each in (x, y, given)]
    if len(set(counts)) > 1:
        raise InputError(
            "`x`, `y` and `given` have unequal row counts: {}, {} and {}. Row i of each must "
            "belong to the same observation.".format(*counts)
        )
    result, (left, right) = _run(call, [x, y], given, notices, names="xy")
    pvalues = right.smallest_by_column(left.smallest_by_column(result.column_pvalues), axis=1)
    first, second = _labels(left), _labels(right, start=len(left.variables))
    columns = (*(left.columns or ()), *(right.columns or ())) or None
    result = replace(result, columns=columns, column_pvalues=pvalues)
    return _with_findings(result, [first, second], "{} and {} are still dependent".format)


def run_two_sample_given(
    call: Call[ConditionalMethod], samples: Samples, given: Samples, notices: Notices
) -> ConditionalResult:
    counts, found = ([len(each) for each in own.values] for own in (samples, given))
    if counts != found:
        raise InputError(
            "`given` has unequal row counts to `x` and `y`: {} and {}, against {} and {}. It needs "
            "a row for each of theirs.".format(*found, *counts)
        )
    pooled, given = (replace(each, values=[np.vstack(each.values)]) for each in (samples, given))
    in_y = Samples.of_arrays(np.repeat([0.0, 1.0], counts))
    result, (schema, _) = _run(call, [pooled, in_y], given, notices, names="x")
    x, y = schema.samples
    if (overlap := result._unexplained[-1]) < LEAST_OVERLAP:
        sentence = (
            f"{x} and {y} hardly overlap in the given columns, which explain {1 - overlap:.0%} of "
            "the variance of a row's sample. Only rows where they overlap can be compared"
        )
        if result.exact and overlap < 1e-9:
            raise InputError(f"{sentence}, and there are none. Give coarser columns, or fewer.")
        risk = "little power" if result.exact else "little power, and its p-value may be too small"
        notices.add(f"Warning: {sentence}, so the test has {risk}.", warning=True)
    pvalues = schema.smallest_by_column(result.column_pvalues[:, 0])
    result = replace(result, columns=schema.columns, column_pvalues=pvalues)
    return _with_findings(
        result, [_labels(schema)], lambda name: f"{name} still differs between {x} and {y}"
    )


def _run(
    call: Call[ConditionalMethod],
    sides: list[Samples],
    given: Samples,
    notices: Notices,
    names: str,
) -> tuple[ConditionalResult, list[Schema]]:
    """Test the two `sides`. The first are the user's own arguments, called `names`."""
    [z] = given.values
    call.method.check_sizes(x=len(z))
    for name, side in zip(names, sides, strict=False):
        _check_not_given(name, side, given)
    order, schemas = call.order(z), [call.schema(each) for each in sides]
    x, y = (schema.rows(side.values[0], order) for schema, side in zip(schemas, sides, strict=True))
    extended = with_cycles(given)
    rows = extended.schema.fitted(extended.values, codes=True).rows(extended.values[0], order)
    result = call.method.run(x, y, rows, alpha=call.alpha, rng=call.rng)
    assert isinstance(result, ConditionalResult)

    _tell_of_level(result, given.schema, rows, notices)
    if not result.exact and (cycles := extended.schema.variables[len(given.schema.variables) :]):
        notices.add(f"The test also allows for {' and '.join(each.name for each in cycles)}.")
    shares = np.split(result._unexplained, [x.width])
    for name, schema, own in zip(names, schemas, shares, strict=False):
        _warn_of_functions(result, name, schema, own, notices)
    return replace(result, given=given.schema.columns), schemas


def _check_not_given(name: str, tested: Samples, given: Samples) -> None:
    def cells(samples: Samples, variable: Variable, rows: int | None = None) -> Array:
        values = samples.values[0][:rows, variable.span].astype(float)
        # Only a given column keeps its rare categories apart.
        return values.clip(None, MOST_INDICATORS) if variable.kind == "category" else values

    heads = {cells(given, each, 20).tobytes(): each for each in given.schema.variables}
    for variable in tested.schema.variables:
        twin = heads.get(cells(tested, variable, 20).tobytes())
        if twin and np.array_equal(cells(tested, variable), cells(given, twin), equal_nan=True):
            raise InputError(
                f"'{variable.name}' of `{name}` is both tested and given: it equals '{twin.name}' "
                "of `given`. Given itself, a column has nothing left to test. Drop one of the two."
            )


def _tell_of_level(
    result: ConditionalResult, schema: Schema, given: Rows, notices: Notices
) -> None:
    if result.exact:
        notices.add("Rows were permuted among those of equal given values, so the level is exact.")
        if alone := len(given) - result.n_used:
            notices.add(
                f"The test leaves out {counted(alone, 'row')} whose given values no other row has.",
                warning=alone > len(given) / 2,
            )
        return
    notices.add(
        "The given columns were allowed for by regression, so the level is asymptotic. It assumes "
        "that their effects are smooth enough to learn from these rows."
    )
    if result._missed_effect:
        notices.add(
            "Warning: the regression missed an effect of the given columns, as rows that are near "
            "in them have related residuals. That alone can make the test reject. If you know of "
            "a jump or a cycle in them, give it as a column of its own. If some numbers are codes, "
            "make them categories.",
            warning=True,
        )
    # A category costs far less than a number, whose curve has to be learned.
    needed = FEWEST_ROWS + ROWS_PER_COLUMN * given.width + 3 * int(given.categories.sum())
    if len(given) < needed:
        notices.add(
            f"Warning: {len(given):,} rows are too few for "
            f"{counted(len(schema.variables), 'given column')}, so the p-value may be wrong. Give "
            f"at least {needed:,} rows, or fewer columns or categories.",
            warning=True,
        )
    if crowded := [
        each.name for each in schema.variables if len(each.categories) > MOST_CATEGORIES
    ]:
        notices.add(
            f"Warning: only the {MOST_CATEGORIES} most common categories of {listed(crowded)} were "
            "allowed for, so the p-value may be too small. Merge some, or give that column alone.",
            warning=True,
        )


def _warn_of_functions(
    result: ConditionalResult, name: str, schema: Schema, unexplained: Array, notices: Notices
) -> None:
    # A constant feature's share is NaN. A column is fixed only if all its other features are.
    shares = -schema.smallest_by_column(-np.nan_to_num(unexplained, nan=-1.0))
    pairs = zip(schema.variables, shares, strict=True)
    if fixed := [variable.name for variable, share in pairs if 0 <= share < LEAST_UNEXPLAINED]:
        risk = "" if result.exact else ", and the p-value may be too small"
        notices.add(
            f"Warning: {listed(fixed)} of `{name}` {'is' if len(fixed) == 1 else 'are each'} "
            f"nearly a function of the given columns. Little is left to test{risk}.",
            warning=True,
        )


def _labels(schema: Schema, start: int = 0) -> Sequence[Any]:
    """Return the columns' names, or else their numbers from `start`."""
    return schema.columns or range(start, start + len(schema.variables))


def _quoted(label: str | int) -> str:
    return f"`{label}`" if isinstance(label, str) else f"column {label}"


def _with_findings(
    result: ConditionalResult, labels: list[Sequence[Any]], claim: Callable[..., str]
) -> ConditionalResult:
    """Word each significant entry of `column_pvalues`, whose axes have these `labels`."""
    given = ", ".join(map(_quoted, result.given)) if result.given else "the other columns"
    pvalues, findings = np.maximum(result.column_pvalues, result.pvalue), []
    for place in np.argwhere(pvalues <= result.alpha):
        columns = tuple(own[at] for own, at in zip(labels, place, strict=True))
        text = f"{claim(*map(_quoted, columns))}, given {given}."
        findings.append(Finding(columns, float(pvalues[tuple(place)]), text))
    return replace(result, findings=tuple(sorted(findings, key=lambda each: each.pvalue)))
