"""`kerntest independence`: do some columns of a file depend on others?"""

from argparse import Namespace
from itertools import product

import numpy as np

from kerntest.cli.answer import Answer, pvalue_cell, pvalue_words
from kerntest.cli.findings import with_findings, with_interval
from kerntest.cli.running import run, settings_of
from kerntest.cli.tables import TableJob
from kerntest.cli.verdicts import given_words
from kerntest.inputs.notices import listed
from kerntest.questions import independence
from kerntest.results import ColumnResult, ConditionalResult


def main(arguments: Namespace) -> int:
    independence.method_for(settings_of(arguments), is_conditional=bool(arguments.given))
    return run(arguments, arguments.files, TableJob, relate)


def relate(job: TableJob) -> Answer:
    keys = {
        f"--{flag}": job.shared.find_all(f"--{flag}", getattr(job.arguments, flag))
        for flag in ("x", "y", "given")
    }
    job.check_apart(keys)
    settings = settings_of(job.arguments)
    job.find_observations(settings, [own[0] for own in keys.values() if len(own) == 1])
    counts = job.untested[:1]
    x, y = (job.choose([key for key in keys[f] if key not in counts]) for f in ("--x", "--y"))
    given = job.choose_given()
    sides, [sample] = job.read([*x, *y, *given], **job.labels), job.samples
    left, right, *others = sides.split(len(x), len(y))
    settings, held = job.with_groups(settings), next(iter(others), None)
    result = independence.answer(settings, left, right, job.notices, held, job.identifiers)

    names = [[each.name for each in side if each.name in (result.columns or ())] for side in (x, y)]
    table, pairs = [["of --x", "of --y", "p-value", "rank correlation"]], list(product(*names))
    by_pair = result if isinstance(result, ColumnResult | ConditionalResult) else None
    if (
        by_pair
        and by_pair.strengths is not None
        and by_pair.strength_bounds is not None
        and result.reject
        and len(pairs) > 1
    ):
        pvalues, bounds = by_pair.column_pvalues.ravel(), by_pair.strength_bounds.reshape(-1, 2)
        for at in by_pair.row_order()[: int(np.sum(pvalues <= result.alpha))]:
            strength = with_interval(
                [f"{each:z.2f}" for each in (by_pair.strengths.flat[at], *bounds[at])]
            )
            table.append([*pairs[at], pvalue_cell(float(pvalues[at]), result.resamples), strength])
    evidence = pvalue_words(result.pvalue, result.alpha, result.resamples)
    tested = (
        f"Tested {listed(names[0])} against {listed(names[1])} on {len(sample.values):,} rows, by "
        f"the method {result.method}."
    )
    caution = "That does not rule it out: it may be too weak to see in this many rows."
    answer = Answer(
        verdict=f"The columns are dependent{given_words(result)} ({evidence})."
        if result.reject
        else f"No dependence was detected{given_words(result)} ({evidence}).",
        details=[tested] if result.reject else [caution, tested],
        rejects=result.reject,
        result=result,
        extras={"x": names[0], "y": names[1]},
        caption=f"Dependent pairs, corrected for testing {len(pairs):,}.",
        table=table,
    )
    return with_findings(answer, by_pair, by_pair.findings) if by_pair else answer
