"""`kerntest independence`: do some columns of a file depend on others?"""

from argparse import Namespace
from itertools import product

from kerntest.cli.answer import Answer, pvalue_cell, pvalue_words
from kerntest.cli.running import call_of, run
from kerntest.cli.tables import TableJob
from kerntest.dispatch import run_independence
from kerntest.methods import IndependenceMethod
from kerntest.notices import listed
from kerntest.results import ColumnResult
from kerntest.tables.samples import split_columns


def main(arguments: Namespace) -> int:
    call_of(IndependenceMethod.create, arguments)
    return run(arguments, arguments.files, TableJob, relate)


def relate(job: TableJob) -> Answer:
    shared, arguments = job.shared, job.arguments
    keys = shared.find_all("--x", arguments.x), shared.find_all("--y", arguments.y)
    if both := [shared.names[key][0] for key in keys[0] if key in keys[1]]:
        raise ValueError(f"--x and --y both name {listed(both)}, which depends on itself.")
    x, y = (shared.choose(own, categorical=job.categorical) for own in keys)
    both_sides, [sample] = job.read([*x, *y]), job.samples
    job.warn_of_neighbours(both_sides, "keep one row per person, or rows that lie far apart")
    sides = split_columns(both_sides, len(x))
    job.warn_of_spreads(IndependenceMethod, *sides)
    result = run_independence(call_of(IndependenceMethod.create, arguments), *sides)

    names = [[column.name for column in side] for side in (x, y)]
    extras = {"columns": [*names[0], *names[1]], "x": names[0], "y": names[1]}
    table, pvalues = [["of --x", "of --y", "p-value"]], {}
    if isinstance(result, ColumnResult):
        pvalues = dict(zip(product(*names), result.column_pvalues.ravel().tolist(), strict=True))
        found = sorted((p, pair) for pair, p in pvalues.items() if p <= result.alpha)
        if result.reject and len(pvalues) > 1:
            table += [[*pair, pvalue_cell(p, result.resamples)] for p, pair in found]
    evidence = pvalue_words(result.pvalue, result.alpha, result.resamples)
    tested = (
        f"Tested {listed(names[0])} against {listed(names[1])} on {len(sample.values):,} rows, by "
        f"the method {result.method}."
    )
    caution = "That does not rule it out: it may be too weak to see in this many rows."
    matrix = [[pvalues[left, right] for right in names[1]] for left in names[0] if pvalues]
    return Answer(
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
