"""How unusual a row's combinations of values are, in the pairs of columns that depend most.

This sees what a linear fit cannot: curves, constraints, and categories that go together. Each pair
of columns is cut into a grid, and a row scores the negative pointwise mutual information of its
cell, leaving itself out.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.auto.features.lookups import bin_numbers
from kerntest.auto.findings.relations import by_example
from kerntest.auto.findings.wording import Statement, Wording
from kerntest.auto.two_sample._derived import Derived
from kerntest.auto.two_sample._evidence import Difference, Hypothesis
from kerntest.auto.two_sample._permutations import Permutations
from kerntest.results.findings import View

#: The weights of the score of the whole row, and of those of single columns with their partners.
ROW_WEIGHT, COLUMNS_WEIGHT = 1.2, 0.8
PARTNERS = 2
#: A cell holds about this many rows, if columns are independent and the grid allows.
ROWS_PER_CELL, FEWEST_BINS, MOST_BINS = 6, 4, 24
#: Added to each cell's count, so that an empty one has a finite score.
SMOOTHING = 0.3
#: Pairs are tested if they share this much information, in nats, beyond what chance gives.
LEAST_INFORMATION = 0.05


@dataclass(frozen=True, eq=False)
class Surprise:
    """Sums the `tables` (pairs, bins, bins) of `pairs` (pairs, 2) of features, cut at `edges`."""

    edges: dict[int, Array]
    pairs: Integers
    tables: Array

    def __call__(self, rows: Array) -> Array:
        return self.of_bins({at: bin_numbers(self.edges[at], rows[:, at]) for at in self.features})

    @property
    def features(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(self.pairs.ravel().tolist()))

    def of_bins(self, bins: dict[int, Integers]) -> Array:
        # The scores start from 0, as the upper tail is tested by absolute value.
        terms = zip(self.pairs.tolist(), self.tables - self.tables.min(), strict=True)
        scores = [table.take(bins[a] * len(table) + bins[b]) for (a, b), table in terms]
        total: Array = np.sum(scores, axis=0)
        return total


def evidence(permutations: Permutations) -> Iterator[Difference]:
    subsample = permutations.subsample
    count = min(int(np.sqrt(len(subsample.values) / ROWS_PER_CELL)), MOST_BINS)
    if len(subsample.features) < 2 or count < FEWEST_BINS or not permutations.compares_rows:
        return
    features = np.unique(subsample.normal_scores.axes.features[subsample.related[0]])
    reference, categories = subsample.values[subsample.shuffled], permutations.rows.x.categories
    edges = {at: _edges(reference[:, at], count, coded=categories[at]) for at in features.tolist()}
    width = 1 + max(map(len, edges.values()))

    def binned(rows: Array) -> dict[int, Integers]:
        return {at: bin_numbers(own, rows[:, at]) for at, own in edges.items()}

    def tables(pairs: Integers, bins: dict[int, Integers]) -> tuple[Array, Array]:
        cells = (np.bincount(bins[a] * width + bins[b], None, width**2) for a, b in pairs)
        return _surprises(np.array(list(cells)).reshape(-1, width, width))

    pairs = features[np.column_stack(np.triu_indices(len(features), 1))]
    information = tables(pairs, binned(reference))[1].round(6)
    best = np.argsort(-information, kind="stable")[: 2 * len(features)]
    if not len(pairs := pairs[best[information[best] > LEAST_INFORMATION]]):
        return
    surprises = tables(pairs, bins := binned(subsample.values))[0]
    functions = [Surprise(edges, pairs, surprises)]
    for feature in functions[0].features:
        own = np.flatnonzero((pairs == feature).any(axis=1))[:PARTNERS]
        functions.append(Surprise(edges, pairs[own], surprises[own]))
    priors = np.append(
        ROW_WEIGHT, np.full(len(functions) - 1, COLUMNS_WEIGHT / (len(functions) - 1))
    )
    values = np.column_stack([each.of_bins(bins) for each in functions])

    def hypothesis(at: int, in_x: bool) -> Hypothesis:
        # The column that all of its pairs share comes first.
        own = functions[at].features if at == 0 else (functions[0].features[at - 1],)
        own = tuple(dict.fromkeys(own + functions[at].features))
        return Hypothesis(own, partial(_describe, functions[at], own, in_x))

    if tails := Derived(subsample, functions, values, priors).tails(hypothesis):
        yield tails.evidence("combinations of values", permutations)


def _edges(column: Array, count: int, *, coded: int) -> Array:
    """Return edges of about `count` bins. A frequent value or category gets one of its own."""
    if coded:
        return np.arange(1.0, min(coded, 2 * count))
    ascending = np.sort(column)
    quantiles = ascending[np.arange(count + 1) * (len(column) - 1) // count]
    above = np.nextafter(quantiles[1:][np.diff(quantiles) == 0], np.inf)
    return np.unique(np.append(quantiles[1:], above))


def _surprises(counts: Integers) -> tuple[Array, Array]:
    """Return the scores of (pairs, bins, bins) cells, and each pair's mutual information."""
    rows = counts[0].sum()
    expected = counts.sum(axis=2)[:, :, None] * counts.sum(axis=1)[:, None, :] / rows
    scores = np.log((expected + SMOOTHING) / (np.maximum(counts - 1, 0) + SMOOTHING))
    return scores.astype(np.float32), -np.sum(scores * counts, axis=(1, 2)) / rows


def _describe(
    surprise: Surprise, features: tuple[int, ...], in_x: bool, wording: Wording
) -> Statement:
    if len(features) == 2 and (told := by_example(features, wording)).counts:
        return told
    names = wording.names(features) if len(features) <= 4 else "values"
    text = (
        f"unusual combinations of {names} are {'rarer' if in_x else 'more common'} in "
        f"{wording.sample(x=False)} than in {wording.sample(x=True)}"
    )
    if len(features) > 4:
        text += f", over {len(features)} related columns such as {wording.names(features[:3])}"
    unusual = View(score=surprise, label=f"How unusual the combination of {names} is")
    return Statement("combination", text, View(features) if len(features) == 2 else unusual)
