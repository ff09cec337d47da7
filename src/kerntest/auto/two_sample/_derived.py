"""Difference from columns that were derived from the rows, by their ranks and their upper tails."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.bayes_factors import MixturePrior
from kerntest.auto.features.block_sums import centred
from kerntest.auto.features.ranks import RankFeatures
from kerntest.auto.two_sample._evidence import Cells, Features, Hypothesis
from kerntest.auto.two_sample._subsample import Subsample
from kerntest.results.witness import RowFunction

#: The upper tails hold these numbers of rows, up to a third of all.
TAIL_ROWS = np.rint(8 * 1.6 ** np.arange(18)).astype(int)
#: A change of location, perhaps with one of scale.
LOCATION = MixturePrior(np.array([[0.9, 0], [0.8, 0.8]]), np.array([0.8, 0.2]))


@dataclass(frozen=True, eq=False)
class Ranked:
    """The (n, features) rank features of a function of rows."""

    function: RowFunction
    ranks: RankFeatures

    def __call__(self, rows: Array) -> Array:
        features: Array = self.ranks.values(self.function(rows)[:, None])[0]
        return features


@dataclass(frozen=True, eq=False)
class Exceeds:
    """The indicator that the size of a function of rows exceeds `threshold`."""

    function: RowFunction
    threshold: float

    def __call__(self, rows: Array) -> Array:
        return (np.abs(self.function(rows)) > self.threshold).astype(float)


@dataclass(frozen=True, eq=False)
class Derived:
    """`functions` of rows, their (n, functions) `values` on the subsample, and their `priors`."""

    subsample: Subsample
    functions: Sequence[RowFunction]
    values: Array
    priors: Array

    @classmethod
    def of(cls, subsample: Subsample, functions: Sequence[RowFunction], weight: float) -> Self:
        """Evaluate `functions`, which share the `weight` equally."""
        values = np.column_stack([function(subsample.values) for function in functions])
        return cls(subsample, functions, values, np.full(len(functions), weight / len(functions)))

    def ranked(
        self, hypothesis: Callable[[int, Array], Hypothesis], alternative: MixturePrior = LOCATION
    ) -> Features:
        """Test for a change of each one's location or scale. See `Features` for `hypothesis`."""
        count, sizes = alternative.shrinkage.shape[1], self.subsample.sizes
        ranks = RankFeatures.of(self.values[self.subsample.shuffled], count, tail=0.002)
        sums = centred(self.subsample.block_sums(ranks.values(self.values)[0]), sizes)

        def function(at: int) -> Ranked:
            return Ranked(self.functions[at], ranks.part(slice(at, at + 1)))

        sums = sums.reshape(len(sizes), -1, count)
        return Features(sums, sizes, self.priors, alternative, function, hypothesis)

    def tails(self, hypothesis: Callable[[int, bool], Hypothesis]) -> Cells | None:
        """Test how the rows with the largest absolute values split.

        `hypothesis` takes the function's number, and whether x has more than its share of them.
        """
        subsample, blocks = self.subsample, len(self.subsample.sizes)
        magnitudes = np.abs(self.values.T)
        sizes = TAIL_ROWS[: TAIL_ROWS.searchsorted(len(self.values) // 3, "right")]
        thresholds = np.sort(magnitudes)[:, -1 - sizes[::-1]]
        counts = np.empty((len(magnitudes), len(sizes), blocks))
        for own, edges, out in zip(magnitudes, thresholds, counts, strict=True):
            bins = edges.searchsorted(own) * blocks + subsample.blocks
            found = np.bincount(bins, minlength=(1 + len(sizes)) * blocks).reshape(-1, blocks)
            out[:] = subsample.sizes - found.cumsum(axis=0)[:-1]
        owners, places = np.nonzero(counts.any(axis=2))
        if not len(owners):
            return None
        kept = counts[owners, places].T
        return Cells(
            kept,
            subsample.sizes,
            self.priors[owners] / len(sizes),
            lambda at: Exceeds(self.functions[owners[at]], thresholds[owners[at], places[at]]),
            lambda at: hypothesis(int(owners[at]), True),
            witness_cells=1,  # each one would compute its function anew, on every row
            opposite=lambda at: hypothesis(int(owners[at]), False),
        )
