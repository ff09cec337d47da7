"""`kerntest compare`: do two samples differ, by how much, and in which columns?"""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np

from kerntest.cli.answer import Answer, Picture, pvalue_cell, pvalue_words
from kerntest.cli.images import ImageJob, are_images
from kerntest.cli.running import call_of, check_two_samples, run
from kerntest.cli.tables import TableJob
from kerntest.contrasts import Contrast
from kerntest.dispatch import run_two_sample
from kerntest.methods import TwoSampleMethod
from kerntest.notices import counted
from kerntest.results import SampleResult, WitnessResult
from kerntest.schema import Samples

LEGEND = "Numbers show their median and middle half."


def main(arguments: Namespace) -> int:
    check_two_samples(arguments)
    call_of(TwoSampleMethod.create, arguments)
    if arguments.group is not None and arguments.method != "auto":
        raise ValueError("--group works only with --method auto.")
    if are_images(arguments, arguments.files):
        return run(arguments, arguments.files, ImageJob, compare_images)
    return run(arguments, arguments.files, TableJob, compare)


def compare(job: TableJob) -> Answer:
    arguments, options = job.arguments, {}
    samples = job.read_chosen(indicators=arguments.method != "auto")
    x, y = job.samples
    if arguments.group is None:
        remedy = "name the column that marks related rows with --group"
        job.warn_of_neighbours(
            samples, remedy + " and --method auto" * (arguments.method != "auto")
        )
    else:
        options["groups"] = np.concatenate(x.groups), np.concatenate(y.groups)
    try:
        result = run_two_sample(call_of(TwoSampleMethod.create, arguments, **options), samples)
    except ValueError as error:
        if "`groups`" not in str(error):
            raise
        raise ValueError(str(error).replace("`groups`", "--group")) from error

    contrasts = Contrast.of_all(samples)
    tested = (
        f"Compared {x.name} ({len(x.values):,} rows) with {y.name} ({len(y.values):,} rows) in "
        f"{counted(len(job.columns), 'column')}, by the method {result.method}."
    )
    answer = replace(
        _verdict(result, tested, job.extras), pictures=lambda: _pictures(job, contrasts, None)
    )
    return (
        _explained(answer, result, job, contrasts) if isinstance(result, WitnessResult) else answer
    )


def compare_images(job: ImageJob) -> Answer:
    arguments = job.arguments
    x, y = job.read(arguments.max_rows)
    result = run_two_sample(
        call_of(TwoSampleMethod.create, arguments), Samples.of_arrays(x.values, y.values)
    )
    tested = (
        f"Compared {x.name} ({len(x.values):,} images) with {y.name} ({len(y.values):,} images) in "
        f"{job.features_used}, by the method {result.method}."
    )
    answer = _verdict(result, tested, job.extras)
    if not (isinstance(result, WitnessResult) and result.reject):
        return answer
    telling = [[x.members[i] for i in result.x_rows], [y.members[i] for i in result.y_rows]]
    return replace(
        answer,
        extras=answer.extras | {"telling": telling},
        caption="The images that show the difference best:",
        table=[[x.name, y.name], *zip_longest(*telling, fillvalue="")],
        galleries=lambda: (
            (sample.name, [(member, sample.thumbnail(member)) for member in members])
            for sample, members in zip((x, y), telling, strict=True)
        ),
    )


def _verdict(result: SampleResult, tested: str, extras: dict[str, Any]) -> Answer:
    evidence, details = pvalue_words(result.pvalue, result.alpha, result.resamples), [tested]
    if isinstance(result, WitnessResult):
        extras = extras | {"effect": result.effect}
    if not result.reject:
        details.insert(
            0, "That does not rule one out: it may be too small to see in this many rows."
        )
    elif isinstance(result, WitnessResult):
        size = (
            f"The difference is {result.effect}: {result.effect_size:.2g}, on a scale from 0 "
            "(indistinguishable) to 1 (fully separable)."
        )
        details.insert(0, size)
    return Answer(
        verdict=f"The samples differ ({evidence})."
        if result.reject
        else f"No difference was detected ({evidence}).",
        details=details,
        rejects=result.reject,
        result=result,
        extras=extras,
    )


def _explained(
    answer: Answer, result: WitnessResult, job: TableJob, contrasts: list[Contrast]
) -> Answer:
    pvalues = dict(zip(contrasts, result.column_pvalues.tolist(), strict=True))
    differing = [each for each in contrasts if result.reject and pvalues[each] <= result.alpha]
    differing.sort(key=lambda each: (pvalues[each], -each.evidence))
    spread = (
        "No single column shows it: it is spread thinly over several, or lies in how they go "
        "together."
    )
    *first, tested = answer.details
    header = ["column", "p-value", *job.names]
    rows = [
        [each.variable.name, pvalue_cell(pvalues[each], result.resamples), *each.summaries()]
        for each in differing
    ]
    others = sorted((each for each in contrasts if each not in differing), key=pvalues.__getitem__)
    extras = {
        "column_pvalues": list(pvalues.values()),
        "differing": [each.variable.name for each in differing],
    }
    return replace(
        answer,
        details=[*first, *([spread] if result.reject and not differing else []), tested],
        extras=answer.extras | extras,
        caption=f"Columns that differ, corrected for testing {len(contrasts):,}. {LEGEND}",
        table=[header, *rows],
        pictures=lambda: _pictures(job, differing + others, result),
    )


def _pictures(
    job: TableJob, contrasts: list[Contrast], result: WitnessResult | None
) -> Iterator[Picture]:
    from kerntest.cli import pictures

    if result is not None:
        yield pictures.witness(result, [each.values for each in job.samples], job.names)
    yield from pictures.distributions(contrasts, job.names)
