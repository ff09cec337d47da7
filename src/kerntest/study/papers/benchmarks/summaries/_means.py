"""Means of rejection rates over a benchmark's cases."""

from collections.abc import Iterator
from statistics import fmean

from kerntest.study.runtime.table import CsvTable, Row
from kerntest.study.summaries.rates import wilson_interval


def mean_by_method(rows: CsvTable, **labels: object) -> Iterator[Row]:
    """Yield each method's unweighted mean over `rows`, with `labels`.

    The interval is Wilson's for the effective number of trials. It errs on the wide side where
    the rates differ.
    """
    for method in rows.distinct("method"):
        own = rows.where(method=method)
        rate, trials = fmean(own.column("rejection_rate")), own.column("trials")
        lower, upper = wilson_interval(rate, round(len(own) ** 2 / sum(1 / t for t in trials)))
        measured = {"rejection_rate": rate, "lower": lower, "upper": upper}
        yield {
            "hypothesis": own[0]["hypothesis"],
            "method": method,
            "trials": sum(trials),
            **{name: round(value, 7) for name, value in measured.items()},
            **labels,
        }
