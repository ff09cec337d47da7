"""From a claim's comparisons to its verdict, and to the evidence that the report shows."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import Literal, TypedDict

import numpy as np

from kerntest.arrays import Mask
from kerntest.resampling.multiplicity import holm
from kerntest.study.report.claims import Claim, Kind
from kerntest.study.report.comparisons import (
    LEVEL_LIMIT,
    Comparison,
    Condition,
    Every,
    Some,
    UnderOurChoice,
)
from kerntest.study.report.curves import Curve, NotTested, Results
from kerntest.study.report.settings import Setting

ERROR_RATE = 0.05
ROWS_SHOWN = 6
#: The multiples of the trials that are tried, to say how many would settle a claim.
REPEATS = (2, 3, 5, 10, 20, 50, 100)

Decision = Literal["holds", "fails", "inconclusive", "depends on our setting"]
VERBS = {
    "holds": "holds",
    "fails": "fails",
    "inconclusive": "is unsettled",
    "depends on our setting": "varies",
}
ON_STAND_INS = {"holds": "holds on stand-in data", "fails": "otherwise on stand-in data"}
ON_TIME = {"holds": "as in the paper", "fails": "otherwise here"}


class EvidenceRow(TypedDict):
    place: str
    #: The label and the value of each of the one or two curves that are compared.
    compared: list[tuple[str, str]]
    #: The estimate with its one-sided 95% bounds, and where the claim needs it to be.
    estimate: str
    needed: str
    side: Literal["right", "wrong", "open"]
    #: For a plot: the lower bound, the estimate and the upper bound, less the claim's bound and
    #: signed so that the claim needs them above 0.
    interval: list[float]


class Judgement(TypedDict):
    statement: str
    section: str
    kind: Kind
    verdict: str
    sentence: str
    #: The comparisons that are worst for the claim come first.
    rows: list[EvidenceRow]
    #: Those that the evidence is taken from.
    figures: list[str]


def decide(condition: Condition, repeats: int = 1) -> Decision:
    """Holm's method rejects something exactly when Bonferroni's does, which the conditions use."""
    if condition.pvalue_for(repeats) <= ERROR_RATE:
        return "holds"
    if isinstance(condition, UnderOurChoice):
        decisions = {decide(part, repeats) for part in condition.parts.values()}
        if len(decisions) > 1:
            return "depends on our setting"
    return "fails" if condition.pvalue_against(repeats) <= ERROR_RATE else "inconclusive"


def judge(claim: Claim, results: Results, settings: Sequence[Setting] = ()) -> Judgement:
    judgement: Judgement = {
        "statement": claim.statement,
        "section": claim.section,
        "kind": claim.kind,
        "verdict": "not testable here",
        "sentence": "What it concerns is not at hand.",
        "rows": [],
        "figures": [],
    }
    if claim.condition is None:
        return judgement
    results.used_stand_in, results.used_figures, results.used_experiments = (
        claim.stand_in,
        [],
        set(),
    )
    try:
        condition = claim.condition(results)
    except NotTested as reason:
        return judgement | {"verdict": "not tested", "sentence": str(reason)}
    if unvaried := _unvaried(settings, condition, results):
        condition = UnderOurChoice(unvaried, {"our choice": condition})
    decision, comparisons = decide(condition), _deciding(condition)
    if decision in ("fails", "depends on our setting"):
        comparisons.sort(key=lambda each: (each.pvalue_against(), _lead(each)))
    else:
        comparisons.sort(key=lambda each: (-round(each.pvalue_for(), 6), _lead(each)))
    wrong = (_refuted(comparisons) or comparisons[:1]) if decision == "fails" else []
    if decision == "depends on our setting":
        wrong = _refuted(comparisons)
    words = ON_TIME if claim.kind == "time" else ON_STAND_INS if results.used_stand_in else {}
    sentences = [_summary(decision, condition, comparisons, len(wrong))]
    if not wrong:
        sentences += [_gaps_inside_the_margin(comparisons), _liberal_points(comparisons)]
    shown = enumerate(comparisons[:ROWS_SHOWN])
    return judgement | {
        "verdict": words.get(decision, decision),
        "sentence": " ".join(filter(None, sentences)),
        "rows": [_row(comparison, rank < len(wrong)) for rank, comparison in shown],
        "figures": list(dict.fromkeys(results.used_figures)),
    }


def significant(pvalues: Sequence[float]) -> Mask:
    return holm(np.array(pvalues, np.float64)) <= ERROR_RATE


def _unvaried(settings: Sequence[Setting], condition: Condition, results: Results) -> list[str]:
    """Return the choices of ours behind what a claim has read, if it leaves them at one value."""
    read = {*results.used_figures, *results.used_experiments}
    varied = condition.settings if isinstance(condition, UnderOurChoice) else []
    ours = (each.name for each in settings if each.must_vary and each.applies_to(read))
    return [name for name in ours if name not in varied]


def _deciding(condition: Condition) -> list[Comparison]:
    """Return a condition's comparisons. Of alternatives, take the best for the claim."""
    if isinstance(condition, Every):
        return [comparison for part in condition.parts for comparison in _deciding(part)]
    if isinstance(condition, UnderOurChoice):
        return [
            replace(each, first=each.first.named(place=f"{each.first.place}; {value}"))
            for value, part in condition.parts.items()
            for each in _deciding(part)
        ]
    if isinstance(condition, Some):
        return _deciding(min(condition.parts, key=lambda p: p.pvalue_for() - p.pvalue_against()))
    assert isinstance(condition, Comparison)
    return [condition]


