"""`kerntest independence`: do some columns of a file depend on others?"""

from argparse import Namespace
from itertools import product

import numpy as np

from kerntest.autocorrelation import THINNING
from kerntest.cli.answer import Answer, pvalue_cell, pvalue_words
from kerntest.cli.running import as_flags, call_of, check_flags_of_auto, run
from kerntest.cli.tables import TableJob
from kerntest.cli.verdicts import given_words
from kerntest.conditioning import conditional_method, run_independence_given, varying
from kerntest.dispatch import run_independence
from kerntest.methods import IndependenceMethod
from kerntest.notices import listed
from kerntest.results import ColumnResult, ConditionalResult, SampleResult
from kerntest.schema import Samples


def main(arguments: Namespace) -> int:
    call_of(IndependenceMethod.create, arguments)
    check_flags_of_auto(arguments)
    return run(arguments, arguments.files, TableJob, relate)


def relate(job: TableJob) -> Answer:
    keys = {
        f"--{flag}": job.shared.find_all(f"--{flag}", getattr(job.arguments, flag))
        for flag in ("x", "y", "given")
    }
    job.check_apart(keys)
    x, y, given = job.choose(keys["--x"]), job.choose(keys["--y"]), job.choose_given()
    sides, [sample] = job.read([*x, *y, *given], **job.labels), job.samples
    if not sample.groups:
        remedy = "name the column that marks related rows with --group, or " * (not given)
        job.warn_of_neighbours(sides.split(len(x) + len(y))[0], remedy + THINNING)
    with as_flags():
        result = _test(job, *sides.split(len(x), len(y)))

    names = [[column.name for column in side] for side in (x, y)]
    extras = {"columns": [*names[0], *names[1]], "x": names[0], "y": names[1]}
    table, pvalues = [["of --x", "of --y", "p-value"]], {}
    if isinstance(result, ColumnResult | ConditionalResult):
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
        verdict=f"The columns are dependent{given_words(result)} ({evidence})."
        if result.reject
        else f"No dependence was detected{given_words(result)} ({evidence}).",
        details=[tested] if result.reject else [caution, tested],
        rejects=result.reject,
        result=result,
        extras=extras | ({"column_pvalues": matrix} if matrix else {}),
        caption=f"Dependent pairs, corrected for testing {len(pvalues):,}.",
        table=table,
    )


def _test(job: TableJob, x: Samples, y: Samples, given: Samples | None = None) -> SampleResult:
    arguments, notices, [sample] = job.arguments, job.reading.notices, job.samples
    if given and (varied := varying(given, notices)):
        return run_independence_given(call_of(conditional_method, arguments), x, y, varied, notices)
    job.warn_of_spreads(IndependenceMethod, x, y)
    options = {"groups": np.concatenate(sample.groups)} if sample.groups else {}
    return run_independence(call_of(IndependenceMethod.create, arguments, **options), x, y)
