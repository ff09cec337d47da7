"""What the summaries of the benchmarks share."""

from collections.abc import Iterator
from statistics import fmean

from kerntest.study.summaries import TableInputs, TableJob, rates
from kerntest.study.table import CsvTable, Row


def rates_by_set(job: TableJob, inputs: TableInputs) -> CsvTable:
    """Return the rejection rates, each with its `set`: "tuning" or "held out"."""
    sets = {curves["experiment"]: curves["half"] for curves in job["curves"]}
    return CsvTable(row | {"set": sets[row["experiment"]]} for row in rates.summarise(job, inputs))


def mean_by_method(rows: CsvTable, **labels: object) -> Iterator[Row]:
    """Yield each method's unweighted mean over `rows`, with `labels`.

    The interval is Wilson's for the effective number of trials. It errs on the wide side where
    the rates differ.
    """
    for method in rows.distinct("method"):
        own = rows.where(method=method)
        rate, trials = fmean(own.column("rejection_rate")), own.column("trials")
        measured = rates.with_interval(rate, round(len(own) ** 2 / sum(1 / t for t in trials)))
        yield {
            "hypothesis": own[0]["hypothesis"],
            "method": method,
            **{name: round(value, 7) for name, value in measured.items()},
            "trials": sum(trials),
            **labels,
        }


def with_means(rows: CsvTable, case: str = "Mean") -> CsvTable:
    """Append each method's mean over each `panel` of one set."""
    table = CsvTable(rows)
    for panel in rows.distinct("panel"):
        table += mean_by_method(rows.where(panel=panel), set=rows[0]["set"], panel=panel, case=case)
    return table


def in_words(name: str) -> str:
    return name.replace("_", " ").capitalize()
