"""`kerntest compare`: do samples differ, by how much, and how?"""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import zip_longest

from kerntest.cli import several
from kerntest.cli.answer import Answer, Picture, pvalue_cell
from kerntest.cli.findings import with_changes, with_findings
from kerntest.cli.gate import faults_of
from kerntest.cli.images import ImageJob, are_images
from kerntest.cli.running import run, settings_of
from kerntest.cli.tables import TableJob
from kerntest.cli.verdicts import verdict_on
from kerntest.errors import InputError
from kerntest.inputs.notices import counted
from kerntest.inputs.samples import as_sample
from kerntest.inputs.schema import Samples
from kerntest.questions import k_sample, two_sample
from kerntest.results import ConditionalResult, SampleResult, WitnessResult
from kerntest.results.column_summary import ColumnSummary
from kerntest.results.designs import KSampleResult
from kerntest.results.findings import Finding

LEGEND = "Numbers show their median and middle half."


def main(arguments: Namespace) -> int:
    files, settings = arguments.files, settings_of(arguments)
    if (len(files) > 1) == (arguments.by is not None):
        raise InputError("Give two or more files, or one file and --by COLUMN.")
    k_sample.check_count(max(len(files), 2))
    if settings.options.get("paired") and arguments.counts is not None:
        raise InputError("--paired does not go with --counts. Give each pair a row of its own.")
    question = k_sample if files[2:] else two_sample
    method = question.method_for(settings, is_conditional=bool(arguments.given))
    if not are_images(arguments, arguments.files):
        indicators = not method.takes_codes
        return run(arguments, arguments.files, TableJob, partial(compare, indicators=indicators))
    if arguments.given:
        raise InputError("--given needs tables: images have no columns to allow for.")
    if files[2:] or settings.options.get("paired"):
        raise InputError("Images are compared as two sets, which are not paired.")
    return run(arguments, arguments.files, ImageJob, compare_images)


def compare(job: TableJob, *, indicators: bool) -> Answer:
    settings = settings_of(job.arguments)
    job.find_observations(settings, job.shared.find_all("--columns", job.arguments.columns))
    design = {"paired": bool(settings.options.get("paired")), "most_samples": k_sample.MOST_SAMPLES}
    together = job.read_chosen(gaps=True, indicators=indicators, **design).named(job.names)
    if job.is_thinned or any(len(each.values) < each.rows for each in job.samples):
        together = together.as_subsamples()
    samples, *given = together.split(len(job.columns) - len(job.given))
    settings, held = job.with_groups(settings), next(iter(given), None)
    question = k_sample if job.names[2:] else two_sample
    result = question.answer(settings, samples, job.notices, held, job.identifiers)

    faults = faults_of(job)
    if isinstance(result, KSampleResult):
        answer = several.answer_of(job, result, samples)
        return replace(answer, faults=faults, extras={"faults": faults})
    answer = replace(
        _answer(result, _tested(job, result)), faults=faults, extras={"faults": faults}
    )
    if isinstance(result, ConditionalResult):
        differing, names = result.to_dict()["differing"], list(samples.schema.labels())
        pvalues = dict(zip(names, result.column_pvalues.clip(result.pvalue).tolist(), strict=True))
        rows = [[str(each), pvalue_cell(pvalues[each], result.resamples)] for each in differing]
        caption = f"Columns that still differ, corrected for testing {len(names):,}."
        answer = replace(answer, caption=caption, table=[["column", "p-value"], *rows])
        answer = with_changes(answer, result, differing, samples.schema.samples)
        return with_findings(answer, result, result.findings)
    summaries = ColumnSummary.of_all(samples)
    if not isinstance(result, WitnessResult):
        return replace(answer, pictures=lambda: _pictures(samples, summaries, None))
    answer = with_findings(answer, result, result.findings, result.witness.schema, samples.values)
    answer = with_changes(answer, result, result.differing, samples.schema.samples)
    return _with_columns(answer, result, samples, summaries)


def _tested(job: TableJob, result: SampleResult) -> str:
    x, y = job.samples
    compared = f"{x.name} ({len(x.values):,} rows) with {y.name} ({len(y.values):,} rows)"
    if job.arguments.paired or job.arguments.key is not None:
        compared = f"{x.name} with {y.name}, within {counted(len(x.values), 'pair')},"
    return (
        f"Compared {compared} in "
        f"{counted(len(result.columns or ()), 'column')}, by the method {result.method}."
    )


def compare_images(job: ImageJob) -> Answer:
    arguments = job.arguments
    x, y = job.read(arguments.max_rows)
    names = tuple(job.extras["columns"])
    features = (replace(as_sample(each.name, each.values), labels=names) for each in (x, y))
    samples = Samples.of_numbers(*features).named([x.name, y.name])
    result = two_sample.answer(settings_of(arguments), samples, job.notices)
    tested = (
        f"Compared {x.name} ({len(x.values):,} images) with {y.name} ({len(y.values):,} images) in "
        f"{job.features_used}, by the method {result.method}."
    )
    answer = replace(_answer(result, tested), extras=job.extras)
    if not (isinstance(result, WitnessResult) and result.reject):
        return answer
    telling = [[x.members[i] for i in result.x_rows], [y.members[i] for i in result.y_rows]]
    # A network's single features mean nothing to a reader.
    shown = [each for each in result.findings if not _names_a_column(each)]
    return replace(
        with_findings(answer, result, shown, result.witness.schema, samples.values),
        extras=answer.extras | {"telling": telling, "changes": []},
        caption="The images that show the difference best:",
        table=[[x.name, y.name], *zip_longest(*telling, fillvalue="")],
        galleries=lambda: (
            (sample.name, [(member, sample.thumbnail(member)) for member in members])
            for sample, members in zip((x, y), telling, strict=True)
        ),
    )


def _answer(result: SampleResult, tested: str) -> Answer:
    verdict, *details = verdict_on(result)
    return Answer(verdict=verdict, details=[*details, tested], rejects=result.reject, result=result)


def _names_a_column(finding: Finding) -> bool:
    return any(f"`{name}`" in finding.text for name in finding.columns)


def _with_columns(
    answer: Answer, result: WitnessResult, samples: Samples, summaries: list[ColumnSummary]
) -> Answer:
    pvalues = dict(zip(summaries, result.column_pvalues.tolist(), strict=True))
    by_name: dict[str | int, ColumnSummary] = {each.variable.name: each for each in summaries}
    differing = [by_name[name] for name in result.differing]
    spread = (
        "No single column shows it: it is spread thinly over several, or lies in how they go "
        "together."
    )
    is_spread = result.reject and len(summaries) > 1 and not differing and not result.findings
    *first, tested = answer.details
    header = ["column", "p-value", *samples.schema.samples]
    rows = [
        [each.variable.name, pvalue_cell(pvalues[each], result.resamples), *each.summaries()]
        for each in differing
    ]
    others = sorted((each for each in summaries if each not in differing), key=pvalues.__getitem__)
    return replace(
        answer,
        details=[*first, *[spread] * is_spread, tested],
        caption=f"Columns that differ, corrected for testing {len(summaries):,}. {LEGEND}",
        table=[header, *rows],
        pictures=lambda: _pictures(samples, differing + others, result),
    )


def _pictures(
    samples: Samples, summaries: list[ColumnSummary], result: WitnessResult | None
) -> Iterator[Picture]:
    from kerntest.cli import pictures

    if result is not None:
        yield pictures.witness(result, samples.values, samples.schema.samples)
    yield from pictures.distributions(summaries, samples.schema.samples)
