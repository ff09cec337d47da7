"""The paired rows, and the features of each variable. None depends on the other variable."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.auto.features.column_pairs import TAIL, ColumnFeatures
from kerntest.auto.features.landmarks import reference_count
from kerntest.auto.features.ranks import RankFeatures, distinct_counts
from kerntest.resampling import Pairings

#: Numbers may be class labels if they have at most this many values, in so few columns.
MOST_CLASSES, MOST_CLASS_COLUMNS = 32, 4
#: Cosines and summaries are tested on this many rows.
SEARCHED_ROWS = 20_000


@dataclass(frozen=True, eq=False)
class Side:
    """The `rows` of x or of y, and a random `reference` sample of them."""

    rows: Rows
    reference: Array
    #: The user's own, if any.
    bandwidths: Array | None

    @classmethod
    def of(cls, rows: Rows, bandwidths: Array | None, rng: np.random.Generator) -> Self:
        drawn = rng.choice(len(rows), reference_count(len(rows), rows.width), replace=False)
        return cls(rows, rows.reordered(drawn)[:], bandwidths)

    @cached_property
    def numeric(self) -> Integers:
        return np.flatnonzero(self.rows.categories == 0)

    @cached_property
    def labelled(self) -> Integers:
        """The columns of categories, and those of numbers that may be class labels."""
        values = distinct_counts(self.reference)
        few = (values > 2) & (values <= min(MOST_CLASSES, len(self.reference) // 4))
        few &= self.rows.categories == 0
        return np.flatnonzero(
            (self.rows.categories > 0) | (few & (few.sum() <= MOST_CLASS_COLUMNS))
        )

    def smooth(self, count: int) -> ColumnFeatures:
        """Return the first `count` of four rank features of each column of numbers."""
        return self._smooth.first(count)

    @cached_property
    def _smooth(self) -> ColumnFeatures:
        features = RankFeatures.of(self.reference[:, self.numeric], 4, TAIL)
        return ColumnFeatures.of(self.rows, self.numeric, features)

    def fine(self, count: int) -> ColumnFeatures:
        """Return `count` cosines of the rank of each column of numbers."""
        features = RankFeatures.cosines(self.reference[:, self.numeric], count)
        return ColumnFeatures.of(self.rows, self.numeric, features)

    def indicators(self, most: int) -> ColumnFeatures:
        """Beyond the `most` first, several classes share each indicator."""
        categories = self.rows.categories
        classes = [
            np.arange(categories[at]) if categories[at] else np.unique(self.reference[:, at])
            for at in self.labelled
        ]
        return ColumnFeatures.of(self.rows, self.labelled, RankFeatures.indicators(classes, most))


@dataclass(frozen=True, eq=False)
class Paired:
    x: Side
    y: Side
    pairings: Pairings