def _refuted(comparisons: list[Comparison]) -> list[Comparison]:
    return list(compress(comparisons, significant([each.pvalue_against() for each in comparisons])))


def _lead(comparison: Comparison) -> float:
    return (comparison.estimate.value - comparison.bound) * (1 if comparison.above else -1)


def _summary(
    decision: Decision, condition: Condition, comparisons: list[Comparison], wrong: int
) -> str:
    def counted(count: int) -> str:
        if len(comparisons) == 1:
            return "The comparison is"
        if count == len(comparisons):
            return "Both comparisons are" if count == 2 else f"All {count} comparisons are"
        return f"{count} of {len(comparisons)} comparisons {'is' if count == 1 else 'are'}"

    if isinstance(condition, UnderOurChoice):
        return _by_value(condition)
    if decision == "holds":
        return f"{counted(len(comparisons))} on the claim's side."
    if decision == "fails":
        return f"{counted(wrong)} on the wrong side."
    if blind := [each for each in comparisons if not each.can_tell]:
        return f"{counted(len(blind))} no evidence: both tests have next to no power, or all."
    unsettled = [each for each in comparisons if each.pvalue_for() > ERROR_RATE] or comparisons
    trials = min(each.estimate.trials for each in unsettled)
    for repeats in REPEATS:
        if decide(condition, repeats) != "inconclusive":
            return (
                f"{counted(len(unsettled))} unsettled; at these rates, about {repeats} times the "
                f"trials{_in_trials(unsettled, repeats * trials)} would settle the claim."
            )
    return (
        f"{counted(len(unsettled))} too near the bound to settle with {repeats} times the trials."
    )


def _by_value(condition: UnderOurChoice) -> str:
    found = {value: decide(part) for value, part in condition.parts.items()}
    clauses = (
        f"{VERBS[decision]} with {_listed([v for v in found if found[v] == decision])}"
        for decision in dict.fromkeys(found.values())
    )
    alone = " No other value has been run, so that settles nothing." if len(found) == 1 else ""
    chosen = " and ".join(condition.settings)
    if len(found) > 3 and len(decisions := set(found.values())) == 1:
        return f"We chose {chosen}. The claim {VERBS[decisions.pop()]} at all {len(found)} values."
    return f"We chose {chosen}. The claim {', and '.join(clauses)}.{alone}"


def _listed(values: list[str]) -> str:
    return " and with ".join(filter(None, [", with ".join(values[:-1]), values[-1]]))


def _in_trials(comparisons: list[Comparison], count: int) -> str:
    """The jackknife's groups are no trials, so unbounded estimates get no count."""
    terms = (term for each in comparisons for term in each.estimate.terms.values())
    return "" if any(math.isinf(term.low) for term in terms) else f" ({count:,} a point)"


def _gaps_inside_the_margin(comparisons: list[Comparison]) -> str:
    strict = [each.without_margin() for each in comparisons if each.ideal is not None]
    if not (gaps := _refuted(strict)):
        return ""
    widest = min(gaps, key=_lead)
    return (
        f"In {len(gaps)}, there is a real gap, not shown to exceed the margin; the widest is "
        f"{_in_words(widest)} ({widest.first.place})."
    )


def _liberal_points(comparisons: list[Comparison]) -> str:
    """A curve's mean can hide a grid point at which a test rejects too often."""
    points = [
        replace(each, first=Curve(each.first.label, point.place, {point: estimate}))
        for each in comparisons
        if each.bound == LEVEL_LIMIT and not each.above
        for point, estimate in each.first.points.items()
    ]
    if not (liberal := _refuted(points)):
        return ""
    highest = min(liberal, key=_lead)
    return (
        f"Of the single grid points, {len(liberal)} exceed {LEVEL_LIMIT}; the highest is "
        f"{_in_words(highest)} ({highest.first.place})."
    )


def _compared(comparison: Comparison) -> list[tuple[str, str]]:
    def shown(curve: Curve) -> str:
        value = curve.mean.value
        return (
            f"{float(f'{1000 * math.exp(value):.3g}'):,g} ms" if curve.is_time else f"{value:.3f}"
        )

    return [(curve.label, shown(curve)) for curve in (comparison.first, comparison.second) if curve]


def _in_words(comparison: Comparison) -> str:
    return " against ".join(f"{value} for {label}" for label, value in _compared(comparison))


def _row(comparison: Comparison, wrong: bool) -> EvidenceRow:
    def shown(value: float) -> str:
        if comparison.first.is_time:
            return f"{math.exp(min(value, 50)):.3g}×"
        signed = "+" if comparison.second and value else ""
        return format(value, f"{signed}.3f").replace("-", "−")

    value, (lower, upper) = comparison.estimate.value, comparison.estimate.bounds(ERROR_RATE)
    sign = 1 if comparison.above else -1
    return {
        "place": comparison.first.place,
        "compared": _compared(comparison),
        "estimate": f"{shown(value)} ({shown(lower)} to {shown(upper)})",
        "needed": f"{'above' if comparison.above else 'below'} {shown(comparison.bound)}",
        "side": "wrong" if wrong else "right" if comparison.pvalue_for() <= ERROR_RATE else "open",
        "interval": sorted(sign * (each - comparison.bound) for each in (lower, value, upper)),
    }
