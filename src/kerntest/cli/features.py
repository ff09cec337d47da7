"""`kerntest features`: select the columns that differ most, and test each."""

from argparse import Namespace
from collections.abc import Iterator

from kerntest.cli.answer import Answer, Picture
from kerntest.cli.running import check_two_samples, run, settings_of
from kerntest.cli.tables import TableJob
from kerntest.inputs.notices import counted
from kerntest.questions import features
from kerntest.results.column_summary import ColumnSummary


def main(arguments: Namespace) -> int:
    check_two_samples(arguments)
    arguments.method = features.METHOD
    return run(arguments, arguments.files, TableJob, select)


def select(job: TableJob) -> Answer:
    samples, (x, y), k = job.read_chosen(indicators=False), job.samples, job.arguments.k
    result = features.answer(settings_of(job.arguments), samples, job.notices)
    selected = [samples.schema.variables[at] for at in result.selected]
    found = int(result.significant.sum())
    rows = [
        [each.name, f"{statistic:.3g}", f"{pvalue:.2g}", "differs" if differs else ""]
        for each, statistic, pvalue, differs in zip(
            selected, result.statistics, result.adjusted_pvalues, result.significant, strict=True
        )
    ]

    def pictures() -> Iterator[Picture]:
        from kerntest.cli.pictures import distributions

        return distributions([ColumnSummary.of(v, samples.values) for v in selected], job.names)

    return Answer(
        verdict=f"Found a difference in {found} of {counted(k, 'selected column')}, at "
        f"level {result.alpha:g}.",
        details=[
            "A column that is not marked may still differ, by too little to see.",
            f"Compared {x.name} with {y.name} on {result.n_used:,} rows, by mmdInf.",
            "To learn which columns differ, use `kerntest compare`: it usually finds more of them.",
        ],
        rejects=bool(found),
        result=result,
        caption="The p-values account for the selection, and for their number (Holm).",
        table=[["column", "MMD²", "p-value", ""], *rows],
        pictures=pictures,
    )
