"""A named method takes rows for independent, so on a series the default test must confirm it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from kerntest.arrays import Array
from kerntest.auto.units.series import Order
from kerntest.inputs.notices import Notices
from kerntest.methods import DefaultMethod
from kerntest.questions.call import Call, Settings
from kerntest.results import SampleResult

#: The chance that independent rows are taken for a series.
FALSE_ALARMS = 1e-5


def confirmed(
    result: SampleResult,
    call: Call[Any],
    samples: Sequence[Array],
    rerun: Callable[[Settings, Notices], SampleResult],
    notices: Notices,
) -> SampleResult:
    """Return `result`, with the default's p-value if `rerun` overturns its rejection."""
    if isinstance(call.method, DefaultMethod) or call.unordered or not result.reject:
        return result
    if not any(Order.of(each, false_alarms=FALSE_ALARMS).is_series for each in samples):
        return result
    # A lower level would take many resamples.
    default = rerun(Settings("auto", max(call.alpha, 0.001), call.rng), Notices())
    notices.add(
        f"Neighbouring rows are alike, as in a series, which {call.method.name!r} cannot allow "
        f"for. The default test can, and {'rejects too, with' if default.reject else 'gives'} a "
        f"p-value of {default.pvalue:.2g}. If the rows are independent and merely sorted, set "
        "`serial=False`."
    )
    if default.reject:
        return result
    return replace(result, pvalue=default.pvalue, log_pvalue=default.log_pvalue, reject=False)
