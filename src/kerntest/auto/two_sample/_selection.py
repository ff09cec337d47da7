"""From the families' hypotheses to corrected p-values, and to a few findings that do not repeat."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Self

import numpy as np

from kerntest.arrays import Array, Mask, Pooled
from kerntest.auto.combiner import max_t_pvalues
from kerntest.auto.findings.clearest import deviance
from kerntest.auto.findings.columns import plain_shift, with_size
from kerntest.auto.findings.wording import Statement, Wording
from kerntest.auto.sizes.changes import distances
from kerntest.auto.two_sample._evidence import Difference, Hypothesis
from kerntest.auto.two_sample._subsample import Subsample
from kerntest.inputs.schema import Schema
from kerntest.results.findings import MOST_FINDINGS, Finding, Interval
from kerntest.results.witness import RowFunction

MOST_OF_ONE_COLUMN = 3
#: Of each family, this many of the strongest hypotheses are considered.
CONSIDERED = 300
#: So many hypotheses of each column, and of several columns, are tried without a fault's rows.
RETRIED = 4
#: One stands without those rows if it keeps half of its squared z-score, within these limits.
STANDING = (12, 25)
#: The z-score of a shift that leads a range's count, and of one apart from a fault's rows.
LEADING_SHIFT, SECOND_SHIFT = 2.0, 4.0


@dataclass(frozen=True, eq=False)
class Candidate:
    hypothesis: Hypothesis
    pvalue: float
    strength: float
    #: Gives what it tests of rows.
    function: Callable[[], RowFunction]

    @classmethod
    def of(cls, evidence: Difference, at: int, pvalue: float) -> Self:
        assert evidence.hypothesis
        assert evidence.function
        assert evidence.strengths is not None
        strength, function = float(evidence.strengths[at]), partial(evidence.function, at)
        return cls(evidence.hypothesis(at), float(pvalue), strength, function)

    @property
    def precedence(self) -> float:
        return self.hypothesis.plainness * max(self.strength, 1.0)


def significant(evidence: Sequence[Difference], alpha: float, least: float) -> list[Candidate]:
    """Return the hypotheses that max-T over all families accepts, with p-values from `least` up."""
    families, found = [each.factors for each in evidence if each.factors], []
    for each in evidence:
        if each.factors and each.strengths is not None:
            pvalues = max_t_pvalues(each.factors.observed, families).clip(least)
            places = np.flatnonzero(pvalues <= alpha)
            places = places[np.argsort(-each.strengths[places], kind="stable")[:CONSIDERED]]
            found += [Candidate.of(each, at, pvalues[at]) for at in places.tolist()]
    return found


def untold(
    evidence: Sequence[Difference], pvalues: Array, alpha: float, told: list[Candidate]
) -> list[Candidate]:
    """Return the strongest hypothesis of each feature whose p-value is significant, though none of
    its own is `told`. That p-value is corrected for single columns alone."""
    wanted = set(np.flatnonzero(pvalues <= alpha).tolist())
    wanted -= {each.hypothesis.features[0] for each in told if len(each.hypothesis.features) == 1}
    found = []
    for feature in sorted(wanted)[:CONSIDERED]:
        own = [
            (each.factors.observed[at], number, at)
            for number, each in enumerate(evidence)
            if each.factors and each.columns
            for at in np.flatnonzero(each.columns[0] == feature).tolist()
        ]
        _, number, at = max(own)
        found.append(Candidate.of(evidence[number], at, pvalues[feature]))
    return found


def differing(pvalues: Array, alpha: float, schema: Schema, rows: Pooled) -> tuple[str | int, ...]:
    """Name the columns whose `pvalues` are significant. Ties go to the largest change."""
    found = np.flatnonzero(pvalues <= alpha)
    variables = [schema.variables[at] for at in found]
    sizes = distances(variables, [rows.x.values, rows.y.values]) if len(found) > 1 else found
    return tuple(schema.labels()[at] for at in found[np.lexsort((-sizes, pvalues[found]))].tolist())


def findings(
    candidates: Iterable[Candidate],
    wording_of: Callable[[int | None], Wording],
    subsample: Subsample,
) -> tuple[Finding, ...]:
    """Describe those of `candidates` that no other one explains, strongest first.

    `wording_of` takes a hypothesis's sample.
    """
    schema, found = wording_of(None).schema, dict[str, Finding]()
    chosen = sorted(
        _unexplained(candidates, schema, subsample), key=lambda c: (c.pvalue, -c.precedence)
    )
    seen: set[tuple[int | None, ...]] = set()
    wording_of = lru_cache(maxsize=1)(wording_of)  # each may hold a copy of all rows
    for each in chosen[:MOST_FINDINGS]:
        hypothesis, wording = each.hypothesis, wording_of(each.hypothesis.sample)
        told = [with_size(hypothesis.describe(wording), wording)]
        about = hypothesis.sample, *hypothesis.features
        if len(hypothesis.features) == 1 and about not in seen:
            seen.add(about)
            told[:0] = _leading_shift(hypothesis, told[0], wording)
        columns = [schema.labels()[at] for at in _owners(hypothesis, schema)]
        for statement in told:
            if not _are_equal_shares(statement, wording):
                finding = statement.finding(columns, each.pvalue, schema)
                found.setdefault(statement.text, replace(finding, sample=wording.told))
    # That columns go together differently, with no example, adds nothing to their own changes.
    single = {each.columns[0] for each in found.values() if len(each.columns) == 1}
    return tuple(
        each
        for each in found.values()
        if each.kind != "combination" or each.counts or single.isdisjoint(each.columns)
    )[:MOST_FINDINGS]


def _leading_shift(hypothesis: Hypothesis, told: Statement, wording: Wording) -> list[Statement]:
    """Where a column has plainly moved, say that before any count of its rows."""
    if told.rows is None or told.kind in ("missing", "infinite"):
        return []
    [feature], inside = hypothesis.features, wording.masks(told.rows)
    if told.kind in ("range", "value") and not hypothesis.specific:
        least = max(LEADING_SHIFT, math.sqrt(deviance(inside)) / 2)
        found = plain_shift(feature, wording, least)
    else:
        without = None if _is_of_ties(hypothesis) else inside
        found = plain_shift(feature, wording, SECOND_SHIFT, without)
    return [found] if found else []


def _are_equal_shares(told: Statement, wording: Wording) -> bool:
    """Copies, which are counted and not tested, can even out a difference."""
    x, y = len(wording.rows.x.values), len(wording.rows.y.values)
    return (
        told.kind != "combination"
        and told.counts is not None
        and told.counts[0] * y == told.counts[1] * x
    )


def _unexplained(
    candidates: Iterable[Candidate], schema: Schema, subsample: Subsample
) -> Iterator[Candidate]:
    about: dict[int, list[Candidate]] = {}
    tries: Counter[tuple[int | None, ...]] = Counter()
    for candidate in sorted(candidates, key=lambda each: -each.precedence):
        new, owners = candidate.hypothesis, _owners(candidate.hypothesis, schema)
        earlier = list(dict.fromkeys(each for owner in owners for each in about.get(owner, [])))
        is_full = len(earlier) >= MOST_OF_ONE_COLUMN and not (new.specific and owners[1:])
        # A sample that stands out also moves the rest, as every other sample sees it.
        others = list({each.hypothesis.sample or 0 for each in earlier} - {new.sample})
        earlier = [each for each in earlier if each.hypothesis.sample == new.sample]
        if is_full or any(_explains(e.hypothesis, new) for e in earlier):
            continue
        faults = [each for each in earlier if each.hypothesis.specific and not new.specific]
        if faults or others:
            tries[key := () if owners[1:] else (owners[0], new.sample)] += 1
            if tries[key] > RETRIED or not _stands_without(candidate, faults, others, subsample):
                continue
        grids = [each for each in earlier if _is_of_ties(each.hypothesis)]
        if (
            new.specific
            and not owners[1:]
            and any(_lies_in(candidate, e, subsample) for e in grids)
        ):
            continue
        for owner in owners:
            about.setdefault(owner, []).append(candidate)
        yield candidate


def _explains(earlier: Hypothesis, new: Hypothesis) -> bool:
    """Tell whether `new` adds nothing to a stronger hypothesis, with which it shares a column."""
    overlaps = any(a.overlaps(b) for a in earlier.intervals for b in new.intervals)
    if new.specific:
        return overlaps and not _is_of_ties(earlier)
    if earlier.specific:  # a wider range around a fault's values is that fault again
        return overlaps and not _is_of_ties(new)
    if _is_of_ties(earlier) and len(new.features) == 1:  # rounding explains no missing cells
        return new.features == earlier.features
    return len(new.features) > 1 or len(earlier.features) == 1 or bool(earlier.intervals)


def _is_of_ties(hypothesis: Hypothesis) -> bool:
    """Its rows, such as the rounded ones, lie all along their column."""
    return any(each == Interval(each.feature) for each in hypothesis.intervals)


def _lies_in(candidate: Candidate, other: Candidate, subsample: Subsample) -> bool:
    rows = subsample.values[candidate.function()(subsample.values) > 0]
    return not len(rows) or bool(other.function()(rows).mean() > 0.5)


def _stands_without(
    candidate: Candidate, faults: list[Candidate], samples: list[int], subsample: Subsample
) -> bool:
    """Tell whether it still shows, the same way, without the rows of `faults` and of `samples`."""
    if candidate.hypothesis.sample is None:
        return False
    rows, in_y = subsample.values, subsample.samples == candidate.hypothesis.sample
    left_out = [np.isin(subsample.samples, samples), *(each.function()(rows) for each in faults)]
    kept, values = ~np.any(left_out, axis=0), candidate.function()(rows).reshape(len(rows), -1)
    if not kept.any():
        return False

    def z_scores(own: Mask) -> Array:
        labels, centred = in_y[own] - in_y[own].mean(), values[own] - values[own].mean(axis=0)
        variances = np.square(centred).mean(axis=0) * (labels @ labels)
        return np.asarray(labels @ centred / np.sqrt(variances.clip(1e-9)))

    z, before = z_scores(kept), z_scores(kept | True)
    if samples:
        z = np.where(np.abs(before) >= np.abs(before).max() / 2, z * np.sign(before), 0).clip(0)
    return bool(np.max(z**2) >= np.clip(np.max(before**2) / 2, *STANDING))


def _owners(hypothesis: Hypothesis, schema: Schema) -> tuple[int, ...]:
    return tuple(dict.fromkeys(schema.feature(each).owner for each in hypothesis.features))
