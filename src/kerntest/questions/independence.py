"""Are the paired rows of x and y independent?"""

from collections.abc import Sequence
from functools import partial

from kerntest.errors import InputError
from kerntest.inputs.notices import Notices, listed
from kerntest.inputs.schema import Samples
from kerntest.methods import IndependenceMethod, Method
from kerntest.questions import given as conditional
from kerntest.questions.call import Settings, with_notices
from kerntest.questions.gaps import joint_gaps
from kerntest.questions.identifiers import Identifier, grouping, safest
from kerntest.questions.series import confirmed
from kerntest.questions.spreads import check_spreads
from kerntest.results import SampleResult


def method_for(settings: Settings, *, is_conditional: bool) -> Method:
    call = conditional.call(settings) if is_conditional else settings.call(IndependenceMethod)
    return call.method


def answer(
    settings: Settings,
    x: Samples,
    y: Samples,
    notices: Notices,
    given: Samples | None = None,
    identifiers: Sequence[Identifier] = (),
) -> SampleResult:
    sides = {"x": x, "y": y} | ({"given": given} if given else {})
    *counts, last = (len(each.values[0]) for each in sides.values())
    if any(count != last for count in counts):
        *names, last_name = (f"`{name}`" for name in sides)
        raise InputError(
            f"{', '.join(names)} and {last_name} have unequal row counts: "
            f"{', '.join(map(str, counts))} and {last}. Row i of each must belong to the same "
            "observation."
        )
    method = method_for(settings, is_conditional=given is not None)
    found = grouping(identifiers, [x, y], given, settings.alpha)
    tested = {each.name for side in (x, y) for each in side.schema.variables}
    if untested := tested & {each.name for each in found if not each.may_be_no_group}:
        notices.add(f"Left out: {listed(sorted(untested))} (identifiers).")
        x, y = (s.only([v for v in s.schema.variables if v.name not in untested]) for s in (x, y))
    return safest(partial(_answer, given), settings, method, found, [x, y], notices)


def _answer(
    given: Samples | None, sides: Sequence[Samples], settings: Settings, notices: Notices
) -> SampleResult:
    x, y = sides
    if (dropped := joint_gaps(x, y, notices)).any():
        x, y, given = x.without([dropped]), y.without([dropped]), given and given.without([dropped])
        settings = settings.without(dropped)
    if given := conditional.varying(given, notices):
        return conditional.independence(conditional.call(settings), x, y, given, notices)
    call = settings.call(IndependenceMethod)
    call.method.check_sizes(x=len(x.values[0]))
    check_spreads(call.method, notices, x, y)
    left, right, order = call.schema(x), call.schema(y), call.order(x.values[0])
    rows = left.rows(x.values[0], order), right.rows(y.values[0], order)
    result = call.method.run(*rows, alpha=call.alpha, rng=call.rng)
    rerun = partial(_answer, None, [x, y])
    result = confirmed(result, call, [*x.values, *y.values], rerun, notices)
    return with_notices(result.about(left, right), notices)
