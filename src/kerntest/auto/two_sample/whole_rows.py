"""Summaries of whole rows, which find a small change that is spread over many columns."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.features.row_summaries import GROUPS, RowSummaries, fitted_rows
from kerntest.auto.findings.wording import Statement, Wording
from kerntest.auto.two_sample._derived import Derived
from kerntest.auto.two_sample._evidence import Difference, Hypothesis
from kerntest.auto.two_sample._permutations import Permutations
from kerntest.auto.two_sample._subsample import NormalScores
from kerntest.parallel import in_order
from kerntest.results.findings import View

#: For each summary: its prior weight, its name, and what a higher and a lower one mean.
SUMMARIES = (
    (1.5, "Squared distance from the centre", "lie further from", "lie nearer to", "the centre"),
    (0.4, "Squared Mahalanobis distance", "depart more from", "keep more to", "how columns relate"),
    (0.3, "Alignment with other rows", "keep more to", "depart more from", "the main patterns"),
    (0.15, "Log distance to the nearest row", "lie further from", "lie nearer to", "other rows"),
    (0.15, "Log distance to the nearest rows", "lie further from", "lie nearer to", "other rows"),
)
#: So many of the first do not compare a row with others.
OWN_SUMMARIES = 2
#: With fewer columns than this, the weights shrink, as other families see most of it.
MANY_COLUMNS = 20
#: Rows are compared with as many reference rows as this many pairs allow, within these limits.
PAIRS, FEWEST_REFERENCES, MOST_REFERENCES = 10_000_000, 256, 2000
CHUNK_ROWS = 512


@dataclass(frozen=True, eq=False)
class Summary:
    """One of the summaries, as a function of (n, features) rows."""

    scores: NormalScores
    summaries: RowSummaries
    index: int

    def __call__(self, rows: Array) -> Array:
        return self.summaries(self.scores(rows))[:, self.index] if len(rows) else np.empty(0)


def evidence(permutations: Permutations) -> Iterator[Difference]:
    subsample = permutations.subsample
    features = tuple(subsample.features.tolist())
    if len(features) < 2 or len(subsample.values) < 2 * GROUPS:
        return
    scores = subsample.scores
    fitted = subsample.shuffled[fitted_rows(scores.shape[1])]
    references = min(max(PAIRS // len(scores), FEWEST_REFERENCES), MOST_REFERENCES)
    summaries = RowSummaries.of(scores[fitted], references)
    chunks = [scores[start : start + CHUNK_ROWS] for start in range(0, len(scores), CHUNK_ROWS)]
    functions = [Summary(subsample.normal_scores, summaries, at) for at in range(len(SUMMARIES))]
    priors = np.array([each[0] for each in SUMMARIES]) * min(1, len(features) / MANY_COLUMNS)
    values = np.vstack(list(in_order(summaries, chunks)))
    used = slice(None if permutations.compares_rows else OWN_SUMMARIES)
    derived = Derived(subsample, functions[used], values[:, used], priors[used])

    def of_ranks(at: int, z: Array) -> Hypothesis:
        in_x = bool(z[0] > 0) if abs(z[0]) > abs(z[1]) / 2 else None
        return Hypothesis(features, partial(_describe, functions[at], in_x))

    yield derived.ranked(of_ranks).evidence("whole rows", permutations)


def _describe(summary: Summary, higher_in_x: bool | None, wording: Wording) -> Statement:
    _, label, higher, lower, what = SUMMARIES[summary.index]
    x, y, view = wording.sample(x=True), wording.sample(x=False), View(score=summary, label=label)
    if higher_in_x is None:
        text = f"the {label[0].lower()}{label[1:]} varies unequally in {y} and {x}"
    else:
        text = f"the rows of {y} {lower if higher_in_x else higher} {what} than those of {x} do"
    return Statement("whole_rows", f"over all columns, {text}", view)
