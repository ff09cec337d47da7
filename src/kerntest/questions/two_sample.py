"""Do two samples come from the same distribution?"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from kerntest.inputs.notices import Notices
from kerntest.inputs.samples import groups_of_pairs
from kerntest.inputs.schema import Samples
from kerntest.methods import Method, TwoSampleMethod
from kerntest.questions import given as conditional
from kerntest.questions.call import Settings, with_notices
from kerntest.questions.identifiers import Identifier, grouping, safest
from kerntest.questions.labelling import apart_from_labels
from kerntest.questions.last_digits import merged
from kerntest.questions.pairs import check_identifiers, check_lengths
from kerntest.questions.series import confirmed
from kerntest.questions.spreads import check_spreads
from kerntest.results import SampleResult


def method_for(settings: Settings, *, is_conditional: bool) -> Method:
    return (conditional.call(settings) if is_conditional else settings.call(TwoSampleMethod)).method


def answer(
    settings: Settings,
    samples: Samples,
    notices: Notices,
    given: Samples | None = None,
    identifiers: Sequence[Identifier] = (),
) -> SampleResult:
    method = method_for(settings, is_conditional=given is not None)
    if paired := bool(settings.options.get("paired")):
        check_lengths(list(map(len, samples.values)), samples.schema.samples)
    check_identifiers(identifiers, notices, paired=paired)
    return under_identifiers(_answer, settings, method, samples, notices, given, identifiers)


def under_identifiers(
    run: Callable[[Samples | None, Sequence[Samples], Settings, Notices], SampleResult],
    settings: Settings,
    method: Method,
    samples: Samples,
    notices: Notices,
    given: Samples | None,
    identifiers: Sequence[Identifier],
) -> SampleResult:
    """`run` a test of any number of samples under each reading of the `identifiers`."""
    samples, given = merged(samples, notices), given and merged(given, notices)
    found = grouping(identifiers, [samples], given, settings.alpha)
    return safest(partial(run, given), settings, method, found, [samples], notices)


def _answer(
    given: Samples | None, sides: Sequence[Samples], settings: Settings, notices: Notices
) -> SampleResult:
    [samples] = sides
    if given := conditional.varying(given, notices):
        if settings.options.get("paired"):  # a pair is then a group
            count, groups = len(samples.values[0]), settings.options.get("groups")
            own = (
                np.arange(count)
                if groups is None or groups is False
                else groups_of_pairs(groups, count)
            )
            settings = settings.having(groups=np.tile(own, 2))
        return conditional.two_sample(conditional.call(settings), samples, given, notices)
    call = settings.call(TwoSampleMethod)
    check_spreads(call.method, notices, samples)

    def run(tested: Samples) -> SampleResult:
        (x, y), schema = call.shuffled(tested, "xy")
        return call.method.run_on(x, y, schema, alpha=call.alpha, rng=call.rng)

    result = apart_from_labels(run(samples), samples, run)
    result = confirmed(result, call, samples.values, partial(_answer, None, sides), notices)
    return with_notices(result, notices)
