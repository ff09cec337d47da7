"""In which columns do two samples differ most?"""

from dataclasses import replace

from kerntest.inputs.notices import Notices
from kerntest.inputs.schema import Samples
from kerntest.methods import FeatureSelectionMethod
from kerntest.questions.call import Settings, with_notices
from kerntest.questions.thinning import independent_rows
from kerntest.results.selections import FeatureSelection

#: The library's only method for this question.
METHOD = "mmdinf"


def answer(settings: Settings, samples: Samples, notices: Notices) -> FeatureSelection:
    if settings.options.get("small_sample") is None:  # the method's own default is the paper's
        settings = settings.having(small_sample=True)
    call = settings.call(FeatureSelectionMethod)
    named = zip("xy", samples.values, strict=True)
    thinned = [each[independent_rows(call.method, name, each, notices)] for name, each in named]
    (x, y), schema = call.shuffled(replace(samples, values=thinned), "xy")
    result = call.method.run(x, y, alpha=call.alpha, rng=call.rng)
    # The paper, and so the method, decides by each column's own p-value.
    significant = result.adjusted_pvalues <= call.alpha
    return with_notices(replace(result, significant=significant, columns=schema.columns), notices)
