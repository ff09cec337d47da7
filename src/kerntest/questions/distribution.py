"""Does a sample come from a distribution that can be sampled, or from some member of a family?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.findings import against_model
from kerntest.auto.findings.joint import joint_finding
from kerntest.auto.simulated import joint, univariate
from kerntest.auto.simulated.tested import TestedColumn
from kerntest.errors import InputError
from kerntest.inputs.distributions import Sampled, Univariate, as_model
from kerntest.inputs.notices import Notices, counted, listed
from kerntest.inputs.schema import Samples, Schema
from kerntest.methods import MOST_RESAMPLES, GoodnessOfFitMethod
from kerntest.parallel import own_threads
from kerntest.questions.call import Call, Settings, with_notices
from kerntest.questions.thinning import independent_rows
from kerntest.resampling.multiplicity import holm
from kerntest.results.designs import DistributionResult
from kerntest.results.findings import MOST_FINDINGS, Finding

#: A sample needs so many rows more than the parameters that are fitted to one column.
SPARE_ROWS = 3
MOST_COLUMNS = 200


@dataclass(frozen=True, eq=False)
class _Outcome:
    name: str
    statistic: float
    pvalue: float
    column_pvalues: Array
    columns: Sequence[TestedColumn]
    parameters: tuple[dict[str, Any], ...]
    fitted: bool
    resamples: int
    joint_finding: Finding | None = None


def checked(settings: Settings) -> Call[GoodnessOfFitMethod]:
    own = [name for name in settings.options if name not in ("serial", "resamples")]
    if settings.method != "auto" or own:
        what = f"The option `{own[0]}`" if own else f"The method {settings.method!r}"
        raise InputError(f"{what} needs a `score`, and does not go with `model`. Leave it out.")
    return settings.call(GoodnessOfFitMethod)


@own_threads()
def answer(
    settings: Settings, x: Samples, model: Any, known: Any, notices: Notices
) -> DistributionResult:
    call, x = checked(settings), _numbers(x, notices)
    models = as_model(model, known, len(x.schema.variables))
    if isinstance(models, list) and (fitted := len(models[0].free)):
        kept = _with_enough_values(x, fitted, notices)
        x, models = x.only([x.schema.variables[at] for at in kept]), [models[at] for at in kept]
    schema, rows = x.schema, x.values[0] + x.schema.offsets
    schema = replace(
        schema, variables=tuple(replace(each, offset=0.0) for each in schema.variables)
    )
    if isinstance(models, list):
        found = _of_each_column(
            call, "resamples" in settings.options, schema, rows, models, notices
        )
    else:
        found = _of_whole_rows(call, schema, rows, models, notices)
    _tell_of_values(schema, rows, found.columns, notices)
    changes = [against_model.change_of(schema, *e, call.alpha) for e in enumerate(found.columns)]
    pvalues = found.column_pvalues.clip(found.pvalue)
    wrong = np.flatnonzero(pvalues <= call.alpha).tolist()
    wrong.sort(key=lambda at: (pvalues[at], -np.abs(found.columns[at].z).max()))
    findings = [
        against_model.describe_column(schema, at, found.columns[at], changes[at]).finding(
            schema.labels()[at : at + 1], float(pvalues[at]), schema
        )
        for at in wrong[:MOST_FINDINGS]
    ]
    result = DistributionResult.from_pvalue(
        found.statistic,
        found.pvalue,
        alpha=call.alpha,
        method="auto",
        resamples=found.resamples,
        n_used=max(len(each.values) for each in found.columns),
        columns=schema.columns,
        column_pvalues=found.column_pvalues,
        findings=tuple(filter(None, [*findings, found.joint_finding]))[:MOST_FINDINGS],
        changes=tuple(changes),
        model=found.name,
        parameters=found.parameters,
        fitted=found.fitted,
        quantiles=tuple(against_model.chart_of(schema, *e) for e in enumerate(found.columns)),
    )
    return with_notices(result, notices)


def _of_each_column(
    call: Call[GoodnessOfFitMethod],
    keeps_resamples: bool,
    schema: Schema,
    rows: Array,
    models: list[Univariate],
    notices: Notices,
) -> _Outcome:
    """The columns may depend on each other, so each is tested alone, under Holm's correction."""
    resamples, needed = call.method.resample_count or 0, math.ceil(len(models) / call.alpha)
    if not keeps_resamples:
        resamples = max(resamples, min(2 * needed - 1, MOST_RESAMPLES))
    if resamples + 1 < needed:
        raise InputError(
            f"{len(models)} columns need at least {needed - 1:,} `resamples` to reject at `alpha` "
            f"{call.alpha:g}. Give so many, or choose fewer `columns`."
        )
    tested = []
    for variable, column, model in zip(schema.variables, rows.T, models, strict=True):
        own = column[~np.isnan(column)]
        tested.append(own[independent_rows(call.method, variable.name, own[:, None], notices)])
        _check_rows(listed([variable.name]), tested[-1], len(model.free))
    tests, columns, parameters = zip(
        *(univariate.test(*each, resamples, call.rng) for each in zip(tested, models, strict=True)),
        strict=True,
    )
    statistics, pvalues = np.transpose([each.verdict() for each in tests])
    corrected = holm(pvalues)
    named = (dict(zip(models[0].names, each.tolist(), strict=True)) for each in parameters)
    return _Outcome(
        models[0].name,
        float(statistics.max()),
        float(corrected.min()),
        corrected,
        columns,
        tuple(named),
        bool(models[0].free),
        resamples,
    )


