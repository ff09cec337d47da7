"""`kerntest features`: select the columns that differ most, and test each."""

from argparse import Namespace
from collections.abc import Iterator

from kerntest.calibration.multiplicity import holm
from kerntest.cli.answer import Answer, Picture
from kerntest.cli.running import call_of, check_two_samples, run
from kerntest.cli.tables import TableJob
from kerntest.contrasts import Contrast
from kerntest.dispatch import run_selection
from kerntest.errors import InputError
from kerntest.methods import FeatureSelectionMethod
from kerntest.notices import counted
from kerntest.schema import Samples


def main(arguments: Namespace) -> int:
    check_two_samples(arguments)
    return run(arguments, arguments.files, TableJob, select)


def select(job: TableJob) -> Answer:
    samples, (x, y), k = job.read_chosen(), job.samples, job.arguments.k
    job.warn_of_neighbours(samples, "use `kerntest compare` with --group")
    # Here each category is a candidate of its own.
    values, encoding = samples.as_features()
    names = [feature.name for feature in encoding.features]
    if k > len(names):
        raise InputError(f"-k is {k}, and there are only {len(names)} columns to select from.")
    result = run_selection(
        call_of(FeatureSelectionMethod.create, job.arguments, k=k), Samples.of_arrays(*values)
    )
    adjusted = holm(result.pvalues)
    selected = [names[index] for index in result.selected]
    differing = [name for name, p in zip(selected, adjusted, strict=True) if p <= result.alpha]
    rows = [
        [name, f"{statistic:.3g}", f"{pvalue:.2g}", "differs" if name in differing else ""]
        for name, statistic, pvalue in zip(selected, result.statistics, adjusted, strict=True)
    ]

    def pictures() -> Iterator[Picture]:
        from kerntest.cli.pictures import distributions

        owners = dict.fromkeys(encoding.owners[result.selected])
        variables = (samples.schema.variables[owner] for owner in owners)
        return distributions([Contrast.of(each, samples.values) for each in variables], job.names)

    return Answer(
        verdict=f"Found a difference in {len(differing)} of {counted(k, 'selected column')}, at "
        f"level {result.alpha:g}.",
        details=[
            "A column that is not marked may still differ, by too little to see.",
            f"Compared {x.name} with {y.name} on {result.n_used:,} rows, by mmdInf.",
            "To learn which columns differ, use `kerntest compare`: it usually finds more of them.",
        ],
        rejects=bool(differing),
        result=result,
        extras={
            "columns": names,
            "adjusted_pvalues": adjusted,
            "significant": adjusted <= result.alpha,
            "differing": differing,
        },
        caption="The p-values account for the selection, and for their number (Holm).",
        table=[["column", "MMD²", "p-value", ""], *rows],
        pictures=pictures,
    )
