"""Does a sample come from the model that has these scores at its rows?"""

import math
from dataclasses import replace

from kerntest.arrays import Rows
from kerntest.auto.findings.misfit import with_misfits
from kerntest.auto.units.series import Order
from kerntest.errors import InputError
from kerntest.inputs.notices import Notices, listed
from kerntest.inputs.schema import Samples, Schema
from kerntest.inputs.scores import Scores
from kerntest.methods import GoodnessOfFitMethod
from kerntest.questions import rounding, support
from kerntest.questions.call import Call, Settings, with_notices
from kerntest.questions.series import confirmed
from kerntest.questions.spreads import check_spreads
from kerntest.results import FitResult, SampleResult

#: These refer to the data's own scale.
OPTIONS_WITH_UNITS = ("bandwidths", "sampler")


def answer(settings: Settings, x: Samples, scores: Scores, notices: Notices) -> SampleResult:
    """A rejection stands only if neither rounding nor the model's support could be its cause."""
    call, schema = settings.call(GoodnessOfFitMethod), x.schema
    _check_rows(scores.points.shape, call.alpha)
    check_spreads(call.method, notices, x, scores=[scores.values])
    tested = scores
    if grid := rounding.Rounding.of(scores.points):
        tested = grid.spread(scores, call.rng)
        notices.add(grid.notice(schema))
        # Spreading would make a sorted column look like a series.
        if getattr(call.method, "serial", False) is None and not Order.of(scores.points).is_series:
            call = replace(settings, rng=call.rng).having(serial=False).call(GoodnessOfFitMethod)
    result = _run(call, tested, schema)
    result = confirmed(result, call, x.values, lambda s, n: answer(s, x, scores, n), notices)
    if not result.reject:
        return _told(result, schema, scores, notices)
    edges = support.Edges.of(scores, schema)
    if grid and len(coarse := grid.too_coarse(scores, None if edges else tested)):
        raise rounding.refusal(scores, schema, coarse)
    if edges:
        has_units = any(settings.options.get(each) is not None for each in OPTIONS_WITH_UNITS)
        if has_units or not edges.enclose(tested.points):
            raise support.refusal(scores, schema, edges.columns)
        if not (again := _run(call, edges.removed(tested), schema)).reject:
            names = listed((schema.variables[at].name for at in edges.columns), 4)
            notices.add(
                f"The model's density vanishes steeply at an edge of {names}, so the distance from "
                "that edge was tested on a log scale."
            )
            result = again
    return _told(result, schema, scores, notices)


def _told(result: SampleResult, schema: Schema, scores: Scores, notices: Notices) -> SampleResult:
    if isinstance(result, FitResult):
        result = with_misfits(result, schema, scores.points, scores.values)
    return with_notices(result, notices)


def _run(call: Call[GoodnessOfFitMethod], scores: Scores, schema: Schema) -> SampleResult:
    order = call.order(scores.points)
    rows = Rows(scores.points, order), Rows(scores.values, order)
    return call.method.run(*rows, alpha=call.alpha, rng=call.rng).about(schema)


def _check_rows(shape: tuple[int, ...], alpha: float) -> None:
    """The signs of n rows have 2ⁿ⁻¹ patterns that differ, and the observed one is among them."""
    if shape[0] < (fewest := 1 + math.ceil(-math.log2(alpha))):
        raise InputError(
            f"`x` has {shape[0]} rows, too few ever to reject at `alpha` {alpha:g}: give at least "
            f"{fewest}. Its shape is {shape}, and a row is one observation. If the first axis "
            "holds a sampler's chains, join them with `np.concatenate(x)`."
        )
