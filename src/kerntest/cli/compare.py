"""`kerntest compare`: do two samples differ, by how much, and how?"""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np

from kerntest.autocorrelation import THINNING
from kerntest.cli.answer import Answer, Picture, pvalue_cell, pvalue_equation
from kerntest.cli.images import ImageJob, are_images
from kerntest.cli.running import as_flags, call_of, check_flags_of_auto, check_two_samples, run
from kerntest.cli.tables import TableJob
from kerntest.cli.verdicts import verdict_on
from kerntest.conditioning import conditional_method, run_two_sample_given, varying
from kerntest.contrasts import Contrast
from kerntest.dispatch import run_two_sample
from kerntest.errors import InputError
from kerntest.findings import Finding
from kerntest.inputs import as_sample
from kerntest.methods import TwoSampleMethod
from kerntest.notices import counted
from kerntest.results import SampleResult, WitnessResult
from kerntest.schema import Samples

LEGEND = "Numbers show their median and middle half."


def main(arguments: Namespace) -> int:
    check_two_samples(arguments)
    call_of(TwoSampleMethod.create, arguments)
    check_flags_of_auto(arguments)
    if are_images(arguments, arguments.files):
        if arguments.given:
            raise InputError("--given needs tables: images have no columns to allow for.")
        return run(arguments, arguments.files, ImageJob, compare_images)
    return run(arguments, arguments.files, TableJob, compare)


def compare(job: TableJob) -> Answer:
    arguments, options = job.arguments, _options(job.arguments)
    samples = job.read_chosen(indicators=arguments.method != "auto" or bool(arguments.given))
    x, y = job.samples
    samples = _named(samples, x.name, y.name)
    job.warn_of_spreads(TwoSampleMethod, samples)
    if arguments.given:
        samples, given = samples.split(len(job.columns) - len(job.given))
        job.columns = job.columns[: len(samples.schema.variables)]
        if varied := varying(given, job.reading.notices):
            return _compare_given(job, samples, varied)
        for sample, values in zip(job.samples, samples.values, strict=True):
            sample.values = values
    if arguments.group is None:
        remedy = "name the column that marks related rows with --group"
        job.warn_of_neighbours(
            samples, remedy + " and --method auto" * (arguments.method != "auto")
        )
    else:
        options["groups"] = np.concatenate(x.groups), np.concatenate(y.groups)
    with as_flags():
        result = run_two_sample(call_of(TwoSampleMethod.create, arguments, **options), samples)

    contrasts = Contrast.of_all(samples)
    answer = _answer(result, _tested(job, result), job.extras)
    if not isinstance(result, WitnessResult):
        return replace(answer, pictures=lambda: _pictures(job, contrasts, None))
    answer = _with_findings(answer, result, result.findings, samples)
    return _with_columns(answer, result, job, contrasts)


def _compare_given(job: TableJob, samples: Samples, given: Samples) -> Answer:
    job.warn_of_neighbours(samples, THINNING)
    with as_flags():
        call = call_of(conditional_method, job.arguments)
        result = run_two_sample_given(call, samples, given, job.reading.notices)
    differing = [str(each.columns[0]) for each in result.findings]
    answer = _answer(result, _tested(job, result), job.extras | {"differing": differing})
    rows = [
        [each.columns[0], pvalue_cell(each.pvalue, result.resamples)] for each in result.findings
    ]
    return replace(
        answer,
        caption=f"Columns that still differ, corrected for testing {len(job.columns):,}.",
        table=[["column", "p-value"], *(list(map(str, row)) for row in rows)],
    )


def _tested(job: TableJob, result: SampleResult) -> str:
    x, y = job.samples
    return (
        f"Compared {x.name} ({len(x.values):,} rows) with {y.name} ({len(y.values):,} rows) in "
        f"{counted(len(job.columns), 'column')}, by the method {result.method}."
    )


def compare_images(job: ImageJob) -> Answer:
    arguments = job.arguments
    x, y = job.read(arguments.max_rows)
    names = tuple(job.extras["columns"])
    features = (replace(as_sample(each.name, each.values), labels=names) for each in (x, y))
    samples = _named(Samples.of_numbers(*features), x.name, y.name)
    call = call_of(TwoSampleMethod.create, arguments, **_options(arguments))
    result = run_two_sample(call, samples)
    tested = (
        f"Compared {x.name} ({len(x.values):,} images) with {y.name} ({len(y.values):,} images) in "
        f"{job.features_used}, by the method {result.method}."
    )
    answer = _answer(result, tested, job.extras)
    if not (isinstance(result, WitnessResult) and result.reject):
        return answer
    telling = [[x.members[i] for i in result.x_rows], [y.members[i] for i in result.y_rows]]
    # A network's single features mean nothing to a reader.
    shown = [each for each in result.findings if not _names_a_column(each)]
    return replace(
        _with_findings(answer, result, shown, samples),
        extras=answer.extras | {"telling": telling},
        caption="The images that show the difference best:",
        table=[[x.name, y.name], *zip_longest(*telling, fillvalue="")],
        galleries=lambda: (
            (sample.name, [(member, sample.thumbnail(member)) for member in members])
            for sample, members in zip((x, y), telling, strict=True)
        ),
    )


def _options(arguments: Namespace) -> dict[str, Any]:
    return {} if arguments.tolerance is None else {"tolerance": arguments.tolerance}


def _named(samples: Samples, x: str, y: str) -> Samples:
    return replace(samples, schema=replace(samples.schema, samples=(x, y)))


def _answer(result: SampleResult, tested: str, extras: dict[str, Any]) -> Answer:
    if isinstance(result, WitnessResult):
        extras = extras | {"effect": result.effect}
    verdict, *details = verdict_on(result)
    return Answer(
        verdict=verdict,
        details=[*details, tested],
        rejects=result.reject,
        result=result,
        extras=extras,
    )


def _with_findings(
    answer: Answer, result: WitnessResult, shown: Sequence[Finding], samples: Samples
) -> Answer:
    def draw() -> Iterator[bytes]:
        from kerntest.cli import pictures

        return pictures.findings(shown, result.witness._schema, samples.values)

    findings = [
        (each.text, pvalue_equation(each.pvalue, result.alpha, result.resamples)) for each in shown
    ]
    return replace(answer, findings=findings, finding_pictures=draw)


def _names_a_column(finding: Finding) -> bool:
    return any(f"`{name}`" in finding.text for name in finding.columns)


def _with_columns(
    answer: Answer, result: WitnessResult, job: TableJob, contrasts: list[Contrast]
) -> Answer:
    pvalues = dict(zip(contrasts, result.column_pvalues.tolist(), strict=True))
    differing = [each for each in contrasts if result.reject and pvalues[each] <= result.alpha]
    differing.sort(key=lambda each: (pvalues[each], -each.evidence))
    spread = (
        "No single column shows it: it is spread thinly over several, or lies in how they go "
        "together."
    )
    is_spread = result.reject and len(contrasts) > 1 and not differing and not result.findings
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
        details=[*first, *[spread] * is_spread, tested],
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
