"""Resampling schemes, one file each, and the p-values that come from them.

A scheme gives either `Weights` on the rows' features, or `Pairings` of x's rows with y's. In both,
the observed data come first and the resamples follow, and all are treated alike.
"""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from kerntest.arrays import Array, Rows

FEATURE_ROWS = 4096

#: Maps (n, d) rows to (n, features) values.
FeatureMap = Callable[[Array], Array]


def unchanged(values: Array) -> Array:
    return values


class Weights(Protocol):
    """A weight for each unit of rows in each resample: a contrast of the samples, or a sign."""

    def __len__(self) -> int: ...

    def sums(self, values: Array) -> Array:
        """Return the (1 + resamples, k) weighted sums of (units, k) `values`."""


class Pairings(Protocol):
    """Ways to pair the rows of x with those of y."""

    def __len__(self) -> int: ...

    def products(
        self,
        x: Rows,
        y: Rows,
        left: FeatureMap,
        right: FeatureMap,
        summary: Callable[[Array], Array] = unchanged,
        most_rows: int | None = None,
    ) -> Array:
        """Return (1 + resamples, p, q) sums of products of x's p and y's q centred features.

        A `summary` reduces some pairings' sums before the next are made. To save time, rows beyond
        `most_rows` may be left out.
        """


def feature_values(rows: Rows, features: FeatureMap, step: int = FEATURE_ROWS) -> Array:
    """Return the features of all `rows`, made in pieces that fit in the processor's cache."""
    return np.vstack([features(rows[at : at + step]) for at in range(0, max(len(rows), 1), step)])