def _of_whole_rows(
    call: Call[GoodnessOfFitMethod],
    schema: Schema,
    rows: Array,
    model: Sampled | None,
    notices: Notices,
) -> _Outcome:
    if np.isinf(rows).any():
        raise InputError(
            "The data hold an infinite value, which the model cannot give. Drop its row."
        )
    rows, width = rows[~np.isnan(rows).any(axis=1)], rows.shape[1]
    rows = rows[independent_rows(call.method, "x", rows, notices)]
    _check_rows("the table", rows[:, 0], (width + 1) * (model is None))
    resamples = call.method.resample_count or 0
    test = joint.test(rows, model, resamples, call.rng)
    statistic, pvalue = test.evidence.verdict()
    return _Outcome(
        test.model.name,
        statistic,
        pvalue,
        test.evidence.column_pvalues(width),
        test.columns,
        (test.model.parameters,),
        model is None,
        resamples,
        joint_finding(schema, test, rows, pvalue, call.alpha),
    )


def _numbers(x: Samples, notices: Notices) -> Samples:
    variables = x.schema.variables
    kept = [each for each in variables if each.kind in ("number", "duration")]
    others = listed(each.name for each in variables if each not in kept)
    if not kept:
        raise InputError(
            f"A model is tested on numbers, and {others} holds none. Code it by numbers."
        )
    if len(kept) > MOST_COLUMNS:
        raise InputError(
            f"A model is tested on up to {MOST_COLUMNS} columns, and there are {len(kept):,}. "
            "Choose some with `columns`. If a row is a chain or a variable, transpose them."
        )
    if others:
        notices.add(f"Left out, as a model is tested on numbers: {others}.")
    return x.only(kept) if others else x


def _with_enough_values(x: Samples, fitted: int, notices: Notices) -> list[int]:
    """Return the columns that have more distinct values than the `fitted` parameters."""
    counts = [len(np.unique(each[np.isfinite(each)])) for each in x.values[0].T]
    kept = [at for at, count in enumerate(counts) if count > fitted]
    names = listed(v.name for v, n in zip(x.schema.variables, counts, strict=True) if n <= fitted)
    why = f"Fitting {counted(fitted, 'parameter')} to as few distinct values leaves nothing to test"
    if not kept or (names and not x.schema.named):  # an array's columns keep their numbers
        raise InputError(f"{why} in {names}. Give `known_params`, or a simpler family.")
    if names:
        notices.add(f"{why}, so these were left out: {names}.")
    return kept


def _check_rows(name: str, values: Array, fitted: int) -> None:
    if (count := int(np.isfinite(values).sum())) < (fewest := fitted + SPARE_ROWS):
        raise InputError(
            f"To test this model, {name} needs at least {fewest} values, and has {count}."
        )


def _tell_of_values(
    schema: Schema, rows: Array, columns: Sequence[TestedColumn], notices: Notices
) -> None:
    names = [each.name for each in schema.variables]
    if rounded := [name for name, each in zip(names, columns, strict=True) if each.grid]:
        notices.add(
            f"The values of {listed(rounded, 4)} are rounded, so the model's were rounded alike. "
            "If they were rounded down, add half a step first."
        )
    if gappy := [name for name, each in zip(names, rows.T, strict=True) if np.isnan(each).any()]:
        notices.add(
            f"Left out: the missing cells of {listed(gappy, 4)}, and for a joint model their rows."
        )
