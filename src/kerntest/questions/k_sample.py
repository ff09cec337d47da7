"""Do any of several samples differ?"""

import math
from collections.abc import Sequence

from kerntest.auto import several
from kerntest.errors import InputError
from kerntest.inputs.notices import Notices, listed
from kerntest.inputs.schema import Samples
from kerntest.methods import Method, TwoSampleMethod
from kerntest.methods.two_sample.auto import Auto
from kerntest.questions import given as conditional
from kerntest.questions import two_sample
from kerntest.questions.call import Settings, with_notices
from kerntest.questions.identifiers import Identifier
from kerntest.questions.labelling import label_columns
from kerntest.questions.pairs import suggest_groups
from kerntest.results import SampleResult

MOST_SAMPLES = 100
#: Each sample is resampled against the rest, so the default is half of that for two samples.
RESAMPLES = 499


def check_count(count: int) -> None:
    if not 2 <= count <= MOST_SAMPLES:
        remedy = "Merge some, or test for independence of a column that holds their labels."
        raise InputError(
            f"A comparison takes from 2 to {MOST_SAMPLES} samples, and there "
            f"{'is' if count == 1 else 'are'} {count:,}. {remedy * (count > 2)}".strip()
        )


def method_for(settings: Settings, *, is_conditional: bool) -> Method:
    for option in ("tolerance", "paired"):
        if settings.options.get(option):
            hint = ", or give the units as `groups`" * (option == "paired")
            raise InputError(f"`{option}` needs two samples. Compare two at a time{hint}.")
    if settings.method != "auto":
        raise InputError(
            f"The method {settings.method!r} compares two samples: leave `method` out."
        )
    return two_sample.method_for(settings, is_conditional=is_conditional)


def answer(
    settings: Settings,
    samples: Samples,
    notices: Notices,
    given: Samples | None = None,
    identifiers: Sequence[Identifier] = (),
) -> SampleResult:
    method = method_for(settings, is_conditional=given is not None)
    suggest_groups(identifiers, notices)
    samples = _without_labels(samples, notices)
    return two_sample.under_identifiers(
        _answer, settings, method, samples, notices, given, identifiers
    )


def _answer(
    given: Samples | None, sides: Sequence[Samples], settings: Settings, notices: Notices
) -> SampleResult:
    [samples] = sides
    if given := conditional.varying(given, notices):
        return conditional.k_sample(conditional.call(settings), samples, given, notices)
    call = settings.call(TwoSampleMethod)
    method, (rows, schema) = call.method, call.shuffled(samples, samples.schema.samples)
    assert isinstance(method, Auto)
    usual = min(method.resamples, max(RESAMPLES, math.ceil(5 / call.alpha) - 1))
    result = several.compare(
        rows,
        schema,
        groups=method.groups,
        serial=method.serial,
        resamples=int(settings.options.get("resamples", usual)),
        alpha=call.alpha,
        rng=call.rng,
    )
    return with_notices(result, notices)


def _without_labels(samples: Samples, notices: Notices) -> Samples:
    """Leave out a column with one value of its own in each sample, as that of a `groupby` has."""
    variables = samples.schema.variables
    labels = [variables[at] for at in label_columns(samples)]
    if not samples.schema.named or len(labels) in (0, len(variables)):
        return samples
    notices.add(f"Left out, as it merely names the samples: {listed(e.name for e in labels)}.")
    return samples.only([each for each in variables if each not in labels])
