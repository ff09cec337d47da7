"""Which model is closest to the data, and which are worse than it?"""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from kerntest.arrays import Rows
from kerntest.errors import InputError
from kerntest.inputs.notices import Notices
from kerntest.inputs.schema import Samples
from kerntest.inputs.scores import Scores
from kerntest.methods import Candidates, ModelMethod
from kerntest.questions import goodness_of_fit, rounding, support
from kerntest.questions.call import Call, Settings, with_notices
from kerntest.questions.spreads import check_spreads
from kerntest.questions.thinning import independent_rows
from kerntest.results.selections import ModelComparison


def answer(
    settings: Settings,
    samples: Samples,
    names: Sequence[Hashable],
    notices: Notices,
    scores: Sequence[Scores] = (),
) -> ModelComparison:
    """`samples` holds the data, and then a sample of each model, unless they have `scores`."""
    call, arguments = _with_defaults(settings).call(ModelMethod), ["data", *map(argument, names)]
    named = zip(arguments, samples.values, strict=False)
    kept = [independent_rows(call.method, name, each, notices) for name, each in named]
    samples = replace(samples, values=[v[at] for v, at in zip(samples.values, kept, strict=True)])
    scores = [replace(s, points=samples.values[0], values=s.values[kept[0]]) for s in scores]
    check_spreads(call.method, notices, samples, scores=[each.values for each in scores])
    if scores:
        [values] = samples.values
        call.method.check_sizes(**dict.fromkeys(arguments, len(values)))
        order = call.order(values)
        data, *models = (Rows(each, order) for each in (values, *(s.values for s in scores)))
    else:
        (data, *models), _ = call.shuffled(samples, arguments)
        _check_sizes(call.method, [min(len(data), len(each)) for each in models], names, notices)
    candidates = Candidates(data, dict(zip(names, models, strict=True)), scores=bool(scores))
    result = call.method.run(candidates, alpha=call.alpha, rng=call.rng)
    if scores:
        _check_scores(call, samples, scores, result)
    return with_notices(result, notices)


def argument(name: Hashable) -> str:
    return f"models[{name!r}]"


def _with_defaults(settings: Settings) -> Settings:
    """The methods' own defaults are the papers', on which their figures rest."""
    known = settings.call(ModelMethod).method.option_names()
    defaults = {"standardise": settings.options.get("bandwidths") is None, "pairwise": True}
    unset = (name for name in defaults if name in known and settings.options.get(name) is None)
    return settings.having(**{name: defaults[name] for name in unset})


def _check_sizes(
    method: ModelMethod, sizes: list[int], names: Sequence[Hashable], notices: Notices
) -> None:
    fewest, most = min(sizes), max(sizes)
    if fewest == most:
        return
    short = f"The sample {names[sizes.index(fewest)]!r} has only {fewest:,} rows"
    if getattr(method, "takes_uneven_samples", False):
        notices.add(f"{short}, so less is known of it. The others keep theirs, up to {most:,}.")
    elif 2 * fewest >= most:
        notices.add(f"{short}, so as many random rows of the data and of each model were used.")
    else:
        raise InputError(
            f"{short}, and the method {method.name!r} would cut the others from {most:,} to as "
            "few. Draw more of it, or leave it out."
        )


def _check_scores(
    call: Call[ModelMethod], data: Samples, scores: Sequence[Scores], result: ModelComparison
) -> None:
    """Where an edge or rounding counts against a model, a test that allows for it must agree."""
    grid = rounding.Rounding.of(data.values[0])
    # A lower level would take many resamples. A series has been thinned.
    fit = Settings("auto", max(call.alpha, 0.001), call.rng, options={"serial": False})
    for own, pvalue in zip(scores, result.pvalues.values(), strict=True):
        # A score that belongs to no density spoils the ranking, even where nothing is significant.
        edges = support.Edges.of(own, data.schema)
        if pvalue > call.alpha:
            continue
        if edges:
            doubt = support.refusal(own, data.schema, edges.columns)
        elif grid and len(coarse := grid.too_coarse(own)):
            doubt = rounding.refusal(own, data.schema, coarse)
        else:
            continue
        if not goodness_of_fit.answer(fit, data, own, Notices()).reject:
            raise doubt
