"""The features that the default test takes of one variable. None depends on the other variable."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.statistics.column_pairs import TAIL, ColumnFeatures
from kerntest.statistics.landmarks import PCA_ROWS
from kerntest.statistics.ranks import RankFeatures, distinct_counts
from kerntest.statistics.row_summaries import RowSummaries, fitted_rows
from kerntest.statistics.shifts import feature_values

#: Numbers may be class labels if they have at most this many values, in so few columns.
MOST_CLASSES, MOST_CLASS_COLUMNS = 32, 4


@dataclass(frozen=True, eq=False)
class Side:
    """The `rows` of x or of y, and a random `reference` sample of them."""

    rows: Rows
    reference: Array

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
        return ColumnFeatures(self.rows, self.numeric, features)

    def fine(self, count: int) -> ColumnFeatures:
        """Return `count` cosines of the rank of each column of numbers."""
        features = RankFeatures.cosines(self.reference[:, self.numeric], count)
        return ColumnFeatures(self.rows, self.numeric, features)

    def indicators(self, most: int) -> ColumnFeatures:
        """Beyond the `most` first, several classes share each indicator."""
        categories = self.rows.categories
        classes = [
            np.arange(categories[at]) if categories[at] else np.unique(self.reference[:, at])
            for at in self.labelled
        ]
        return ColumnFeatures(self.rows, self.labelled, RankFeatures.indicators(classes, most))

    def summaries(self) -> ColumnFeatures | None:
        """Return two rank features of each of four summaries of a row's normal scores.

        They are the squared norm, the Mahalanobis one, the sum, and the first principal component.
        """
        if len(self.numeric) < 2:
            return None
        ranks = self.smooth(1).features
        reference = ranks.values(self.reference[:PCA_ROWS, self.numeric])[0]
        fitted = RowSummaries.of(reference[fitted_rows(len(self.numeric))], references=0)

        def summed_up(rows: Array) -> Array:
            scores = ranks.values(rows[:, self.numeric])[0]
            linear = scores.sum(axis=1), scores @ fitted.shrinking[:, -1]
            return np.column_stack([*fitted.norms(scores), *linear])

        values = feature_values(self.rows, summed_up)
        features = RankFeatures.of(summed_up(self.reference[:PCA_ROWS]).astype(float), 2, TAIL)
        return ColumnFeatures(Rows(values), np.arange(values.shape[1]), features)
