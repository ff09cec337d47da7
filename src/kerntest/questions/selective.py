"""Do jointly normal statistics have mean zero?"""

import numpy as np
from numpy.typing import ArrayLike

from kerntest.inputs.notices import Notices
from kerntest.inputs.samples import as_normal_statistics
from kerntest.methods import SelectiveMethod
from kerntest.questions.call import Settings, with_notices
from kerntest.results import Result


def answer(settings: Settings, tau: ArrayLike, covariance: ArrayLike) -> Result:
    call, notices = settings.call(SelectiveMethod), Notices()
    vector, matrix = as_normal_statistics(tau, covariance)
    if impossible := np.flatnonzero((np.diag(matrix) == 0) & (vector != 0)).tolist():
        notices.add(
            f"`tau` is not 0 at entries {impossible}, whose variance is 0. "
            "The test leaves them out.",
            warning=True,
        )
    outcome = call.method.evaluate(vector[None], matrix[None])
    result = Result.from_outcome(outcome, alpha=call.alpha, method=call.method.name)
    return with_notices(result, notices)
