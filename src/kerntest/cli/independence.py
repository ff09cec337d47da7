"""`kerntest independence`: do some columns of a file depend on others?"""

from argparse import Namespace
from itertools import product

from kerntest.api import independence
from kerntest.cli.finding import Finding, pvalue_words
from kerntest.cli.running import run, settings
from kerntest.cli.tables import TableJob
from kerntest.methods import IndependenceMethod
from kerntest.results import ColumnResult
from kerntest.tables.reading import listed
from kerntest.tables.samples import spans


def main(arguments: Namespace) -> int:
    IndependenceMethod.create(arguments.method, {})
    return run(arguments, arguments.files, TableJob, relate)


def relate(job: TableJob) -> Finding:
    shared, arguments = job.shared, job.arguments
    keys = shared.find_all("--x", arguments.x), shared.find_all("--y", arguments.y)
    if both := [shared.names[key][0] for key in keys[0] if key in keys[1]]:
        raise ValueError(f"--x and --y both name {listed(both)}, which depends on itself.")
    x, y = map(shared.choose, keys)
    [sample] = job.read([*x, *y])
    job.warn_of_neighbours("keep one row per person, or rows that lie far apart")
    split = sum(len(column.features) for column in x)
    options = settings(arguments, resamples=499)
    result = independence(
        sample.values[:, :split], sample.values[:, split:], method=arguments.method, **options
    )

    names = [[column.name for column in side] for side in (x, y)]
    extras = {"columns": [*names[0], *names[1]], "x": names[0], "y": names[1]}
    table, pvalues = [["of --x", "of --y", "p-value"]], {}
    if isinstance(result, ColumnResult):
        for (left, rows), (right, columns) in product(spans(x), spans(y)):
            pvalues[left.name, right.name] = float(result.column_pvalues[rows, columns].min())
        found = sorted((p, pair) for pair, p in pvalues.items() if p <= result.alpha)
        table += [[*pair, f"{p:.2g}"] for p, pair in found if result.reject and len(pvalues) > 1]
    evidence = pvalue_words(result.pvalue, result.alpha)
    tested = (
        f"Tested {listed(names[0])} against {listed(names[1])} on {len(sample.values):,} rows, by "
        f"the method {result.method}."
    )
    caution = "That does not rule it out: it may be too weak to see in this many rows."
    matrix = [[pvalues[left, right] for right in names[1]] for left in names[0] if pvalues]
    return Finding(
        verdict=f"The columns are dependent ({evidence})."
        if result.reject
        else f"No dependence was detected ({evidence}).",
        details=[tested] if result.reject else [caution, tested],
        rejects=result.reject,
        result=result,
        extras=extras | ({"column_pvalues": matrix} if matrix else {}),
        caption=f"Dependent pairs, corrected for testing {len(pvalues):,}.",
        table=table,
    )
