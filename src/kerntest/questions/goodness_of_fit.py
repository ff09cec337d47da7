"""Does a sample come from the model that has these scores at its rows?"""

from kerntest.arrays import Array, Rows
from kerntest.inputs.notices import Notices
from kerntest.inputs.schema import Samples
from kerntest.methods import GoodnessOfFitMethod
from kerntest.questions.autocorrelation import check_neighbours
from kerntest.questions.call import Settings, with_notices
from kerntest.questions.spreads import check_spreads
from kerntest.results import SampleResult


def answer(settings: Settings, x: Samples, scores: Array, notices: Notices) -> SampleResult:
    call, [values] = settings.call(GoodnessOfFitMethod), x.values
    check_neighbours(call.method, notices, x)
    check_spreads(call.method, notices, x, scores=[scores])
    order = call.order(values)
    rows = Rows(values, order), Rows(scores, order)
    result = call.method.run(*rows, alpha=call.alpha, rng=call.rng)
    return with_notices(result.about(x.schema), notices)
