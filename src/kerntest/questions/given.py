"""Do samples still differ, or columns still depend, once other columns are allowed for?

Two samples differ given some columns just if, given those, a row depends on which sample it is in.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from kerntest.arrays import Array, Mask
from kerntest.auto.findings.pairs import with_dependences, with_differences
from kerntest.auto.findings.wording import joined
from kerntest.auto.sizes.adjusted import Adjusted
from kerntest.errors import InputError
from kerntest.inputs.encoding import MOST_INDICATORS, Variable
from kerntest.inputs.notices import Notices, counted, listed
from kerntest.inputs.samples import as_group_labels, as_groups
from kerntest.inputs.schema import Samples, Schema
from kerntest.methods import ConditionalMethod
from kerntest.methods.conditional.auto import Auto
from kerntest.questions.call import Call, Settings, with_notices
from kerntest.questions.cycles import with_cycles
from kerntest.results import ConditionalResult, SampleResult
from kerntest.results.designs import KSampleResult

#: A notice says so if the given columns leave less than this share of which sample a row is in.
LITTLE_OVERLAP = 0.2
#: Why each option of the plain tests cannot go with `given`.
UNSUPPORTED = {
    "tolerance": "it estimates no overall size",
    "bandwidths": "it tests rank features, and no kernel",
}


def call(settings: Settings) -> Call[ConditionalMethod]:
    if settings.method not in (able := list(ConditionalMethod.registry().modules)):
        raise InputError(
            f"`given` works only with `method` {', '.join(able)}, not {settings.method}: a named "
            "method is its paper's test, which allows for no other columns."
        )
    for option, reason in UNSUPPORTED.items():
        if settings.options.get(option) is not None:
            raise InputError(f"`given` does not work with `{option}`: {reason}.")
    dropped = (*UNSUPPORTED, "paired")  # the caller gives pairs as `groups`
    options = {name: value for name, value in settings.options.items() if name not in dropped}
    return replace(settings, options=options).call(ConditionalMethod)


def varying(given: Samples | None, notices: Notices) -> Samples | None:
    """Return the columns of `given` that are not constant, if there are any."""
    if given is None:
        return None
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


def independence(
    call: Call[ConditionalMethod], x: Samples, y: Samples, given: Samples, notices: Notices
) -> ConditionalResult:
    call, [x, y, given] = _complete_rows(call, [x, y], given, notices)
    result, adjusted = _run(call, [x, y], given, notices, names="xy")
    return with_notices(with_dependences(result, x, y, given, adjusted), notices)


def two_sample(
    call: Call[ConditionalMethod], samples: Samples, given: Samples, notices: Notices
) -> ConditionalResult:
    result = _against_the_rest(call, samples, given, notices, [1])
    return with_notices(replace(result, column_pvalues=result.column_pvalues[:, 0]), notices)


def k_sample(
    call: Call[ConditionalMethod], samples: Samples, given: Samples, notices: Notices
) -> KSampleResult:
    names = samples.schema.samples
    result = _against_the_rest(call, samples, given, notices, range(len(names)))
    shared = {each.name: getattr(result, each.name) for each in fields(SampleResult)}
    found = KSampleResult(
        **shared,
        column_pvalues=result.column_pvalues.min(axis=1),
        sample_pvalues=result.column_pvalues,
        sample_names=names,
        findings=result.findings,
        changes=result.changes,
        given=result.given,
        exact=result.exact,
    )
    return with_notices(found, notices)


def _against_the_rest(
    call: Call[ConditionalMethod],
    samples: Samples,
    given: Samples,
    notices: Notices,
    told: Sequence[int],
) -> ConditionalResult:
    """Test the rows against the indicators of the `told` samples."""
    counts, found = ([len(each) for each in own.values] for own in (samples, given))
    names = samples.schema.samples
    if counts != found:
        raise InputError(
            f"`given` has unequal row counts to the samples: {joined(map(str, found))}, against "
            f"{joined(map(str, counts))}. It needs a row for each of theirs."
        )
    if (groups := getattr(call.method, "groups", None)) is not None and groups is not False:
        labels: dict[str, Any] = {"groups": np.concatenate(as_groups(groups, *counts))}
        call = replace(call, method=replace(call.method, **labels))
    pooled, given = (replace(each, values=[np.vstack(each.values)]) for each in (samples, given))
    numbers = Samples.of_arrays(np.arange(len(counts), dtype=float).repeat(counts))
    call, [pooled, numbers, given] = _complete_rows(call, [pooled, numbers], given, notices)
    if lost := set(range(len(counts))) - set(np.unique(numbers.values[0]).tolist()):
        raise InputError(
            f"Every row of {names[min(lost)]} lacks a given value, so none can be "
            "compared. Fill the gaps, or leave that column out of `given`."
        )
    indicators = Samples.of_arrays((numbers.values[0] == told) * 1.0)
    result, adjusted = _run(call, [pooled, indicators], given, notices, names="x")
    unexplained, overlaps = np.split(result.unexplained, [-len(told)])
    x, y = samples.schema.against(told[int(overlaps.argmin())]).samples
    if (overlap := overlaps.min()) == 0:
        raise InputError(
            f"{joined([y, x] if names[2:] else [x, y])} do not overlap in the given columns, "
            "which tell the sample of a row. "
            "Only rows with like given values can be compared. Give coarser columns, or fewer."
        )
    if overlap < LITTLE_OVERLAP:
        notices.add(
            f"The given columns explain {1 - overlap:.0%} of the variance of a row's sample. The "
            f"test compares {x} and {y} only where they overlap."
        )
    return with_differences(
        replace(result, unexplained=unexplained),
        pooled,
        dict(zip(told, indicators.values[0].T, strict=True)),
        given,
        adjusted,
    )


def _complete_rows(
    call: Call[ConditionalMethod], sides: list[Samples], given: Samples, notices: Notices
) -> tuple[Call[ConditionalMethod], list[Samples]]:
    """Leave out the rows with a gap in `given`: what is not known cannot be allowed for."""
    gaps = np.isnan(given.values[0])
    dropped: Mask = np.asarray(gaps.any(axis=1))
    if not dropped.any():
        return call, [*sides, given]
    names = listed(each.name for each in given.schema.variables if gaps[:, each.span].any())
    remedy = "If a gap is a value of its own, such as 'none', fill it in"
    if (left := int(np.sum(~dropped))) < call.method.fewest_rows:
        raise InputError(
            f"Gaps in {names} leave {counted(left, 'row')} with all given values, too few to "
            f"test. {remedy}. Or else leave the emptiest columns out of `given`."
        )
    notices.add(
        f"The test leaves out {counted(int(dropped.sum()), 'row')} with a gap in {names}, as an "
        f"unknown value cannot be allowed for. {remedy}."
    )
    if (groups := getattr(call.method, "groups", None)) is not None and groups is not False:
        labels: dict[str, Any] = {"groups": as_group_labels(groups, len(dropped))[~dropped]}
        call = replace(call, method=replace(call.method, **labels))
    *sides, given = (each.without([dropped]) for each in (*sides, given))
    return call, [*sides, varying(given, notices) or given]


def _run(
    call: Call[ConditionalMethod],
    sides: list[Samples],
    given: Samples,
    notices: Notices,
    names: str,
) -> tuple[ConditionalResult, Adjusted]:
    """Test the two `sides`. The first are the user's own arguments, called `names`."""
    [z] = given.values
    call.method.check_sizes(x=len(z))
    for name, side in zip(names, sides, strict=False):
        _check_not_given(name, side, given)
    order, schemas = call.order(z), [call.schema(each) for each in sides]
    x, y = (schema.rows(side.values[0], order) for schema, side in zip(schemas, sides, strict=True))
    extended = with_cycles(given)
    rows = extended.schema.fitted(extended.values, codes=True).rows(extended.values[0], order)
    assert isinstance(call.method, Auto)
    result, adjusted = call.method.examine(x, y, rows, alpha=call.alpha, rng=call.rng)

    _tell_of_level(result, notices)
    if not result.exact and (cycles := extended.schema.variables[len(given.schema.variables) :]):
        notices.add(f"The test also allows for {' and '.join(each.name for each in cycles)}.")
    shares = list(map(_by_column, np.split(result.unexplained, [x.width]), schemas))
    for name, schema, own in zip(names, schemas, shares, strict=False):
        _check_functions(name, schema, own, notices)
    result = replace(result.about(*schemas), given=given.schema.columns)
    return replace(result, unexplained=np.concatenate(shares)), adjusted


