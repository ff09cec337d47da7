"""Simulate how often a verdict is wrong, for claims of 100 cells.

./run python benchmarks/verdicts.py
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from kerntest.study.report import comparisons
from kerntest.study.report.curves import Curve, GridPoint
from kerntest.study.report.estimates import Estimate
from kerntest.study.report.verdicts import decide

CELLS, RUNS = 100, 2000
MARGINS = {"better": 0, "no_worse": 0.05, "almost_as_high": 0.10}


@dataclass(frozen=True)
class Cell:
    """A comparison's p-values, which depend only on these counts, and so are computed once."""

    kind: str
    wins: int
    losses: int
    trials: int

    def pvalue_for(self, repeats=1):
        return pvalues(self)[0]

    def pvalue_against(self, repeats=1):
        return pvalues(self)[1]


@cache
def pvalues(cell):
    def curve(outcomes):
        return Curve("", "", {GridPoint("", 0, ""): Estimate.mean(0, outcomes)})

    trials = np.arange(cell.trials)
    first, second = curve(trials < cell.wins), curve(trials[::-1] < cell.losses)
    curves = [first] if cell.kind == "controls_level" else [first, second]
    comparison = getattr(comparisons, cell.kind)(*curves)
    return comparison.pvalue_for(), comparison.pvalue_against()


def share(decision, kind, chances, trials, rng):
    """`chances` are, per cell, those that only the first method rejects and only the second."""
    chances = np.column_stack([chances, 1 - np.sum(chances, axis=1)])
    runs = rng.multinomial(trials, chances, (RUNS, CELLS)).tolist()
    claims = (comparisons.every(Cell(kind, *counts[:2], trials) for counts in run) for run in runs)
    return np.mean([decide(claim) == decision for claim in claims])


def near_the_ends(kind, gap, lower, trials, rng):
    """Give the shares of wrong "fails" and "holds", for two curves of five points on the bound."""

    def curve(rate, label):
        points = {
            GridPoint("", x, ""): Estimate.mean(x, rng.random(trials) < rate) for x in range(5)
        }
        return Curve(label, "", points, is_power=True)

    compare = getattr(comparisons, kind)
    found = [decide(compare(curve(lower, "A"), curve(lower + gap, "B"))) for _ in range(RUNS)]
    return [found.count(word) / RUNS for word in ("fails", "holds")]


def main():
    rng = np.random.default_rng(0)
    print("| Claim | Trials | Tied: fails | All on the bound: fails | One on the bound: holds |")
    for trials in (25, 5000):
        for kind in (*MARGINS, "controls_level"):
            # The other cells are as true as can be, which is the hardest case for "holds".
            tied, bound, true = (0.1, 0.1), (0.1, 0.1 + MARGINS.get(kind, 0)), (1, 0)
            if kind == "controls_level":
                tied, bound, true = (0.05, 0), (0.075, 0), (0, 0)
            shares = [
                share("fails", kind, [tied] * CELLS, trials, rng),
                share("fails", kind, [bound] * CELLS, trials, rng),
                share("holds", kind, [bound] + [true] * (CELLS - 1), trials, rng),
            ]
            print(f"| `{kind}` | {trials} |", *(f"{each:.3f} |" for each in shares), flush=True)
    print("\n| Claim | Trials | Near α: fails | holds | Near 1: fails | holds |")
    for trials in (5, 25, 100, 1000):
        for kind, gap in MARGINS.items():
            # The powers sit at the rule's edges, where its choice of points matters most.
            ends = (max(0.08 - gap, 0.05), min(0.97, 1 - gap) - 0.01 * (gap > 0))
            shares = [each for end in ends for each in near_the_ends(kind, gap, end, trials, rng)]
            print(f"| `{kind}` | {trials} |", *(f"{each:.3f} |" for each in shares), flush=True)


if __name__ == "__main__":
    main()
