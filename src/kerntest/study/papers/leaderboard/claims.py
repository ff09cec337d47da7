"""What the default test claims against all other methods."""

from kerntest.study.report.verdicts import (
    Comparison,
    Estimate,
    Tables,
    Verdict,
    against_level,
    no_less,
    no_more,
)
from kerntest.study.runtime.table import Table

TITLE = "The leaderboard: `auto` against every other method"
CONVENTIONS = (
    "SE is the standard error of a difference. A method counts as valid unless its mean type-I "
    "error is more than 3 SE above α. `auto` was tuned on one half of the problems only."
)
IN_COMBINED_REPORT = False
TABLES = {"board": "leaderboard"}

ALPHA = 0.05


def strongest_where_not_tuned(tables: Tables) -> Verdict:
    """On the held-out half, `auto` has the highest mean power of all valid methods, each compared
    on the problems that it can run."""
    powers, comparisons = _valid_powers(tables["board"]).where(half="held out"), []
    for rival in (method for method in powers.distinct("method") if method != "auto"):
        theirs = powers.where(method=rival)
        ours = powers.where(method="auto", experiment=theirs.column("experiment"))
        comparisons.append(
            Comparison(f"auto and {rival}", Estimate.of(*ours), Estimate.of(*theirs))
        )
    return no_less(comparisons, errors=0)


def near_the_best_that_is_no_slower(tables: Tables) -> Verdict:
    """On at least ten of the twelve problems, `auto` is within 0.10 plus 3 SE of the best valid
    method that takes no longer."""
    powers, comparisons = _valid_powers(tables["board"]), []
    for ours in powers.where(method="auto"):
        rows = powers.where(experiment=ours["experiment"])
        quick = [row for row in rows if row is not ours and row["seconds"] <= ours["seconds"]]
        best = max(quick or [ours], key=lambda row: row["rejection_rate"])
        where = f"{ours['experiment']}, auto and {best['method']}"
        comparisons.append(Comparison(where, Estimate.of(ours), Estimate.of(best)))
    passes = sum(bool(no_less([each], errors=3, slack=0.1).holds) for each in comparisons)
    return Verdict(passes >= len(comparisons) - 2, no_less(comparisons, 3, slack=0.1).evidence)


def holds_its_level(tables: Tables) -> Verdict:
    """`auto`'s type-I error is at most α + 3 SE on every problem."""
    rows = tables["board"].where(method="auto", hypothesis="null")
    return no_more(against_level(rows, ALPHA, ["experiment"]), errors=3)


def _valid_powers(board: Table) -> Table:
    def holds_level(method: str) -> bool:
        rows = board.where(method=method, hypothesis="null")
        nominal = Estimate.of(*(row | {"rejection_rate": ALPHA} for row in rows))
        return Estimate.of(*rows).value <= ALPHA + 3 * nominal.error

    valid = [
        method for method in board.distinct("method") if method == "auto" or holds_level(method)
    ]
    return board.where(hypothesis="alternative", valid=True, method=valid)


CLAIMS = [strongest_where_not_tuned, near_the_best_that_is_no_slower, holds_its_level]
