"""As many rows as fit in memory, with their normal scores, for statistics of several columns."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Pooled
from kerntest.auto.features.ranks import RankFeatures
from kerntest.parallel import in_order
from kerntest.resampling.blocks import Blocks
from kerntest.results.findings import Interval

FEWEST_ROWS, MOST_ROWS, MOST_VALUES = 2000, 100_000, 4_000_000
REFERENCE_ROWS = 2000
#: A column of categories gives indicators of up to this many, the most common ones.
INDICATORS = 8
#: Correlations are computed among up to this many axes. Of those, the most correlated are related.
SCREENED, RELATED = 1024, 40
NUMBER = -1


@dataclass(frozen=True, eq=False)
class Axes:
    """Numbers from rows: each is one of `features`, or the indicator of one of its `categories`."""

    features: Integers
    categories: Integers

    def __len__(self) -> int:
        return len(self.features)

    def __getitem__(self, chosen: Integers) -> Self:
        return type(self)(self.features[chosen], self.categories[chosen])

    def __call__(self, rows: Array) -> Array:
        values, coded = rows.take(self.features, axis=1), np.flatnonzero(self.categories != NUMBER)
        values[:, coded] = values[:, coded] == self.categories[coded]
        return values

    def beyond(self, axis: int, value: float, *, above: bool) -> Interval:
        """Return the interval in which an axis is at least, or at most, `value`."""
        feature, level = int(self.features[axis]), int(self.categories[axis])
        if level != NUMBER:
            return Interval(feature, level, level, outside=not above)
        return Interval(feature, low=value) if above else Interval(feature, high=value)


@dataclass(frozen=True, eq=False)
class NormalScores:
    """Maps (n, features) rows to the (n, axes) normal scores of their ranks."""

    axes: Axes
    ranks: RankFeatures

    def __getitem__(self, chosen: Integers) -> Self:
        return type(self)(self.axes[chosen], self.ranks.part(chosen))

    def __call__(self, rows: Array) -> Array:
        # Standardised, the indicator of a rare value would outweigh all other columns.
        scores: Array = self.ranks.values(self.axes(rows))[0].clip(-4, 4)
        return scores


@dataclass(frozen=True, eq=False)
class Subsample:
    """The first rows of each block, `sizes` (blocks,) of them, as a view and as `values`.

    `shuffled` holds the positions of up to `REFERENCE_ROWS` of them, in random order. `share` is
    x's share of them under the null hypothesis.
    """

    rows: Pooled
    sizes: Integers
    values: Array
    shuffled: Integers
    share: float
    #: Each row's sample.
    samples: Integers

    @classmethod
    def of(cls, rows: Pooled, blocks: Blocks, rng: np.random.Generator) -> Self:
        budget = min(max(MOST_VALUES // rows.x.width, FEWEST_ROWS), MOST_ROWS)
        sizes = blocks.sizes.clip(None, _largest_cap(blocks.sizes, budget))
        if sizes.sum() < len(rows):
            skipped = np.cumsum(blocks.sizes - sizes) - (blocks.sizes - sizes)
            rows = rows.at(np.arange(sizes.sum()) + skipped.repeat(sizes))
        shuffled = rng.permutation(len(rows))[:REFERENCE_ROWS]
        return cls(
            rows, sizes, rows[:], shuffled, blocks.share(sizes), blocks.samples.repeat(sizes)
        )

    @cached_property
    def blocks(self) -> Integers:
        """Each row's block."""
        return np.arange(len(self.sizes)).repeat(self.sizes)

    @cached_property
    def normal_scores(self) -> NormalScores:
        """Those of every axis that varies."""
        reference, pairs = self.values[self.shuffled], []
        for feature in self.features.tolist():
            if self.rows.x.categories[feature]:
                counts = np.bincount(reference[:, feature].astype(np.intp))
                common = np.argsort(-counts, kind="stable")[: min(INDICATORS, np.sum(counts > 0))]
                pairs += [(feature, level) for level in common.tolist()]
            else:
                pairs.append((feature, NUMBER))
        axes = Axes(*np.array(pairs, np.intp).reshape(-1, 2).T)
        return NormalScores(axes, RankFeatures.of(axes(reference), 1, tail=0.0005))

    @cached_property
    def scores(self) -> Array:
        """The (n, axes) normal scores of its rows."""
        return np.vstack(list(in_order(self.normal_scores, list(self._chunks()))))

    @cached_property
    def features(self) -> Integers:
        """The features that vary."""
        return np.flatnonzero(np.ptp(self.values[self.shuffled], axis=0))

    @cached_property
    def related(self) -> tuple[Integers, Array]:
        """The axes that correlate most with one of another feature, and those correlations."""
        scores = self.scores[self.shuffled, :SCREENED]
        scores = scores - scores.mean(axis=0)
        scores /= np.linalg.norm(scores, axis=0).clip(1e-6)
        features = self.normal_scores.axes.features[:SCREENED]
        correlations = np.where(features[:, None] == features, 0, scores.T @ scores)
        strongest = np.abs(correlations).max(axis=0).round(4)
        chosen = np.sort(np.argsort(-strongest, kind="stable")[:RELATED])
        return chosen, correlations[np.ix_(chosen, chosen)]

    def block_sums(self, values: Array) -> Array:
        """Sum (n, ...) `values` over each block."""
        sums: Array = np.add.reduceat(values, self.sizes.cumsum() - self.sizes, dtype=float)
        return sums

    def block_slices(self) -> Iterator[slice]:
        ends = self.sizes.cumsum().tolist()
        return map(slice, [0, *ends], ends)

    def _chunks(self) -> Iterator[Array]:
        step = max(1024, 200_000 // self.values.shape[1])
        return (self.values[start : start + step] for start in range(0, len(self.values), step))


def _largest_cap(sizes: Integers, budget: int) -> int:
    """Return the most rows that each block may keep, if all together keep up to `budget`."""
    ascending = np.sort(sizes)
    caps = (budget - ascending.cumsum() + ascending) // np.arange(len(sizes), 0, -1)
    return max(1, int(caps.max()))
