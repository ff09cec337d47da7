"""From trials to verdicts: on a method's level, its place among others, and each paired gap."""

from collections.abc import Iterable, Sequence
from typing import Literal, TypedDict

from kerntest.study.bench.series import Case, Series, Trials
from kerntest.study.report.comparisons import Condition, controls_level, every
from kerntest.study.report.curves import Curve, GridPoint
from kerntest.study.report.estimates import Estimate, average
from kerntest.study.report.verdicts import decide, significant

#: A tie is a gap that the trials do not show.
Outcome = Literal["wins", "ties", "loses"]
#: Published powers have two decimals.
ROUNDING = 0.005


class Standing(TypedDict):
    method: str
    level: str
    #: None if its level fails, or if it answered nothing.
    rank: int | None
    #: The mean over all problems, where one without an answer counts as 0.
    power: float
    answered: int


def rate(series: Series) -> Estimate:
    return Estimate.mean(series.case, series.rejects)


def answered(trials: Trials, method: str, cases: Iterable[Case]) -> dict[str, Series]:
    found = (trials.get((case["name"], method)) for case in cases)
    return {each.case: each for each in found if each and each.status == "done"}


def level_of(nulls: Sequence[Series]) -> str:
    """It must hold on each problem that the method does not refuse.

    The trials before a crash or a hang can refute it, but cannot show it.
    """
    conditions: list[Condition] = [
        controls_level(Curve(each.method, each.case, {GridPoint(each.case, 0, ""): rate(each)}))
        for each in nulls
        if len(each.pvalues)
    ]
    decision = decide(every(conditions)) if conditions else "inconclusive"
    is_broken = any(each.status in ("crashed", "timed out") for each in nulls)
    return "inconclusive" if is_broken and decision == "holds" else decision


def standings(
    trials: Trials, methods: Iterable[str], nulls: Sequence[Case], cases: Sequence[Case]
) -> list[Standing]:
    """Return the methods by their mean power. Those without a rank come last."""
    rows: list[Standing] = []
    for method in methods:
        found = answered(trials, method, cases).values()
        level = level_of([trials[key] for c in nulls if (key := (c["name"], method)) in trials])
        power = sum(float(each.rejects.mean()) for each in found) / len(cases)
        rows.append(
            {"method": method, "level": level, "rank": None, "power": power, "answered": len(found)}
        )
    ranked = [row for row in rows if row["level"] != "fails" and row["answered"]]
    for row in ranked:
        row["rank"] = 1 + sum(other["power"] > row["power"] for other in ranked)
    return sorted(rows, key=lambda row: (row["rank"] is None, row["rank"] or 0, row["method"]))


def mean_bounds(estimates: Sequence[Estimate], count: int) -> tuple[float, float]:
    """Return a 95% interval of the sum of `estimates` over `count`."""
    if not estimates:
        return 0.0, 0.0
    lower, upper = average(estimates).bounds(0.025)
    return lower * len(estimates) / count, upper * len(estimates) / count


def outcomes(gaps: Sequence[tuple[Estimate, float, float]]) -> list[Outcome]:
    """Test whether each estimate lies outside its range: two-sided, with Holm's correction."""
    sides = [(gap.pvalue_below(low), gap.pvalue_above(high)) for gap, low, high in gaps]
    shown = list(significant([min(1.0, 2 * min(each)) for each in sides])) if sides else []
    return [
        "ties" if not is_shown else "loses" if below < above else "wins"
        for (below, above), is_shown in zip(sides, shown, strict=True)
    ]


def against_rival(ours: dict[str, Series], theirs: dict[str, Series]) -> dict[str, Outcome]:
    """Compare trial by trial, on each problem that both answered."""
    shared = [case for case in ours if case in theirs]
    found = outcomes([(rate(ours[case]) - rate(theirs[case]), 0, 0) for case in shared])
    return dict(zip(shared, found, strict=True))


def against_published(ours: dict[str, Series], cases: Iterable[Case]) -> dict[str, Outcome]:
    best = {c["name"]: c["published"] for c in cases if "published" in c and c["name"] in ours}
    ranges = [(rate(ours[c]), best[c] - ROUNDING, min(best[c] + ROUNDING, 1)) for c in best]
    return dict(zip(best, outcomes(ranges), strict=True))
