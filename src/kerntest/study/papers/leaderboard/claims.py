"""What the default tests claim against all other methods."""

from collections.abc import Iterable

from kerntest.study.report.claims import claim
from kerntest.study.report.comparisons import (
    Condition,
    almost_as_high,
    better,
    controls_level,
    every,
)
from kerntest.study.report.curves import Curve, GridPoint, NotTested, Results, joined
from kerntest.study.report.estimates import Estimate
from kerntest.study.table import CsvTable, Row

TITLE = "The leaderboard: `auto` against every other method"
IN_COMBINED_REPORT = False
CONVENTIONS = (
    "A rival counts unless its level fails. All problems were seen while `auto` was developed, so "
    "these results may flatter it."
)


@claim("Leaderboard")
def strongest_on_the_second_half(results: Results) -> Condition:
    """On the second half of the problems for two samples and for independence, `auto` has a higher
    mean power than every rival, each compared on the problems that it answers."""
    rows = _ranked(results).where(half="second")
    ours = _mean(results, rows.where(method="auto"), "Second half")
    rivals = [method for method in rows.distinct("method") if method != "auto"]
    if not rivals:
        raise NotTested("This run has no rival on the second half.")
    return every(better(ours, _mean(results, rows.where(method=m), "Second half")) for m in rivals)


@claim("Leaderboard")
def near_the_best_that_is_no_slower(results: Results) -> Condition:
    """Over all problems, `auto` has almost as high a power as the best method on each that takes no
    longer."""
    rows = _ranked(results)
    ours = rows.where(method="auto")

    def best(own: Row) -> Row:
        alike = rows.where(experiment=own["experiment"], recorded=own["recorded"])
        quick = (row for row in alike if row.get("seconds", float("inf")) <= own["seconds"])
        return max(quick, key=lambda row: row["rejection_rate"])

    rival = _mean(results, map(best, ours), "All problems").named("The best that is no slower")
    return almost_as_high(_mean(results, ours, "All problems"), rival)


@claim("Leaderboard")
def holds_its_level(results: Results) -> Condition:
    """`auto` controls its Type-I error on each kind of sample, for each question."""
    nulls = results.table("leaderboard").where(method="auto", hypothesis="null", status="done")
    if not nulls:
        raise NotTested("`auto` is not among this run's rivals.")
    return every(controls_level(_mean(results, [row], _case(row))) for row in nulls)


def _ranked(results: Results) -> CsvTable:
    """Return the powers of the shipped methods whose level does not fail."""
    table = results.table("leaderboard").where(hypothesis="alternative", status="done")
    boards = results.record.figures["leaderboard"]["job"]["options"]["boards"]
    added = {method for board in boards for method in board["added"]}
    return CsvTable(row for row in table if "rank" in row and row["method"] not in added)


def _mean(results: Results, rows: Iterable[Row], place: str) -> Curve:
    cells = {(cell.experiment, cell.point["method"]): cell for cell in results.record.cells}
    curves = [
        Curve(
            row["method"],
            place,
            {GridPoint(_case(row), 0, place): Estimate.mean(_case(row), rejects)},
        )
        for row in rows
        for rejects in [cells[_case(row), row["method"]].outcomes["reject"]]
    ]
    if not curves:
        raise NotTested("`auto` is not among this run's rivals on these problems.")
    return joined(curves, place)


def _case(row: Row) -> str:
    return str(row["experiment"]).removeprefix("leaderboard/")
