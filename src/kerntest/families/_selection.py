"""From the families' hypotheses to corrected p-values, and to a few findings that do not repeat."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Pooled
from kerntest.families._evidence import Hypotheses, Hypothesis
from kerntest.families._wording import Wording
from kerntest.findings import Finding
from kerntest.schema import Schema
from kerntest.statistics.ranks import max_t_pvalues

MOST_FINDINGS, MOST_OF_ONE_COLUMN = 20, 3
#: Of each family, this many of the strongest hypotheses are considered.
CONSIDERED = 300


@dataclass(frozen=True, eq=False)
class Candidate:
    hypothesis: Hypothesis
    pvalue: float
    strength: float

    @property
    def precedence(self) -> float:
        return self.hypothesis.reach * max(self.strength, 1.0)


def feature_pvalues(families: Sequence[Hypotheses], width: int) -> Array:
    """Return the (width,) p-values of single features, corrected for their number by max-T."""
    best = np.full(width, -np.inf)
    for each in families:
        if each.features is not None:
            np.maximum.at(best, each.features, each.observed)
    return _corrected(best, [each for each in families if each.features is not None])


def significant(families: Sequence[Hypotheses], alpha: float, least: float) -> list[Candidate]:
    """Return the hypotheses that max-T over all families accepts, with p-values from `least` up."""
    candidates = []
    for each in families:
        pvalues = _corrected(each.observed, families).clip(least)
        found = np.flatnonzero(pvalues <= alpha)
        for at in found[np.argsort(-each.strengths[found], kind="stable")[:CONSIDERED]].tolist():
            candidates.append(Candidate(each.at(at), float(pvalues[at]), float(each.strengths[at])))
    return candidates


def findings(candidates: Sequence[Candidate], rows: Pooled, schema: Schema) -> tuple[Finding, ...]:
    """Describe those of `candidates` that no other one explains, strongest first."""
    wording, found = Wording(schema, rows), {}
    chosen = sorted(_unexplained(candidates, schema), key=lambda c: (c.pvalue, -c.precedence))
    for each in chosen[:MOST_FINDINGS]:
        text, view = each.hypothesis.describe(wording)
        owners = _owners(each.hypothesis, schema)
        columns = tuple(schema.columns[at] for at in owners) if schema.columns else owners
        if text not in found:
            found[text] = Finding(columns, each.pvalue, f"{text[0].upper()}{text[1:]}.", view)
    return tuple(found.values())


def _unexplained(candidates: Sequence[Candidate], schema: Schema) -> Iterator[Candidate]:
    about: dict[int, list[Hypothesis]] = {}
    for candidate in sorted(candidates, key=lambda each: -each.precedence):
        new, owners = candidate.hypothesis, _owners(candidate.hypothesis, schema)
        earlier = [each for owner in owners for each in about.get(owner, [])]
        if len(earlier) < MOST_OF_ONE_COLUMN and not any(_explains(e, new) for e in earlier):
            for owner in owners:
                about.setdefault(owner, []).append(new)
            yield candidate


def _explains(earlier: Hypothesis, new: Hypothesis) -> bool:
    """Tell whether `new` adds nothing to a stronger hypothesis, with which it shares a column."""
    if new.specific:
        return any(a.overlaps(b) for a in earlier.intervals for b in new.intervals)
    return len(new.features) > 1 or len(earlier.features) == 1 or bool(earlier.intervals)


def _owners(hypothesis: Hypothesis, schema: Schema) -> tuple[int, ...]:
    return tuple(dict.fromkeys(schema.feature(each).owner for each in hypothesis.features))


def _corrected(observed: Array, families: Sequence[Hypotheses]) -> Array:
    return max_t_pvalues(observed, np.max([each.largest for each in families], axis=0))
