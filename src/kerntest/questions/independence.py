"""Are the paired rows of x and y independent?"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from kerntest.auto.findings.pairs import with_dependences
from kerntest.errors import InputError
from kerntest.inputs.encoding import OTHER, Variable
from kerntest.inputs.notices import Notices, listed
from kerntest.inputs.schema import Samples
from kerntest.methods import IndependenceMethod, Method
from kerntest.questions import given as conditional
from kerntest.questions.call import Settings, with_notices
from kerntest.questions.gaps import joint_gaps
from kerntest.questions.identifiers import Identifier, grouping, safest
from kerntest.questions.series import confirmed
from kerntest.questions.spreads import check_spreads
from kerntest.results import ColumnResult, SampleResult

#: So few rows may well have a category each.
FEW_CATEGORIES = 8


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
    for name, side in (("x", x), ("y", y)):
        _check_repeats(name, side, notices)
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
    result, adjusted = call.method.examine(*rows, alpha=call.alpha, rng=call.rng)
    rerun = partial(_answer, None, [x, y])
    result = confirmed(result, call, [*x.values, *y.values], rerun, notices)
    result = result.about(left, right)
    if adjusted and isinstance(result, ColumnResult):
        result = with_dependences(result, x, y, None, adjusted)
    return with_notices(result, notices)


def _check_repeats(name: str, side: Samples, notices: Notices) -> None:
    """Categories that never repeat, such as free text, can show no dependence."""

    def is_unique(variable: Variable) -> bool:
        codes = side.values[0][:, variable.start]
        named = len(variable.categories) - (variable.categories[-1:] == (OTHER,))
        return variable.kind == "category" and np.sum(codes < named) == named > FEW_CATEGORIES

    if unique := [each.name for each in side.schema.variables if is_unique(each)]:
        cause = (
            f"No value of {listed(unique)} occurs twice, as in free text or an identifier, so no "
            "dependence of it can be found. Derive numbers or a few categories from it."
        )
        if len(unique) == len(side.schema.variables):
            raise InputError(f"`{name}` has nothing to test. {cause}")
        notices.add(cause, warning=True)
