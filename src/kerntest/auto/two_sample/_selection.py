"""From the families' hypotheses to corrected p-values, and to a few findings that do not repeat."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Pooled
from kerntest.auto.combiner import max_t_pvalues
from kerntest.auto.findings.wording import Wording
from kerntest.auto.two_sample._evidence import Difference, Hypothesis
from kerntest.inputs.schema import Schema
from kerntest.results.findings import Finding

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
        return self.hypothesis.plainness * max(self.strength, 1.0)


def significant(evidence: Sequence[Difference], alpha: float, least: float) -> Iterator[Candidate]:
    """Yield the hypotheses that max-T over all families accepts, with p-values from `least` up."""
    families = [each.factors for each in evidence if each.factors]
    for each in evidence:
        if each.factors and each.hypothesis and each.strengths is not None:
            pvalues = max_t_pvalues(each.factors.observed, families).clip(least)
            found = np.flatnonzero(pvalues <= alpha)
            for at in found[
                np.argsort(-each.strengths[found], kind="stable")[:CONSIDERED]
            ].tolist():
                yield Candidate(each.hypothesis(at), float(pvalues[at]), float(each.strengths[at]))


def differing(
    evidence: Sequence[Difference], pvalues: Array, alpha: float, schema: Schema
) -> tuple[str | int, ...]:
    """Name the columns whose `pvalues` are significant, with the strongest first."""
    strengths = np.full(len(pvalues), -np.inf)
    for each in evidence:
        if each.columns and each.strengths is not None:
            [features] = each.columns
            owners = schema.encoding.owners[features] if schema.encoding else features
            np.maximum.at(strengths, owners, each.strengths)
    order = np.lexsort((-strengths, pvalues))[: np.sum(pvalues <= alpha)].tolist()
    return tuple(schema.labels()[at] for at in order)


def findings(candidates: Iterable[Candidate], rows: Pooled, schema: Schema) -> tuple[Finding, ...]:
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


def _unexplained(candidates: Iterable[Candidate], schema: Schema) -> Iterator[Candidate]:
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
