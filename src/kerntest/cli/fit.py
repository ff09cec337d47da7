"""`kerntest fit`: do a file's numbers come from a distribution?"""

from argparse import Namespace
from collections.abc import Iterator

from kerntest.cli.answer import Answer, Picture, pvalue_cell, pvalue_words
from kerntest.cli.findings import with_findings
from kerntest.cli.running import run, settings_of
from kerntest.cli.tables import TableJob
from kerntest.inputs.distributions import as_model
from kerntest.inputs.notices import counted, listed
from kerntest.questions import distribution


def main(arguments: Namespace) -> int:
    arguments.method = "auto"
    distribution.checked(settings_of(arguments))
    as_model(arguments.model, arguments.known, 1)  # refuses a mistake before the file is read
    return run(arguments, arguments.files, TableJob, check)


def check(job: TableJob) -> Answer:
    arguments, samples = job.arguments, job.read_chosen(indicators=False)
    result = distribution.answer(
        settings_of(arguments), samples, arguments.model, arguments.known, job.notices
    )
    names, order = result.columns or (), result.row_order()
    evidence = pvalue_words(result.pvalue, result.alpha, result.resamples)
    is_each = len(result.parameters) > 1
    tested = (
        f"Tested {listed(names)}{', each on its own,' * is_each} on "
        f"{counted(result.n_used, 'row')} against {result.model_words()}."
    )
    fits = [
        ", ".join(f"{k}={v:.6g}" for k, v in each.items()) for each in result.parameters * is_each
    ]
    rows = [
        [
            names[at],
            pvalue_cell(float(result.column_pvalues[at]), result.resamples),
            *fits[at : at + 1],
        ]
        for at in order
    ]

    def pictures() -> Iterator[Picture]:
        from kerntest.cli.pictures import MOST_COLUMNS, of_chart

        return ((names[at], of_chart(result.quantiles[at])) for at in order[:MOST_COLUMNS])

    caution = (
        "That does not show that it is true: a misfit may be too small to see in this many rows."
    )
    answer = Answer(
        verdict=f"The model does not fit ({evidence})."
        if result.reject
        else f"No misfit of the model was detected ({evidence}).",
        details=[tested] if result.reject else [caution, tested],
        rejects=result.reject,
        result=result,
        caption=f"Each column's own misfit, corrected for testing {len(names):,}.",
        table=[["column", "p-value", *["parameters"] * is_each], *rows] if names[1:] else (),
        pictures=pictures,
    )
    return with_findings(answer, result, result.findings)
