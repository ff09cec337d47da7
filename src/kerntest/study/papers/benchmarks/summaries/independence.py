"""Powers on hyppo's simulations, beside those that it publishes, and on the held-out problems."""

from collections.abc import Iterator

from kerntest.study.papers.benchmarks.problems._held_out import numbered
from kerntest.study.papers.benchmarks.problems.independence_held_out import PROBLEMS
from kerntest.study.papers.benchmarks.summaries._cases import in_words, rates_by_set, with_means
from kerntest.study.summaries import TableInputs, TableJob
from kerntest.study.summaries.rates import with_interval
from kerntest.study.table import CsvTable, Row

REFERENCE_FILES = ["published_power.csv"]
RIVALS = ["mgc", "hhg", "kmerf"]


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    measured = rates_by_set(job, inputs)
    tuning = CsvTable(
        row | {"case": in_words(row["simulation"]), "panel": _setting(row)}
        for row in measured.where(set="tuning")
    )
    for path in inputs.published:
        rivals = CsvTable.read(path).where(method=RIVALS)
        cells = {(row["case"], row["panel"]): row for row in tuning}
        tuning += [row for cell in cells.values() for row in _published(cell, rivals)]
    held_out = CsvTable(
        row | {"case": in_words(numbered(PROBLEMS, row["number"]).name), "panel": "Power"}
        for row in measured.where(set="held out")
    )
    return CsvTable(with_means(tuning) + with_means(held_out))


def _setting(row: Row) -> str:
    return f"{'One column' if row['p'] == 1 else 'Several columns'}, n = {row['n']}"


def _published(cell: Row, rivals: CsvTable) -> Iterator[Row]:
    """Yield the rivals' powers on the simulation and size of `cell`."""
    # hyppo's runs in several columns are all listed without noise, `square` and `diamond` too.
    parameters = f"p={cell['p']};n={cell['n']};noise={cell['p'] == 1}"
    labels = ("problem", "hypothesis", "simulation", "n", "p", "set", "case", "panel")
    for method in RIVALS:
        for row in rivals.where(problem=cell["simulation"], parameters=parameters, method=method):
            rate = with_interval(row["power"], row["trials"])
            yield {
                **{label: cell[label] for label in labels},
                "method": method,
                **{name: round(value, 7) for name, value in rate.items()},
                "published_in": row["source"],
            }