def _by_column(unexplained: Array, schema: Schema) -> Array:
    """A constant feature's share is NaN. A column is fixed only if all its other features are."""
    shares = -schema.smallest_by_column(-np.nan_to_num(unexplained, nan=-1.0))
    return np.where(shares < 0, np.nan, shares)


def _check_not_given(name: str, tested: Samples, given: Samples) -> None:
    def cells(samples: Samples, variable: Variable, rows: int | None = None) -> Array:
        values = samples.values[0][:rows, variable.span].astype(float)
        # Only a given column keeps its rare categories apart.
        return values.clip(None, MOST_INDICATORS) if variable.kind == "category" else values

    heads = defaultdict(list)  # the first rows rule out nearly all pairs of columns
    for each in given.schema.variables:
        heads[cells(given, each, 20).tobytes()].append(each)
    for variable in tested.schema.variables:
        for twin in heads[cells(tested, variable, 20).tobytes()]:
            if not np.array_equal(cells(tested, variable), cells(given, twin), equal_nan=True):
                continue
            raise InputError(
                f"'{variable.name}' of `{name}` is both tested and given: it equals '{twin.name}' "
                "of `given`. Given itself, a column has nothing left to test. Drop one of the two."
            )


def _tell_of_level(result: ConditionalResult, notices: Notices) -> None:
    notices.add(
        "Rows were permuted among those of equal given values, so the level is exact."
        if result.exact
        else "The given columns were allowed for by regression, so the level is asymptotic. It "
        "assumes that their effects are smooth enough to learn from these rows."
    )


def _check_functions(name: str, schema: Schema, unexplained: Array, notices: Notices) -> None:
    pairs = zip(schema.variables, unexplained, strict=True)
    if fixed := [variable.name for variable, share in pairs if share == 0]:
        sentence = f"The given columns fix {listed(fixed)} of `{name}`, so nothing is left"
        if not np.any(unexplained > 0):
            raise InputError(f"{sentence} to test. Give fewer columns, or test others.")
        notices.add(f"{sentence} to test there.")
