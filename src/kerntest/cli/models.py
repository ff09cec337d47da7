"""`kerntest models`: which sample is closest to the data, and which are significantly worse?"""

from argparse import Namespace

from kerntest.cli.answer import Answer, pvalue_words
from kerntest.cli.images import ImageJob, are_images
from kerntest.cli.running import run, settings_of
from kerntest.cli.tables import TableJob
from kerntest.errors import InputError
from kerntest.inputs.notices import counted, listed
from kerntest.inputs.schema import Samples
from kerntest.methods import ModelMethod
from kerntest.questions import models

#: The time grows as the square of the rows.
DEFAULT_ROWS = 20_000


def main(arguments: Namespace) -> int:
    if len(set(arguments.files)) < len(arguments.files):
        raise InputError("A candidate is named twice.")
    settings_of(arguments).call(ModelMethod).method.check_models(len(arguments.files))
    files = [arguments.data, *arguments.files]
    if are_images(arguments, files):
        return run(arguments, files, ImageJob, rank_images)
    return run(arguments, files, TableJob, rank_tables)


def rank_tables(job: TableJob) -> Answer:
    samples = job.read_chosen(most_rows=job.arguments.max_rows or DEFAULT_ROWS)
    return _rank(job, samples, f"rows of each file and {counted(len(job.columns), 'column')}")


def rank_images(job: ImageJob) -> Answer:
    samples = job.read(job.arguments.max_rows or DEFAULT_ROWS)
    used = f"images of each and {job.features_used}"
    # A network's features share one scale, on which the rare ones should stay small.
    return _rank(
        job, Samples.of_arrays(*(each.values for each in samples)), used, standardise=False
    )


def _rank(
    job: TableJob | ImageJob, samples: Samples, used: str, standardise: bool | None = None
) -> Answer:
    settings = settings_of(job.arguments).having(standardise=standardise)
    result = models.answer(settings, samples, job.arguments.files, job.notices)
    if result.method == "closest":
        rejects = result.pvalues[result.best] <= result.alpha
        outcome = "It still differs from the data" if rejects else "No difference was detected"
        outcome += f" ({pvalue_words(result.pvalues[result.best], result.alpha)})."
    else:
        rejects = bool(result.worse)
        outcome = f"Significantly worse, at level {result.alpha:g}: "
        outcome += f"{listed(map(str, result.worse)) or 'none'}."
    sizes = [min(len(each), len(samples.values[0])) for each in samples.values[1:]]
    count = f"{min(sizes):,}"
    count += f" to {max(sizes):,}" * (result.n_used > min(sizes) * len(samples.values))
    marks = {**dict.fromkeys(result.worse, "worse"), result.best: "closest"}
    rows = [
        [str(name), f"{value:.3g}", f"{result.pvalues[name]:.2g}", marks.get(name, "")]
        for name, value in sorted(result.statistics.items(), key=lambda item: item[1])
    ]
    return Answer(
        verdict=f"{result.best} is closest to {job.samples[0].name}. {outcome}",
        details=[
            "What is not detected may still be there, too small to see in this many rows.",
            f"Used {count} {used}, by the method {result.method}.",
        ],
        rejects=rejects,
        result=result,
        extras=job.extras,
        caption="A smaller MMD² is closer.",
        table=[["candidate", "MMD²", "p-value", ""], *rows],
    )
