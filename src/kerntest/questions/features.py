"""In which columns do two samples differ most?"""

from dataclasses import replace

from kerntest.inputs.notices import Notices
from kerntest.inputs.schema import Samples
from kerntest.methods import FeatureSelectionMethod
from kerntest.questions.autocorrelation import check_neighbours
from kerntest.questions.call import Settings, with_notices
from kerntest.results.selections import FeatureSelection

#: The library's only method for this question.
METHOD = "mmdinf"


def answer(settings: Settings, samples: Samples, notices: Notices) -> FeatureSelection:
    call = settings.call(FeatureSelectionMethod)
    check_neighbours(call.method, notices, samples)
    (x, y), schema = call.shuffled(samples, "xy")
    result = call.method.run(x, y, alpha=call.alpha, rng=call.rng)
    # The paper, and so the method, decides by each column's own p-value.
    significant = result.adjusted_pvalues <= call.alpha
    return with_notices(replace(result, significant=significant, columns=schema.columns), notices)
