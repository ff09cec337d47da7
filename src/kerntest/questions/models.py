"""Which model is closest to the data, and which are worse than it?"""

from collections.abc import Hashable, Sequence

from kerntest.arrays import Array, Rows
from kerntest.inputs.notices import Notices
from kerntest.inputs.schema import Samples
from kerntest.methods import (
    Candidates,
    ModelMethod,
)
from kerntest.questions.autocorrelation import check_neighbours
from kerntest.questions.call import Settings, with_notices
from kerntest.questions.spreads import check_spreads
from kerntest.results.selections import ModelComparison


def answer(
    settings: Settings,
    samples: Samples,
    names: Sequence[Hashable],
    notices: Notices,
    scores: Sequence[Array] = (),
) -> ModelComparison:
    """`samples` holds the data, and then a sample of each model, unless they have `scores`."""
    call, arguments = settings.call(ModelMethod), ["data", *map(argument, names)]
    check_neighbours(call.method, notices, samples)
    check_spreads(call.method, notices, samples, scores=scores)
    if scores:
        [values] = samples.values
        call.method.check_sizes(**dict.fromkeys(arguments, len(values)))
        order = call.order(values)
        data, *models = (Rows(each, order) for each in (values, *scores))
    else:
        (data, *models), _ = call.shuffled(samples, arguments)
    candidates = Candidates(data, dict(zip(names, models, strict=True)), scores=bool(scores))
    return with_notices(call.method.run(candidates, alpha=call.alpha, rng=call.rng), notices)


def argument(name: Hashable) -> str:
    return f"models[{name!r}]"
