"""`kerntest compare` on more than two samples: which one differs, in which column, and how?"""

from collections.abc import Iterator

from kerntest.cli.answer import Answer, Picture
from kerntest.cli.findings import with_changes, with_findings
from kerntest.cli.tables import TableJob
from kerntest.cli.verdicts import verdict_on
from kerntest.inputs.notices import counted, listed
from kerntest.inputs.schema import Samples
from kerntest.results.charts import SideBySide
from kerntest.results.designs import KSampleResult

#: The table sets the samples side by side in so many of the columns that differ.
TABULATED = 3


def answer_of(job: TableJob, result: KSampleResult, samples: Samples) -> Answer:
    samples = samples.only(
        [e for e in samples.schema.variables if e.name in (result.columns or ())]
    )
    names, variables = job.names, [samples.schema.variables[at] for at in result.row_order()]

    def chart(at: int) -> SideBySide:
        columns = [each[:, variables[at].start] for each in samples.values]
        return SideBySide.of(variables[at], names, columns)

    def pictures() -> Iterator[Picture]:
        from kerntest.cli.pictures import MOST_COLUMNS, of_chart

        for at, variable in enumerate(variables[:MOST_COLUMNS]):
            yield variable.name, of_chart(chart(at))

    charts = list(map(chart, range(len(result.differing[:TABULATED]))))
    sizes = [f"{len(each):,}" for each in samples.values]
    columns = counted(len(variables), "column")
    verdict, *details = verdict_on(result)
    tested = f"Compared {len(names)} samples, {listed(names, 6)}, in {columns}."
    answer = Answer(
        verdict=verdict,
        details=[*details, tested],
        rejects=result.reject,
        result=result,
        caption="The samples side by side. Numbers show their median and middle half."
        + " These do not allow for the given columns." * bool(result.given),
        table=[
            ["sample", "rows", *(each.variable.name for each in charts)],
            *zip(names, sizes, *(each.cells() for each in charts), strict=True),
        ],
        pictures=pictures,
    )
    answer = with_findings(answer, result, result.findings, result.schema, samples.values)
    return with_changes(
        answer, result, result.differing, ("the rest", "the sample that differs most")
    )
